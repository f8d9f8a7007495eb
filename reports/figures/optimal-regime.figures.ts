import { toleranceCurveOf } from "../../calculators/optimal-regime/curves.ts";
import type { OptimalRegime } from "../../calculators/optimal-regime/inputs.ts";
import type { DesignFigures } from "./catalogue.ts";
import { powerCurve } from "./power-curve.ts";

const caption = "This is a cautious bound. Simulation shows how often the regime really is within tolerance.";

const figures: DesignFigures<OptimalRegime> = (result) => {
  const curve = toleranceCurveOf(result);
  return curve ? [{ ...powerCurve(curve), caption }] : [];
};

export default figures;
