// Scenarios pinned for comparison. Each is a study and its answer as they stood, so the study can go on changing.
import { get, update } from "idb-keyval";
import type { Draft } from "../../src/study/fields.ts";
import { store } from "./shelf.ts";

export const mostPins = 4;

export interface Row {
  /** Rows of two scenarios with the same key are set side by side. */
  readonly key: string;
  readonly label: string;
  readonly text: string;
  /** An optional input that was left alone. */
  readonly isDefault?: boolean;
}

export interface Pin {
  readonly id: string;
  readonly name: string;
  readonly title: string;
  readonly study: Draft;
  /** The release that worked out the answer. */
  readonly release: string;
  readonly answer: readonly Row[];
  readonly inputs: readonly Row[];
  readonly warnings: readonly string[];
}

export const allPins = async (): Promise<Pin[]> => (await get<Pin[]>("pins", store())) ?? [];

export const changePins = (change: (pins: Pin[]) => Pin[]): Promise<void> =>
  update<Pin[]>("pins", (pins = []) => change(pins), store());
