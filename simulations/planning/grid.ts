// The inputs that a sensitivity analysis varies, and the cells that they make.
import { refuse, show, type Problem } from "../../src/study/errors.ts";
import { choices, isRecord, type Draft, type Fields } from "../../src/study/fields.ts";
import { formatInput } from "../../src/study/format.ts";
import { splitList } from "../../src/study/list-text.ts";
import type { Calculation, Simulation, Study } from "../../src/study/results.ts";

export type GridValue = number | string | boolean;

/** By key or path: a list of values, or a range with both its ends. */
export type Vary = Readonly<
  Record<string, readonly GridValue[] | { readonly from: number; readonly to: number; readonly step: number }>
>;

export type Varied = Readonly<Record<string, readonly GridValue[]>>;

/** Holds one of `calculation`, `simulation` and `problems`. */
export interface GridCell {
  readonly inputs: Readonly<Record<string, GridValue>>;
  readonly calculation?: Calculation;
  readonly simulation?: Simulation;
  readonly problems?: readonly Problem[];
}

export interface Sensitivity {
  readonly study: Study;
  readonly by: "formula" | "simulation";
  readonly fixedSize: boolean;
  readonly vary: Varied;
  /** The last input varies fastest. */
  readonly cells: readonly GridCell[];
}

export const mostCells = 10_000;

const isValue = (value: unknown): boolean =>
  typeof value === "string" || typeof value === "boolean" || Number.isFinite(value);

function checkCount(cells: number): void {
  if (cells > mostCells)
    refuse("vary", `\`vary\` makes ${formatInput(cells)} cells, and the limit is ${formatInput(mostCells)}.`);
}

function valuesOf(key: string, given: unknown): readonly GridValue[] {
  if (Array.isArray(given) && given.length > 0 && given.every(isValue)) return [...new Set(given as GridValue[])];
  const { from, to, step, ...others } = (isRecord(given) ? given : {}) as Record<string, number>;
  if (![from, to, step].every(Number.isFinite) || !(step > 0 && to >= from) || Object.keys(others).length > 0) {
    refuse(
      "vary",
      `The values of ${show(key)} in \`vary\` are ${show(given)}, but must be a list, or a range that rises by a step above 0, such as from 20 to 60 by 10 (typed as 20:60:10).`,
    );
  }
  const length = Math.floor((to - from) / step + 1e-9) + 1;
  checkCount(length);
  // Rounded at the step's scale, so that −0.3 + 3 × 0.1 is 0.
  const decimals = Math.min(100, Math.max(0, 10 - Math.floor(Math.log10(step))));
  return Array.from(
    { length },
    (_, index) => Number(Number((from + index * step).toPrecision(14)).toFixed(decimals)) + 0,
  );
}

function readVary(value: unknown): Varied {
  const entries = isRecord(value) ? Object.entries(value) : [];
  if (entries.length < 1 || entries.length > 2) {
    refuse("vary", `\`vary\` is ${show(value)}, but must name one or two inputs, such as { "icc": [0.01, 0.05] }.`);
  }
  const lists = entries.map(([key, given]) => [key, valuesOf(key, given)] as const);
  checkCount(lists.reduce((cells, [, values]) => cells * values.length, 1));
  return Object.fromEntries(lists);
}

export const byField = {
  kind: "choice",
  choices: choices({ formula: "Formula", simulation: "Simulation" }),
  label: "Work out by",
  help: "Simulation is slower, and uses the real analysis.",
} as const;

export const gridFields = {
  vary: {
    kind: "custom",
    valid: "one or two inputs, each with its values",
    read: readVary,
    required: true,
    label: "Inputs to vary",
    help: "One or two.",
  },
  by: byField,
  fixedSize: {
    kind: "boolean",
    default: false,
    label: "Keep the size",
    help: "Solves the study once, and finds the power of that trial in every cell.",
  },
} as const satisfies Fields;

export const cellInputs = (vary: Varied): GridCell["inputs"][] =>
  Object.entries(vary).reduce<GridCell["inputs"][]>(
    (cells, [key, values]) => cells.flatMap((inputs) => values.map((value) => ({ ...inputs, [key]: value }))),
    [{}],
  );

/** Values as people type them: a list apart by commas, spaces or semicolons, or FROM:TO:STEP. */
export function typedValues(text: string, readItem: (item: string) => GridValue): Draft | GridValue[] {
  const range = text.split(/:|\s+(?:to|by)\s+/).map((item) => readItem(item.trim()));
  if (range.length > 1) return { from: range[0], to: range[1], step: range.length === 3 ? range[2] : undefined };
  return splitList(text).map(readItem);
}
