import { armSizes, treatedShare } from "../../../calculators/shared/arms.ts";
import { hasClusters, type WinStudy } from "../../../calculators/win-statistics/inputs.ts";
import { clusterCounts, treatedIn } from "../../../calculators/win-statistics/layout.ts";
import type { Sample } from "../../../src/estimators/win-statistics/pairs/sample.ts";
import type { Stream } from "../../../src/random/stream.ts";
import { ensured } from "../../../src/study/validate.ts";
import type { Table } from "../../../src/table/table.ts";
import type { SizeDrawer } from "../../../src/trial/enrol.ts";
import type { Participants } from "../../../src/trial/participants.ts";
import type { Hypothesis } from "../../../src/trial/stage.ts";
import { drawClusterSize, drawCompleters } from "../../../src/trial/sizes.ts";

/** Draws one kind of outcome: for the stages' rows, or by the shortcut as a sample, which the next draw overwrites. */
export interface Trials {
  respond(trial: Participants, stream: Stream, hypothesis: Hypothesis): void;
  outcomeColumns(trial: Participants): Table["columns"];
  draw(stream: Stream, hypothesis: Hypothesis): Sample;
  table(sample: Sample, stream: () => Stream): Table;
  /** The share of pairs that tie when both people have this arm's outcome. */
  tiesWithin(arm: number): number;
}

/** The last clusters are those that hold both arms, and have at least two people. */
export function sizeDrawer(study: WinStudy): SizeDrawer {
  const { clusterSize = 0, clusterSizeCv = 0 } = study;
  const { treated, control } = clusterCounts(study, ensured(study.clusters));
  return (stream, cluster) =>
    Math.max(cluster >= treated + control ? 2 : 1, drawClusterSize(stream, clusterSize, clusterSizeCv));
}

/**
 * Draws how many participants are analysed in each cell: twice the cluster, plus the arm. A trial without clusters is
 * one cluster.
 */
export function cellDrawer(study: WinStudy): (stream: Stream) => Int32Array {
  const { attrition, allocation, clusters = 1 } = study;
  const cells = new Int32Array(2 * clusters);
  if (!hasClusters(study)) {
    const { treated, control } = armSizes(ensured(study.n), allocation);
    return (stream) => {
      cells[0] = drawCompleters(stream, control, attrition);
      cells[1] = drawCompleters(stream, treated, attrition);
      return cells;
    };
  }
  const [counts, share, drawSize] = [clusterCounts(study, clusters), treatedShare(allocation), sizeDrawer(study)];
  return (stream) => {
    for (let cluster = 0; cluster < clusters; cluster++) {
      const isSplit = cluster >= counts.treated + counts.control;
      const size = drawSize(stream, cluster);
      const treated = isSplit ? treatedIn(size, share) : cluster < counts.treated ? size : 0;
      cells[2 * cluster] = drawCompleters(stream, size - treated, attrition);
      cells[2 * cluster + 1] = drawCompleters(stream, treated, attrition);
    }
    return cells;
  };
}

/** A sample with room for some rows, but no outcomes yet. */
export function emptySample(study: WinStudy, rows: number): Omit<Sample, "levels"> {
  const clusters = study.clusters === undefined ? undefined : { index: new Int32Array(rows), count: study.clusters };
  return { size: 0, arms: new Float64Array(rows), weights: new Float64Array(rows).fill(1), clusters };
}

/** The first columns of a table whose participants come from these rows of a sample. */
export function designColumns({ arms, clusters }: Sample, rows: Int32Array): Record<string, Float64Array> {
  return {
    id: Float64Array.from(rows, (_, at) => at + 1),
    ...(clusters && { cluster: Float64Array.from(rows, (row) => clusters.index[row] + 1) }),
    treatment: Float64Array.from(rows, (row) => arms[row]),
  };
}
