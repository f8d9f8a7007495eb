// Tallies as the figures of Morris, White and Crowther (2019), each with its Monte Carlo standard error.
import { sum } from "../../src/numerics/sums.ts";
import type { Performance } from "../../src/study/results.ts";
import type { Observed } from "../generators/generator.ts";
import type { PlannedAnalysis } from "./job.ts";
import { meanOf, sdOf, type AnalysisTally, type Tally } from "./tally.ts";

export const failuresIn = (tally: Tally): number => sum(Object.values(tally.failures));

function rate(events: number, trials: number): [rate?: number, mcse?: number] {
  if (trials === 0) return [];
  const share = events / trials;
  return [share, Math.sqrt((share * (1 - share)) / trials)];
}

/** Workers meet names in different orders, and the result must not show it. */
const byName = <Entry>(record: Readonly<Record<string, Entry>>): [string, Entry][] =>
  Object.entries(record).sort(([a], [b]) => (a < b ? -1 : 1));

const sortedCounts = (counts: Readonly<Record<string, number>>): Record<string, number> | undefined =>
  Object.keys(counts).length > 0 ? Object.fromEntries(byName(counts)) : undefined;

export function observedIn({ figures, histograms }: Tally): Observed {
  const summaries = byName(figures).flatMap(([name, moments]) => {
    const mean = meanOf(moments);
    return mean === undefined ? [] : [[name, { count: moments.count, mean, sd: sdOf(moments) }] as const];
  });
  const distributions = byName(histograms).map(([name, counts]) => {
    const pairs = Object.entries(counts).map(([value, count]) => [Number(value), count] as const);
    return [name, pairs.sort(([a], [b]) => a - b)] as const;
  });
  return { figures: Object.fromEntries(summaries), histograms: Object.fromEntries(distributions) };
}

/** `{ "a.b": 1 }` as `{ a: { b: 1 } }`. */
function nested(entries: readonly (readonly [string, number])[]): Record<string, unknown> {
  const headOf = (name: string): string => name.split(".")[0];
  return Object.fromEntries(
    [...new Set(entries.map(([name]) => headOf(name)))].map((head) => {
      const inside = entries.filter(([name]) => name.startsWith(`${head}.`));
      const tails = inside.map(([name, value]) => [name.slice(head.length + 1), value] as const);
      return [head, inside.length > 0 ? nested(tails) : entries.find(([name]) => name === head)?.[1]];
    }),
  );
}

export function performanceOf(planned: PlannedAnalysis, { effect, null: noEffect }: AnalysisTally): Performance {
  const { counts, moments } = effect;
  const [power, powerMcse] = rate(counts.rejected, counts.tested);
  const [unconditionalPower, unconditionalPowerMcse] =
    counts.tested > 0 ? rate(counts.rejected, counts.tested + failuresIn(effect)) : [];
  const [typeIError, typeIErrorMcse] = rate(noEffect.counts.rejected, noEffect.counts.tested);
  const [coverage, coverageMcse] = rate(counts.covered, counts.intervals);
  const errors = moments.error.count > 0 ? moments.error : planned.truth === undefined ? undefined : moments.estimate;
  const errorSd = errors && sdOf(errors);
  const meanOffset = meanOf(moments.estimate);
  return {
    analysis: planned.analysis,
    power,
    powerMcse,
    unconditionalPower,
    unconditionalPowerMcse,
    typeIError,
    typeIErrorMcse,
    truth: meanOf(moments.truth) ?? planned.truth,
    bias: errors && meanOf(errors),
    biasMcse: errors && errorSd !== undefined ? errorSd / Math.sqrt(errors.count) : undefined,
    empiricalSe: sdOf(moments.estimate),
    modelSe: meanOf(moments.se),
    coverage,
    coverageMcse,
    failed: failuresIn(effect),
    details: {
      meanEstimate: meanOffset === undefined ? undefined : meanOffset + (planned.truth ?? 0),
      intervalWidth: meanOf(moments.width),
      rejectionSide: power === undefined ? undefined : planned.rejectionSide,
      ...nested(Object.entries(observedIn(effect).figures).map(([name, { mean }]) => [name, mean])),
      failures: sortedCounts(effect.failures),
      nullFailed: failuresIn(noEffect) || undefined,
      nullFailures: sortedCounts(noEffect.failures),
      notes: sortedCounts(effect.notes),
    },
  };
}
