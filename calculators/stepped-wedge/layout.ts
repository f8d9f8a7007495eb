// Which sequences are treated, and which are measured, in each period.
import { mostPeriods } from "../../src/estimators/stepped-wedge/keys.ts";
import { refuse, show } from "../../src/study/errors.ts";

/** 0 is control, 1 is treated, a fraction is a partial effect, and null is not measured. */
export type LayoutRow = readonly (number | null)[];
export type Layout = readonly LayoutRow[];

export const layoutNames = {
  standard: "Stepped wedge",
  staircase: "Staircase",
  parallel: "Parallel",
  "parallel-baseline": "Parallel with baseline",
  crossover: "Crossover",
} as const;

export type LayoutName = keyof typeof layoutNames;

export const mostSequences = 100;

export const validLayout = `"standard", "staircase", "parallel", "parallel-baseline", "crossover", or a list of 2 to ${mostSequences} equal rows of up to ${mostPeriods} entries, each 0, 1, a fraction or null`;

export function readLayout(value: unknown, path: string): LayoutName | Layout {
  if (typeof value === "string" && Object.hasOwn(layoutNames, value)) return value as LayoutName;
  if (
    !Array.isArray(value) ||
    value.length < 2 ||
    value.length > mostSequences ||
    !Array.from(value).every(Array.isArray)
  ) {
    refuse(path, `\`${path}\` is ${show(value)}, but must be ${validLayout}.`);
  }
  const periods = (value[0] as unknown[]).length;
  if (periods > mostPeriods) refuse(path, `\`${path}\` has ${periods} periods, and the limit is ${mostPeriods}.`);
  return (value as unknown[][]).map((row, sequence) => {
    const where = `Sequence ${sequence + 1} of \`${path}\``;
    if (row.length !== periods) {
      refuse(
        path,
        `${where} has ${row.length} periods, but the first has ${periods}. Rows must be equally long; null marks a period that is not measured.`,
      );
    }
    if (row.every((entry) => entry === null))
      refuse(path, `${where} is never measured. Measure it in some period, or remove it.`);
    return Array.from(row, (entry, period) => {
      if (entry === null || (typeof entry === "number" && entry >= 0 && entry <= 1)) return entry;
      return refuse(
        path,
        `${where} has ${show(entry)} in period ${period + 1}, but must have 0 (control), 1 (treated), a fraction or null (not measured).`,
      );
    });
  });
}

export interface LayoutKeys {
  readonly layout: LayoutName | Layout;
  readonly sequences?: number;
  readonly periods?: number;
  readonly baselinePeriods?: number;
  readonly periodsPerStep?: number;
  readonly transitionPeriods?: number;
  readonly finalPeriods?: number;
}

function stretches(...parts: (readonly [entry: number | null, length: number])[]): LayoutRow {
  const row: (number | null)[] = [];
  for (const [entry, length] of parts) for (let period = 0; period < length; period++) row.push(entry);
  return row;
}

export function layoutOf(keys: LayoutKeys): Layout {
  const { layout, sequences = 2, periods = 2 } = keys;
  const {
    baselinePeriods: baseline = 1,
    periodsPerStep: step = 1,
    transitionPeriods: gap = 0,
    finalPeriods: final = step,
  } = keys;
  if (typeof layout !== "string") return layout;
  if (layout === "crossover") return [0, 1].map((first) => Array.from({ length: periods }, (_, j) => (first + j) % 2));
  if (layout === "parallel") return [stretches([0, periods]), stretches([1, periods])];
  if (layout === "parallel-baseline") {
    if (baseline >= periods) {
      refuse(
        "periods",
        `\`periods\` is ${periods}, but must be above \`baselinePeriods\` (${baseline}), or nobody is treated.`,
      );
    }
    return [stretches([0, periods]), stretches([0, baseline], [1, periods - baseline])];
  }
  const length = baseline + (sequences - 1) * step + gap + final;
  if (length > mostPeriods) {
    refuse(
      "sequences",
      `\`sequences\` is ${sequences}, which with these steps makes ${length} periods. The limit is ${mostPeriods}.`,
    );
  }
  const isStaircase = layout === "staircase";
  return Array.from({ length: sequences }, (_, sequence) => {
    const [waiting, remaining] = [sequence * step, (sequences - 1 - sequence) * step];
    return stretches(
      [isStaircase ? null : 0, waiting],
      [0, baseline],
      [null, gap],
      [1, final],
      [isStaircase ? null : 1, remaining],
    );
  });
}

export interface CalendarKeys extends LayoutKeys {
  readonly batches?: number;
  readonly batchOffset?: number | readonly number[];
}

/** The periods that pass before each batch starts. */
export function batchStarts({ batches = 1, batchOffset }: CalendarKeys, periods: number): number[] {
  const starts = [0];
  for (let last = 0; last < batches - 1; last++)
    starts.push(starts[last] + (typeof batchOffset === "object" ? batchOffset[last] : (batchOffset ?? periods)));
  return starts;
}

/** Every batch's sequences in turn, over the whole calendar. */
export function calendarOf(keys: CalendarKeys): Layout {
  const layout = layoutOf(keys);
  const starts = batchStarts(keys, layout[0].length);
  const last = starts[starts.length - 1];
  return starts.flatMap((start) =>
    layout.map((row) => [...stretches([null, start]), ...row, ...stretches([null, last - start])]),
  );
}

/** Where rows that were written out look like batches, the first row of each: a run that is measured over one span. */
export function writtenBatches(rows: Layout): number[] {
  const spans = rows.map(measuredPeriods).map((periods) => [periods[0], periods.at(-1)].join());
  const firsts = spans.flatMap((span, row) => (span === spans[row - 1] ? [] : row));
  const hasSteps = (first: number, at: number): boolean =>
    new Set(rows.slice(first, firsts[at + 1]).map(String)).size > 1;
  return firsts.length > 1 && firsts.every(hasSteps) ? firsts : [];
}

/** Of all batches together. */
export const sequenceCount = (keys: CalendarKeys): number => layoutOf(keys).length * (keys.batches ?? 1);

/** Each period's exposure time: 1 in the first measured treated period, and 0 wherever there is no treatment. */
export function exposureTimes(row: LayoutRow): number[] {
  const switched = row.findIndex(Boolean);
  return row.map((entry, period) => (entry ? period - switched + 1 : 0));
}

export const measuredPeriods = (row: LayoutRow): number[] =>
  row.map((_, period) => period).filter((period) => row[period] !== null);

export const hasFractions = (rows: Layout): boolean => rows.some((row) => row.some((entry) => entry && entry < 1));

/** Whether treatment is all or nothing, and never stops. */
export const isOneWay = (rows: Layout): boolean =>
  !hasFractions(rows) && rows.every((row) => !row.includes(1) || row.lastIndexOf(0) < row.indexOf(1));
