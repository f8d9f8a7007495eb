import { toleranceCurveOf } from "../../calculators/optimal-regime/curves.ts";
import type { OptimalRegime } from "../../calculators/optimal-regime/inputs.ts";
import type { DesignFigures } from "./catalogue.ts";
import { powerCurve } from "./power-curve.ts";

const caption = "The curve is a cautious bound on the chance that the regime is within tolerance.";

const figures: DesignFigures<OptimalRegime> = (result) => {
  const curve = toleranceCurveOf(result);
  return curve ? [{ ...powerCurve(curve), caption }] : [];
};

export default figures;
