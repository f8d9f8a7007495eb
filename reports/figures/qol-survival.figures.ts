import type { QolSurvival } from "../../calculators/qol-survival/inputs.ts";
import { modelOf } from "../../calculators/qol-survival/model.ts";
import { trueLevels } from "../../calculators/qol-survival/moments.ts";
import type { DesignFigures } from "./catalogue.ts";
import { simplex } from "./simplex.ts";

const figures: DesignFigures<QolSurvival> = ({ study }) => {
  const [control, treated] = trueLevels(modelOf(study));
  return [simplex([control, treated])];
};

export default figures;
