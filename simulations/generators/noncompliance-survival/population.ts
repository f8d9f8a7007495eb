import type { Stream } from "../../../src/random/stream.ts";
import type { Draft } from "../../../src/study/fields.ts";
import type { Analysis } from "../../../src/study/results.ts";
import type { Hypothesis } from "../../../src/trial/stage.ts";

export interface Truth {
  readonly itt: number;
  readonly compliance: number;
}

/** A planner's trial, or a published scenario. */
export interface Population {
  readonly columns: Readonly<Record<string, Float64Array>>;
  /** Options that its analyses take unless they say otherwise. */
  readonly options: Draft;
  /** Overwrites the columns. */
  draw(stream: Stream, hypothesis: Hypothesis): void;
  /** What an instrumental analysis is after at a time, where that is known. */
  truth(analysis: Analysis, time: number): Truth | undefined;
}

export const isAsTreated = ({ estimator, naive }: Analysis): boolean => estimator === "naive" || naive === true;

export const coreColumns = ["assigned", "treatment", "time", "status"] as const;
