import type { Stream } from "../random/stream.ts";
import type { Draft, Fields } from "../study/fields.ts";
import { keys } from "../study/keys.ts";
import type { Fit } from "../study/results.ts";
import type { Table } from "../table/table.ts";
import type { Preparation } from "./data/preparation.ts";
import type { Declaration } from "./declaration.ts";

/** The test that a simulation counts rejections of. */
export interface TestPlan {
  readonly alpha: number;
  readonly sides: 1 | 2;
  /** Where a one-sided test rejects: the sign of the assumed effect. */
  readonly side: 1 | -1;
  /** The effect under the null hypothesis: 0 unless there is a margin. */
  readonly nullValue: number;
}

/** What a simulation keeps of one fit. All is on one scale, the log for ratios. Leave out what has no meaning. */
export interface ReplicateResult {
  estimate?: number;
  se?: number;
  lower?: number;
  upper?: number;
  rejects?: boolean;
  /** The test's statistic, positive above the null, with its degrees of freedom: Infinity for z. Rules for several tests read it. */
  statistic?: number;
  df?: number;
  /** For a design where each trial has its own estimand. */
  truth?: number;
  /** Averaged over trials into `details`, under these names. A dot in a name nests it. */
  figures?: Readonly<Record<string, number>>;
  /** Whole numbers of a modest range, whose whole distribution is kept for the generator's `details`. */
  histograms?: Readonly<Record<string, number>>;
  /** Counted over trials into `details.notes`. Like a FitError's message, each must come from a small fixed set. */
  notes?: readonly string[];
}

/** Analyses one trial. `stream` makes this trial's own random stream, for methods that resample. */
export type ReplicateAnalysis<Trial> = (trial: Trial, stream: () => Stream) => ReplicateResult;

/** Hears how far a slow fit has come. Steps are of about equal length. */
export type OnFitProgress = (progress: { readonly done: number; readonly total: number }) => void;

/** One analysis `method`: the default export of a file named `*.estimator.ts` in this folder or below. */
export interface Estimator<Options extends object = Draft> extends Declaration {
  readonly id: string;
  readonly aliases?: readonly string[];
  readonly title: string;
  readonly summary: string;
  readonly fields: Fields;
  /** Refuses options that are each valid but do not go together. `prefix` goes before the keys in a message. */
  check?(options: Options, prefix: string): void;
  /** Takes a shape of file that only this family of methods has to the declared one. */
  arrange?(data: Preparation): void;
  /** Whether the outcome is binary or a count, where no `family` says so. */
  countsEvents?(options: Options): boolean;
  fit(table: Table, options: Options, onProgress?: OnFitProgress): Fit;
  /** For a simulation that needs more speed or other figures than it would get from one term of `fit`. */
  replicateAnalysis?(options: Options, test: TestPlan): ReplicateAnalysis<Table>;
}

/** Options that mean the same in every method. */
export const analysisKeys = {
  outcome: { kind: "column", default: "y", label: "Outcome", help: "The column of outcomes." },
  treatment: { kind: "column", default: "treatment", label: "Treatment", help: "The column of assigned arms." },
  cluster: { kind: "column", default: "cluster", label: "Cluster", help: "The column of cluster labels." },
  covariates: {
    kind: "list",
    item: { kind: "column", label: "Covariate", help: "A column of numbers or categories." },
    maxLength: 50,
    distinct: true,
    default: [],
    label: "Covariates",
    help: "Baseline columns to adjust for.",
  },
  alpha: { ...keys.alpha, help: "Intervals have a confidence of 1 minus this." },
} as const satisfies Fields;
