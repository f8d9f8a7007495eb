// The usual cluster SMART, drawn as its clusters' summaries.
import type { ClusterSmart } from "../../../calculators/cluster-smart/inputs.ts";
import { cellSpreads, covariateSlope } from "../../../calculators/cluster-smart/outcomes.ts";
import { sum } from "../../../src/numerics/sums.ts";
import type { Stream } from "../../../src/random/stream.ts";
import type { Table } from "../../../src/table/table.ts";
import { drawOutcomes } from "../shared/normal-rows.ts";
import { checkTrialSize, drawClusterSize, drawCompleters } from "../../../src/trial/sizes.ts";
import { pathDrawer } from "../shared/smart/paths.ts";
import { pathColumns } from "../shared/smart/stages.ts";

/** A trial as its clusters' sufficient statistics. A cluster that lost everyone has size 0. */
export interface ClusterSummaries {
  readonly cell: Uint8Array;
  readonly size: Float64Array;
  readonly covariate: Float64Array;
  readonly mean: Float64Array;
  /** The sum of squares about the cluster's own mean. */
  readonly squares: Float64Array;
  /** Where people are randomised again, a summary is of one cluster's people on one path, and this is their cluster. */
  readonly cluster?: Int32Array;
}

export function summaryDrawer(
  study: ClusterSmart,
  hasCovariate: boolean,
): (stream: Stream, cellMeans: readonly number[]) => ClusterSummaries {
  const { clusters, clusterSize, clusterSizeCv, attrition, covariateClip = Infinity } = study;
  const outcomes = cellSpreads(study);
  const between = Float64Array.from(outcomes, ({ variance, icc }) => variance * icc);
  const within = Float64Array.from(outcomes, ({ variance, icc }) => variance * (1 - icc));
  const slope = covariateSlope(study);
  const drawPaths = pathDrawer(study);
  const [size, covariate, mean, squares] = Array.from({ length: 4 }, () => new Float64Array(clusters));
  const trial = { cell: new Uint8Array(clusters), size, covariate, mean, squares };

  return (stream, cellMeans) => {
    drawPaths(stream, trial.cell);
    for (let cluster = 0; cluster < clusters; cluster++) {
      const cell = trial.cell[cluster];
      const people = drawCompleters(stream, drawClusterSize(stream, clusterSize, clusterSizeCv), attrition);
      size[cluster] = people;
      if (people === 0) continue;
      const x = hasCovariate ? stream.normal() : 0;
      const expected = cellMeans[cell] + slope * Math.max(-covariateClip, Math.min(covariateClip, x));
      covariate[cluster] = x;
      mean[cluster] = expected + Math.sqrt(between[cell] + within[cell] / people) * stream.normal();
      squares[cluster] = within[cell] * stream.chiSquare(people - 1);
    }
    return trial;
  };
}

/** Rows that have exactly the trial's summaries. */
export function drawRows(study: ClusterSmart, hasCovariate: boolean, trial: ClusterSummaries, stream: Stream): Table {
  checkTrialSize("clusterSize", "rows", study.clusters * study.clusterSize * (1 - study.attrition));
  const rows = sum(trial.size);
  const [cluster, id, cell, x, y] = Array.from({ length: 5 }, () => new Float64Array(rows));
  let start = 0;
  trial.size.forEach((size, index) => {
    const end = start + size;
    cluster.fill(index + 1, start, end);
    cell.fill(trial.cell[index], start, end);
    x.fill(trial.covariate[index], start, end);
    drawOutcomes(stream, y.subarray(start, end), trial.mean[index], trial.squares[index]);
    start = end;
  });
  for (let row = 0; row < rows; row++) id[row] = row + 1;
  return { columns: { cluster, id, ...pathColumns(study, cell), ...(hasCovariate && { x }), y } };
}
