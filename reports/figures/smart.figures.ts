import type { Smart } from "../../calculators/smart/inputs.ts";
import type { DesignFigures } from "./catalogue.ts";
import { smartDiagrams } from "./smart-diagram.ts";

const figures: DesignFigures<Smart> = ({ study }) => smartDiagrams(study, study.n, "participants");

export default figures;
