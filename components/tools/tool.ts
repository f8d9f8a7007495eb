import type { Narrative } from "../../calculators/core/design.ts";
import type { Known } from "../../reports/report/evidence.ts";
import type { Draft } from "../../src/study/fields.ts";
import type { Kept } from "../kept.ts";

/** What a tool's last run adds to a report: the options that ask for it, and the result. */
export interface Addition {
  /** Of its tick box. */
  readonly label: string;
  readonly options: Draft;
  readonly known: Known;
  readonly isOffByDefault?: boolean;
}

/** A panel beside the answer: the default export of `<id>.tool.ts` is its class, made with the workspace. */
export interface Tool {
  readonly kept: Kept;
  /** `width` is the room inside a card, in pixels. */
  view(width: number): unknown;
  /** Called when it comes into view, and after each change to the study while it is in view. */
  shown?(): void;
  /** Forgets whatever rested on the study as it was. */
  studyChanged?(): void;
  /** Ends its background work. */
  stop(): void;
  /** The answer, for a study that has none by formula. */
  headline?(): Narrative["figures"] | undefined;
  forReport?(): Addition | undefined;
}
