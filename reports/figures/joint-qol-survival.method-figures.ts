import type { MethodFigures } from "./catalogue.ts";
import { simplex } from "./simplex.ts";

const figures: MethodFigures = ({ estimates }) => [
  simplex([
    { joint: estimates.jointControl.estimate, survival: estimates.survivalControl.estimate },
    { joint: estimates.jointTreated.estimate, survival: estimates.survivalTreated.estimate },
  ]),
];

export default figures;
