// What is kept of many replicate results. Counts and exact sums only, so tallies merge to the same bytes in any order.
import type { ReplicateResult } from "../../src/estimators/estimator.ts";
import { addExactly, exactTotal, type ExactSum } from "../../src/numerics/sums.ts";

export interface Moments {
  count: number;
  readonly sum: ExactSum;
  readonly squares: ExactSum;
}

export type Counts = Record<string, number>;

/** One analysis under one hypothesis. */
export interface Tally {
  readonly counts: { trials: number; tested: number; rejected: number; intervals: number; covered: number };
  /** `estimate` is measured from a fixed truth, if there is one, so that its squares lose no digits. */
  readonly moments: Readonly<Record<"estimate" | "error" | "truth" | "se" | "width", Moments>>;
  readonly figures: Record<string, Moments>;
  readonly histograms: Record<string, Counts>;
  readonly failures: Counts;
  readonly notes: Counts;
}

export interface AnalysisTally {
  readonly effect: Tally;
  readonly null: Tally;
}

const noMoments = (): Moments => ({ count: 0, sum: [], squares: [] });

const emptyTally = (): Tally => ({
  counts: { trials: 0, tested: 0, rejected: 0, intervals: 0, covered: 0 },
  moments: { estimate: noMoments(), error: noMoments(), truth: noMoments(), se: noMoments(), width: noMoments() },
  figures: {},
  histograms: {},
  failures: {},
  notes: {},
});

export const emptyTallies = (analyses: number): AnalysisTally[] =>
  Array.from({ length: analyses }, () => ({ effect: emptyTally(), null: emptyTally() }));

/** A record's own entry, made if absent. Names can hold users' text, such as "constructor". */
function entryOf<Entry>(record: Record<string, Entry>, name: string, make: () => Entry): Entry {
  if (!Object.hasOwn(record, name)) {
    Object.defineProperty(record, name, { value: make(), enumerable: true, writable: true, configurable: true });
  }
  return record[name];
}

function count(counts: Counts, name: string, times = 1): void {
  counts[name] = entryOf(counts, name, () => 0) + times;
}

/** False for NaN too. Anything larger would overflow when squared. */
const isOrdinary = (value: number): boolean => Math.abs(value) < 1e140;

function observe(moments: Moments, value: number): void {
  if (!isOrdinary(value)) return;
  moments.count++;
  addExactly(moments.sum, value);
  addExactly(moments.squares, value * value);
}

export function recordFailure(tally: Tally, cause: string): void {
  tally.counts.trials++;
  count(tally.failures, cause);
}

/** Counts the replicate result's test, and says whether the replicate result was usable. This is all that a null trial gives. */
export function recordTest(tally: Tally, { estimate = 0, se = 0, rejects }: ReplicateResult): boolean {
  if (!isOrdinary(estimate) || !isOrdinary(se)) {
    recordFailure(tally, "The estimate or its standard error was not finite.");
    return false;
  }
  tally.counts.trials++;
  if (rejects !== undefined) tally.counts.tested++;
  if (rejects) tally.counts.rejected++;
  return true;
}

export function recordResult(tally: Tally, result: ReplicateResult, fixedTruth: number | undefined): void {
  if (!recordTest(tally, result)) return;
  const { counts, moments } = tally;
  const { estimate, se, lower, upper, truth = fixedTruth } = result;
  if (estimate !== undefined) observe(moments.estimate, estimate - (fixedTruth ?? 0));
  if (result.truth !== undefined) {
    observe(moments.truth, result.truth);
    if (estimate !== undefined) observe(moments.error, estimate - result.truth);
  }
  if (se !== undefined) observe(moments.se, se);
  if (lower !== undefined && upper !== undefined) {
    observe(moments.width, upper - lower);
    if (truth !== undefined) {
      counts.intervals++;
      if (lower <= truth && truth <= upper) counts.covered++;
    }
  }
  recordFigures(tally, result);
}

export function recordFigures(tally: Tally, result: ReplicateResult): void {
  for (const name in result.figures) observe(entryOf(tally.figures, name, noMoments), result.figures[name]);
  for (const name in result.histograms)
    count(
      entryOf<Counts>(tally.histograms, name, () => ({})),
      String(result.histograms[name]),
    );
  if (result.notes) for (const note of result.notes) count(tally.notes, note);
}

function mergeMoments(into: Record<string, Moments>, from: Readonly<Record<string, Moments>>): void {
  for (const [name, moments] of Object.entries(from)) {
    const total = entryOf(into, name, noMoments);
    total.count += moments.count;
    for (const part of moments.sum) addExactly(total.sum, part);
    for (const part of moments.squares) addExactly(total.squares, part);
  }
}

function mergeCounts(into: Counts, from: Readonly<Counts>): void {
  for (const [name, times] of Object.entries(from)) count(into, name, times);
}

export function mergeTallies(into: readonly AnalysisTally[], from: readonly AnalysisTally[]): void {
  from.forEach((hypotheses, analysis) => {
    for (const hypothesis of ["effect", "null"] as const) {
      const [total, part] = [into[analysis][hypothesis], hypotheses[hypothesis]];
      for (const kind of ["counts", "failures", "notes"] as const) mergeCounts(total[kind], part[kind]);
      for (const kind of ["moments", "figures"] as const) mergeMoments(total[kind], part[kind]);
      for (const [name, counts] of Object.entries(part.histograms))
        mergeCounts(
          entryOf<Counts>(total.histograms, name, () => ({})),
          counts,
        );
    }
  });
}

export const meanOf = ({ count, sum }: Moments): number | undefined =>
  count > 0 ? exactTotal(sum) / count : undefined;

export function sdOf({ count, sum, squares }: Moments): number | undefined {
  if (count < 2) return undefined;
  return Math.sqrt(Math.max(0, exactTotal(squares) - exactTotal(sum) ** 2 / count) / (count - 1));
}
