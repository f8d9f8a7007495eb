import type { ClusterSmart } from "../../calculators/cluster-smart/inputs.ts";
import type { DesignFigures } from "./catalogue.ts";
import { smartDiagram } from "./smart-diagram.ts";

const figures: DesignFigures<ClusterSmart> = ({ study }) =>
  study.responseRate === undefined ? [] : [smartDiagram(study, study.clusters, "clusters")];

export default figures;
