import type { ReplicateAnalysis, TestPlan } from "../../src/estimators/estimator.ts";
import type { Stream } from "../../src/random/stream.ts";
import type { Draft } from "../../src/study/fields.ts";
import type { Analysis, Details, Study, StudyCore, Warning } from "../../src/study/results.ts";
import type { Table } from "../../src/table/table.ts";
import type { Departures } from "../../src/trial/keys.ts";
import type { Cut, Progress } from "../../src/trial/looks/cuts.ts";
import type { Hypothesis } from "../../src/trial/stage.ts";
import type { DesignStages } from "../../src/trial/stages.ts";

/** What one analysis is after, in a design's trials. */
export interface Target<Trial> {
  /** The estimand on the replicate result's scale; a function where each trial has its own. */
  readonly truth?: number | ((trial: Trial) => number);
  /** Whether the analysis's null hypothesis holds in the null trials. If not, no type I error is reported. */
  readonly hasNull: boolean;
  /** Where a one-sided test rejects. The default is the side on which a fixed `truth` lies, else the upper. */
  readonly side?: 1 | -1;
  /** The side on which the effect really lies, where `truth` may have moved it from the planned one. */
  readonly trueSide?: 1 | -1;
  /** The test rejects on `side` alone, at half of a two-sided level, as a test against a margin does. */
  readonly isOneSided?: boolean;
  /** For several tests that are not adjusted: how many times a test's own level the chance of any rejection is meant to be. */
  readonly levelFactor?: number;
  /** The default is 0. */
  readonly nullValue?: number;
  /** The estimate that is tested, where neither the model nor the method has a replicate analysis. The default is `effect`. */
  readonly term?: string;
}

export function sideOf({ side, truth, nullValue = 0 }: Target<never>): 1 | -1 {
  return side ?? (typeof truth === "number" && truth < nullValue ? -1 : 1);
}

/** What the trials with the effect gave for a replicate result's `figures` and `histograms`. */
export interface Observed {
  readonly figures: Readonly<Record<string, { readonly count: number; readonly mean: number; readonly sd?: number }>>;
  /** Each distinct value with its count, in rising order. */
  readonly histograms: Readonly<Record<string, readonly (readonly [value: number, count: number])[]>>;
}

/** Draws a trial look by look, and only as far as it is asked for. If its trials have another form than the model's, it reads them itself. */
export interface LookShortcut<Trial> extends Partial<Pick<TrialModel<Trial>, "table" | "replicateAnalysis">> {
  start(stream: Stream, hypothesis: Hypothesis): void;
  at(look: number): Trial;
  /** Where a trial over calendar time stood at the last look that was asked for. */
  progress?(): Progress;
}

/** How one study's trials arise. `Trial` may be rows, or summaries from which rows can be drawn. */
export interface TrialModel<Trial> {
  /** The analysis labelled `primary` when the study names none. */
  readonly recommended: Analysis;
  /** Further analyses that then run on the same trials, by their labels. */
  readonly secondary?: Readonly<Record<string, Analysis>>;
  /**
   * The options that a method takes from the study and its generated columns. Keys that it lacks are ignored. `own` are
   * those that the analysis gives itself.
   */
  inherited(method: string, own?: Draft): Draft;
  /** May refuse an analysis that these trials cannot serve; `prefix` goes before its keys in the message. */
  target(analysis: Analysis, prefix: string): Target<Trial>;
  /** The design's part of the shared stages. Where it has them, `draw` is its shortcut for the usual case. */
  readonly stages?: DesignStages;
  /** For the table that the stages give, where the method's own analysis of it does not serve. */
  tableAnalysis?(analysis: Analysis, test: TestPlan, hypothesis: Hypothesis): ReplicateAnalysis<Table> | undefined;
  /** The trial may be overwritten by the next draw, but must not depend on an earlier one. */
  draw(stream: Stream, hypothesis: Hypothesis): Trial;
  /** The shortcut for a trial with these looks, if there is one. */
  lookShortcut?(cuts: readonly Cut[]): LookShortcut<unknown> | undefined;
  /** `stream` makes a stream for whatever `draw` left undrawn. */
  table(trial: Trial, stream: () => Stream): Table;
  /**
   * An analysis of the trial itself: a fast path that skips the table but feeds the method's own fitting code, or one that
   * scores a fit against the generating model. Undefined leaves the analysis to its method.
   */
  replicateAnalysis?(analysis: Analysis, test: TestPlan, hypothesis: Hypothesis): ReplicateAnalysis<Trial> | undefined;
  /** Laid over the averaged figures in an analysis's `details`. An undefined value removes one. */
  details?(analysis: Analysis, observed: Observed): Details;
  readonly warnings?: readonly Warning[];
}

/** A study as nature has it: the plan, with its `truth` laid over it. */
export type Population<S> = S & Departures;

export interface GeneratorContext<S = Study> {
  /** The study before `truth`, for what a generated trial must have because the plan's analysis reads it. */
  readonly plan: S;
  /** For draws that a whole run shares, such as a test population. */
  readonly seed: number;
  readonly data?: Table;
}

/** The default export of `simulations/generators/<design id>/generator.ts`. */
export interface Generator<S extends StudyCore = Study, Trial = unknown> {
  /** Refuses, at once, a study too large to simulate. */
  model(study: Population<S>, context: GeneratorContext<S>): TrialModel<Trial>;
  /** Whether the study is simulated without its size. Otherwise an absent size is first solved for by formula. */
  runsUnsized?(study: S): boolean;
}
