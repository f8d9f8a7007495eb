import type { ClusterParallel } from "../../calculators/cluster-parallel/inputs.ts";
import type { DesignFigures } from "./catalogue.ts";
import { parallelDiagram } from "./parallel-diagram.ts";

const figures: DesignFigures<ClusterParallel> = ({ study, participants }) =>
  participants === null ? [] : [parallelDiagram({ ...study, units: study.clusters, unit: "cluster", participants })];

export default figures;
