import type { TwoArm } from "../../calculators/two-arm/inputs.ts";
import type { DesignFigures } from "./catalogue.ts";
import { parallelDiagram } from "./parallel-diagram.ts";

const figures: DesignFigures<TwoArm> = ({ study }) => [
  parallelDiagram({ ...study, units: study.n, unit: "participant", participants: study.n }),
];

export default figures;
