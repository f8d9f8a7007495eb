import type { ClusterSmart } from "../../../calculators/cluster-smart/inputs.ts";
import type { ReplicateAnalysis, ReplicateResult } from "../../../src/estimators/estimator.ts";
import type { GeeOptions } from "../../../src/estimators/smart/gee-options.ts";
import { SmartGee } from "../../../src/estimators/smart/gee.ts";
import { allocateUnits } from "../../../src/estimators/smart/units.ts";
import type { ClusterSummaries } from "./shortcut.ts";

/** Fits `smart-gee` to the clusters' summaries. */
export function summaryAnalysis(
  study: ClusterSmart,
  options: GeeOptions,
  analyse: (gee: SmartGee) => ReplicateResult,
): ReplicateAnalysis<ClusterSummaries> {
  const width = options.covariates.length + 1;
  const units = allocateUnits(study.clusters, width);
  const gee = new SmartGee(options, study.clusters, true);

  return (trial) => {
    let count = 0;
    for (let cluster = 0; cluster < trial.size.length; cluster++) {
      if (trial.size[cluster] === 0) continue;
      units.cell[count] = trial.cell[cluster];
      units.size[count] = trial.size[cluster];
      if (width > 1) units.means[count * width] = trial.covariate[cluster];
      count++;
      // The outcome is the last variable, and the only one that varies within a cluster.
      units.means[count * width - 1] = trial.mean[cluster];
      units.scatter[count * width * width - 1] = trial.squares[cluster];
    }
    units.count = count;
    gee.fitContinuous(units);
    return analyse(gee);
  };
}
