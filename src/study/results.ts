import type { About } from "./about.ts";

/** Something that a planner should know about an answer that is nonetheless given. */
export interface Warning {
  readonly code: string;
  readonly message: string;
  /** The input that it concerns, if any. */
  readonly key?: string;
}

/** A design's or a method's own figures. Its page of the manual lists them. */
export type Details = Readonly<Record<string, unknown>>;

/** `{ method, ...options }`. */
export interface Analysis {
  readonly method: string;
  readonly [option: string]: unknown;
}

/** The keys of every checked study. */
export interface StudyCore {
  readonly version: 1 | 2;
  readonly design: string;
  readonly solveFor: string;
  readonly alpha: number;
  /** The target, also when the power is what is solved for. */
  readonly power: number;
  readonly sides?: 1 | 2;
  /** What nature does, where it differs from the plan. It changes the generated trials, and nothing else. */
  readonly truth?: Readonly<Record<string, unknown>>;
  readonly analyses?: Readonly<Record<string, Analysis>>;
  /** The author's names and sources. They change no number. */
  readonly about?: About;
}

/** A checked study of any design, with its defaults filled in. */
export type Study = StudyCore & { readonly [key: string]: unknown };

export interface Solved {
  readonly key: string;
  /** Null only where a design's page says that no answer is itself an answer. */
  readonly value: number | null;
  /** The unrounded solution, where there is one. */
  readonly exact?: number;
}

export interface Calculation<S extends StudyCore = Study> {
  readonly study: S;
  readonly solved: Solved;
  /** The power at `solved.value`. */
  readonly power: number | null;
  /** The number enrolled. */
  readonly participants: number | null;
  readonly details: Details;
  readonly warnings: readonly Warning[];
}

export type Scale = "difference" | "log-ratio" | "log-odds-ratio" | "log-hazard-ratio" | "ratio" | "value";

export interface Estimate {
  readonly estimate: number;
  readonly se?: number;
  readonly df?: number;
  readonly lower?: number;
  readonly upper?: number;
  readonly p?: number;
  /** Among several arms: the least level of the family at which its rule rejects this comparison. */
  readonly adjustedP?: number;
  readonly scale: Scale;
}

export interface Fit {
  readonly estimates: Readonly<Record<string, Estimate>>;
  readonly details: Details;
  readonly warnings: readonly Warning[];
}

/** What a result rests on, after rows were left out. A count that has no meaning for the method is absent. */
export interface DataUsed {
  readonly rows: number;
  readonly people?: number;
  readonly clusters?: number;
  readonly events?: number;
}

export interface AnalysisResult extends Fit {
  readonly used: DataUsed;
  /** The analysis with its defaults filled in. */
  readonly analysis: Analysis;
}

/** How one analysis did over many trials. A figure with no meaning for the method is left out. */
export interface Performance {
  readonly analysis: Analysis;
  /** Among the trials that could be analysed. */
  readonly power?: number;
  readonly powerMcse?: number;
  /** Among all trials: one whose fit failed is no success. This is the power that a trial can count on. */
  readonly unconditionalPower?: number;
  readonly unconditionalPowerMcse?: number;
  readonly typeIError?: number;
  readonly typeIErrorMcse?: number;
  readonly truth?: number;
  readonly bias?: number;
  readonly biasMcse?: number;
  readonly empiricalSe?: number;
  readonly modelSe?: number;
  readonly coverage?: number;
  readonly coverageMcse?: number;
  /** Trials whose fit failed. They leave every denominator but that of `unconditionalPower`; `details.failures` counts them by cause. */
  readonly failed: number;
  readonly details: Details;
}

export interface Simulation {
  readonly study: Study;
  /** For a seed that was given as text, the number that it stands for. */
  readonly seed: number;
  /** Present if one was chosen. */
  readonly generator?: string;
  readonly replicates: number;
  readonly analyses: Readonly<Record<string, Performance>>;
  readonly warnings: readonly Warning[];
}

/**
 * A result as JSON would carry it, with undefined keys left out. A number that JSON cannot hold is our fault, and is
 * raised as one before anyone can copy it.
 */
export function plain<Result>(result: Result): Result {
  const text = JSON.stringify(result, (key, value: unknown) => {
    if (typeof value === "number" && !Number.isFinite(value)) {
      throw new Error(`The figure "${key}" came out as ${value}. This is a fault in Trialwright; please report it.`);
    }
    return value;
  });
  return JSON.parse(text) as Result;
}
