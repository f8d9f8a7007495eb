// What the site keeps over a reload. An embedded calculator stores nothing.
import type { Draft } from "../src/study/fields.ts";

export interface Keepable {
  /** Plain data. */
  snapshot(): unknown;
  restore(state: unknown): void;
}

export type Kept = Readonly<Record<string, Keepable>>;

export const snapshotAll = (parts: Kept): Draft =>
  Object.fromEntries(Object.entries(parts).map(([name, part]) => [name, part.snapshot()]));

export function restoreAll(parts: Kept, state: Draft): void {
  for (const [name, part] of Object.entries(parts)) if (state[name] !== undefined) part.restore(state[name]);
}
