import { refuse, show } from "../../src/study/errors.ts";
import type { Fields, Values } from "../../src/study/fields.ts";
import type { GeneratorName } from "../../src/random/generators.ts";
import type { Performance } from "../../src/study/results.ts";
import { readFields, readRecord } from "../../src/study/validate.ts";
import { toTable, type Table, type TableInput } from "../../src/table/table.ts";
import { seedFields } from "../../src/random/seed.ts";
import { settingFields } from "./run-fields.ts";

export interface Progress {
  /** Replicates finished, and planned; for a grid by formula, cells. */
  readonly done: number;
  readonly total: number;
  /** A single simulation's figures so far. Unlike the result, they depend on which replicates finished first. */
  readonly analyses: Readonly<Record<string, Performance>>;
}

export interface SimulateOptions {
  /** Trials with the effect; as many again are run without it. The default is 2,000. */
  readonly replicates?: number;
  /** A whole number, or text that stands for one. The default is 1. */
  readonly seed?: number | string;
  /** Draws the outcomes. The default is "sfc32"; another confirms a result on a second generator. */
  readonly generator?: GeneratorName;
  /** The most threads to use. It never changes the result. */
  readonly workers?: number;
  /** Pilot data, for a design that is sized on it. */
  readonly data?: TableInput;
  /** Stops the run, and rejects its promise with the signal's reason. */
  readonly signal?: AbortSignal;
  readonly onProgress?: (progress: Progress) => void;
}

export const runFields = {
  ...settingFields,
  ...seedFields,
  workers: {
    kind: "number",
    whole: true,
    min: 1,
    max: 256,
    defaultText: "the number of cores, up to 16",
    label: "Workers",
    help: "The most threads to use. It never changes the result.",
  },
} as const satisfies Fields;

export type RunOptions = Values<typeof runFields> &
  Pick<SimulateOptions, "signal" | "onProgress"> & { readonly data?: Table };

/** Checks the options of anything that simulates. `own` declares those that it has beside the usual ones. */
export function readRunOptions<Own extends Fields = Record<never, never>>(
  options: unknown,
  own?: Own,
): RunOptions & Values<Own> {
  const { signal, onProgress, data, ...declared } = readRecord(
    options,
    "options",
    "{ replicates: 2000 }",
  ) as SimulateOptions;
  if (onProgress !== undefined && typeof onProgress !== "function") {
    refuse("onProgress", `\`onProgress\` is ${show(onProgress)}, but must be a function.`);
  }
  if (signal !== undefined && typeof signal?.addEventListener !== "function") {
    refuse("signal", `\`signal\` is ${show(signal)}, but must be an AbortSignal.`);
  }
  const values = readFields({ ...runFields, ...own }, declared) as Values<typeof runFields> & Values<Own>;
  return { ...values, signal, onProgress, data: data === undefined ? undefined : toTable(data) };
}
