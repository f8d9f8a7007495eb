// The stages and columns that strata, a constraint, subclusters, a baseline and subgroups add to a trial of clusters.
import type { ClusterParallel } from "../../../calculators/cluster-parallel/inputs.ts";
import { armLevels, armsOfTotal } from "../../../calculators/shared/parallel/effect.ts";
import { siteSd } from "../../../calculators/shared/parallel/strata.ts";
import type { Draft } from "../../../src/study/fields.ts";
import { balancedNames } from "../../../src/trial/cluster-keys.ts";
import { constrain } from "../../../src/trial/constrain.ts";
import { subclusterColumns } from "../../../src/trial/nest.ts";
import type { Stage } from "../../../src/trial/stage.ts";
import { hasStrata } from "../../../src/trial/strata.ts";
import type { TrialStructure } from "../shared/parallel/outcomes.ts";
import { nestEffects, strataEffects, subgroupEffects } from "../shared/parallel/shared-effects.ts";
import { baselineColumns, measureBaseline } from "./baseline.ts";

/** What an analysis takes from the way that the trial was randomised, if it has these options. */
export const designOptions = ({ constraintShare, clusterCovariates }: ClusterParallel): Draft => ({
  cluster: "cluster",
  ...(constraintShare && { constraintShare, balance: balancedNames(clusterCovariates), probability: "chance" }),
});

function subclusterEffects({ sd, icc = 0, subclusterIcc = 0, subclusters = 1 }: ClusterParallel): Stage {
  const spread = sd ? sd * Math.sqrt(subclusterIcc - icc) : (subclusterIcc - icc) / (1 - icc);
  return nestEffects({
    keyOf:
      ({ unit, subcluster }) =>
      (row) =>
        unit[row] * subclusters + subcluster[row],
    spreads: [spread, spread],
    sd,
  });
}

export function structureOf(study: ClusterParallel): TrialStructure {
  const { sd, icc = 0, r2Strata = 0, constraintShare, clusterCovariates, subgroupShare, subgroupIcc = 0 } = study;
  const ofClusters = constraintShare ? [...balancedNames(clusterCovariates), "chance"] : [];
  return {
    constrain: constraintShare
      ? constrain(armsOfTotal(study.clusters, study.allocation), clusterCovariates, constraintShare)
      : undefined,
    afterRespond: [
      ...(study.baseline ? [measureBaseline(study)] : []),
      ...(sd && hasStrata(study) ? [strataEffects(sd * Math.sqrt(icc * r2Strata), siteSd(study), sd)] : []),
      ...(study.subclusters ? [subclusterEffects(study)] : []),
      ...(sd && subgroupShare ? [subgroupEffects(subgroupShare, subgroupIcc, armLevels(study)[1], sd)] : []),
    ],
    columns: (trial) => ({
      ...Object.fromEntries(ofClusters.map((name) => [name, trial.spread(trial.byUnit(name), trial.byRow(name))])),
      ...subclusterColumns(study, trial),
      ...(study.baseline && baselineColumns(study, trial)),
      ...(subgroupShare && { subgroup: trial.byRow("subgroup") }),
    }),
  };
}
