import type { Stream } from "../random/stream.ts";
import type { Participants } from "./participants.ts";

/** Trials are drawn with the study's effect, for power, and without it, for the type I error. */
export type Hypothesis = "effect" | "null";

/** One step in the running of a trial. It reads the columns of earlier stages, and writes its own. */
export interface Stage {
  /** It names the stage's own random stream, so that adding another stage leaves this one's draws as they were. */
  readonly name: string;
  /** Whether its stream comes from the generator that the user chose for the outcomes. */
  readonly drawsOutcomes?: boolean;
  /** Whether it draws nothing in this study, which spares the making of a stream. */
  readonly isDrawless?: boolean;
  /** Whether the stage does something that the design's shortcut cannot, so that every row must be drawn. */
  readonly needsRows?: boolean;
  run(trial: Participants, stream: Stream, hypothesis: Hypothesis): void;
  /** Why the trial that was just run can have no analysis, if it cannot. The words must not vary between trials. */
  failure?(trial: Participants): string | undefined;
}
