import type { Smart } from "../../calculators/smart/inputs.ts";
import type { DesignFigures } from "./catalogue.ts";
import { smartDiagram } from "./smart-diagram.ts";

const figures: DesignFigures<Smart> = ({ study }) =>
  study.responseRate === undefined ? [] : [smartDiagram(study, study.n, "participants")];

export default figures;
