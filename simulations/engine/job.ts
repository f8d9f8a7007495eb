import type { Analysis, Study, Warning } from "../../src/study/results.ts";
import type { Table } from "../../src/table/table.ts";

/** All that a worker needs to run any replicate. The study is checked and has its size. */
export interface Job {
  readonly study: Study;
  readonly seed: number;
  readonly data?: Table;
}

export interface PlannedAnalysis {
  readonly label: string;
  readonly analysis: Analysis;
  /** The estimand, if all trials share one. */
  readonly truth?: number;
  readonly hasNull: boolean;
  readonly alpha: number;
  readonly rejectionSide: "both" | "upper" | "lower";
}

/** A job with its analyses checked, as plain data. */
export interface Plan {
  readonly job: Job;
  readonly analyses: readonly PlannedAnalysis[];
  readonly warnings: readonly Warning[];
}
