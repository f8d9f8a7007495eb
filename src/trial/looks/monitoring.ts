import type { Bounds } from "./bounds.ts";
import type { Cut } from "./cuts.ts";

/** A plan's interim analyses, as a simulation needs them. Each list ends with the final analysis. */
export interface Monitoring extends Pick<Bounds, "efficacy" | "futility"> {
  readonly cuts: readonly Cut[];
  readonly isTwoSided: boolean;
  /** Whether there is a futility rule that the trial may ignore. */
  readonly isAdvisory: boolean;
  /** Who has been enrolled by each look, and its date, where the plan fixes them. */
  readonly participants: readonly number[];
  readonly times?: readonly number[];
}

/** A size that is found again, blind to the arms, from the first part of the trial. */
export interface Reestimation {
  /** The key of the size. Trials are generated at the largest. */
  readonly key: string;
  readonly planned: number;
  readonly largest: number;
  readonly pilot: number;
  readonly participantsInUnit: number;
  /** From the pilot's variance components. There is none between clusters in a trial of people. */
  sizeFor(between: number, within: number): number;
}
