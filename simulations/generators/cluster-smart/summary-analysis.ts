import type { ClusterSmart } from "../../../calculators/cluster-smart/inputs.ts";
import { isMultilevel } from "../../../calculators/shared/smart/study.ts";
import type { ReplicateAnalysis, ReplicateResult } from "../../../src/estimators/estimator.ts";
import type { GeeOptions } from "../../../src/estimators/smart/gee-options.ts";
import { SmartGee } from "../../../src/estimators/smart/gee.ts";
import { structureOf } from "../../../src/estimators/smart/structure.ts";
import { allocateUnits } from "../../../src/estimators/smart/units.ts";
import type { Participants } from "../../../src/trial/participants.ts";
import { rowCellsIn } from "../shared/smart/stages.ts";
import type { ClusterSummaries } from "./shortcut.ts";

/** An arm has at most six paths. */
const mostSummaries = (study: ClusterSmart): number => study.clusters * (isMultilevel(study) ? 6 : 1);

/** Reduces a trial's rows to a summary of each cluster's people on each path. */
export function summariser(study: ClusterSmart): (trial: Participants) => ClusterSummaries {
  const room = mostSummaries(study);
  const [size, covariate, mean, squares] = Array.from({ length: 4 }, () => new Float64Array(room));
  const [cell, cluster, placeOfCell] = [
    new Uint8Array(room),
    new Int32Array(room),
    new Int32Array(structureOf(study).cells.length),
  ];
  return (trial) => {
    const [{ y, lost, size: enrolled }, cells, x] = [trial, rowCellsIn(trial), trial.byUnit("x")];
    for (const column of [size, mean, squares]) column.fill(0);
    for (let unit = 0, row = 0, count = 0; unit < enrolled.length; unit++) {
      placeOfCell.fill(-1);
      for (const end = row + enrolled[unit]; row < end; row++) {
        if (lost[row]) continue;
        if (placeOfCell[cells[row]] < 0) {
          [cell[count], cluster[count], covariate[count]] = [cells[row], unit, x[unit]];
          placeOfCell[cells[row]] = count++;
        }
        // Welford's running mean and sum of squares.
        const at = placeOfCell[cells[row]];
        const departure = y[row] - mean[at];
        mean[at] += departure / ++size[at];
        squares[at] += departure * (y[row] - mean[at]);
      }
    }
    return { cell, size, covariate, mean, squares, cluster: isMultilevel(study) ? cluster : undefined };
  };
}

/** Fits `smart-gee` to the clusters' summaries. */
export function summaryAnalysis(
  study: ClusterSmart,
  options: GeeOptions,
  analyse: (gee: SmartGee) => ReplicateResult,
): ReplicateAnalysis<ClusterSummaries> {
  const [width, room] = [options.covariates.length + 1, mostSummaries(study)];
  const [units, gee] = [allocateUnits(room, width), new SmartGee(options, room, true)];
  const everyone = Int32Array.from({ length: room }, (_, unit) => unit);

  return (trial) => {
    let count = 0;
    for (let at = 0; at < trial.size.length; at++) {
      if (trial.size[at] === 0) continue;
      units.cell[count] = trial.cell[at];
      units.size[count] = trial.size[at];
      if (width > 1) units.means[count * width] = trial.covariate[at];
      count++;
      // The outcome is the last variable, and the only one that varies within a cluster.
      units.means[count * width - 1] = trial.mean[at];
      units.scatter[count * width * width - 1] = trial.squares[at];
    }
    units.count = count;
    const nesting = trial.cluster && { cluster: trial.cluster, people: units.size, clusterCovariates: width - 1 };
    if (options.family === "binomial") {
      const [groups, cell] = [{ index: everyone.subarray(0, count), labels: [] }, units.cell.subarray(0, count)];
      gee.fitBinary({ groups, cell, variables: [units.means.subarray(0, count)], people: units.size }, nesting);
    } else gee.fitContinuous(units, nesting);
    return analyse(gee);
  };
}
