import type { Draft } from "../src/study/fields.ts";
import type { Workspace } from "./workspace.ts";

export interface Pinned {
  readonly name: string;
  readonly study: Draft;
}

/** What our own site does around a calculator. It is kept off the element, whose members are public for good. */
export interface Shell {
  /** Fills a new workspace, in place of the first example. */
  start(workspace: Workspace): void;
  /** Opens a study of another design. */
  open(study: Draft): boolean;
  /** The scenarios that are pinned for comparison. */
  pinned?(): Promise<readonly Pinned[]>;
}

export const shells = new WeakMap<Element, Shell>();
