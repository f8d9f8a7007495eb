import type { Draft } from "../../src/study/fields.ts";

/** One way in which the plan may be wrong. */
export interface Departure {
  readonly label: string;
  /** As a study's `truth`. */
  readonly truth: Draft;
}

/** A standard row, or nothing where the study gives it no meaning. */
export type Proposal = Departure | false | undefined;
