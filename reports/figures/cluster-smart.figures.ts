import type { ClusterSmart } from "../../calculators/cluster-smart/inputs.ts";
import type { DesignFigures } from "./catalogue.ts";
import { smartDiagrams } from "./smart-diagram.ts";

const figures: DesignFigures<ClusterSmart> = ({ study, participants }) =>
  study.secondUnit === "person"
    ? smartDiagrams(study, participants ?? 0, "participants")
    : smartDiagrams(study, study.clusters, "clusters");

export default figures;
