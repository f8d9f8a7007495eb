// A trial with interim looks: it is generated whole, cut for each look and analysed there, until a bound is crossed.
import type { ReplicateResult } from "../../src/estimators/estimator.ts";
import { normalCdf, normalQuantile, tCdf, tQuantile } from "../../src/numerics/distributions.ts";
import { sumOf } from "../../src/numerics/sums.ts";
import { FitError, InputError } from "../../src/study/errors.ts";
import type { Details } from "../../src/study/results.ts";
import type { Cut, Progress } from "../../src/trial/looks/cuts.ts";
import type { Monitoring } from "../../src/trial/looks/monitoring.ts";
import type { Observed } from "../generators/generator.ts";

/** The analysis of what one look sees of the trial that was drawn last. */
export type AtLook = (cut: Cut, look: number) => { readonly fit: () => ReplicateResult; readonly progress?: Progress };

/** Whether a statistic is at or above each bound. A bound is a nominal level, so under t it is that level's quantile. */
function passing(bounds: readonly number[]): (look: number, statistic: number, df: number) => boolean {
  const known = bounds.map(() => new Map<number, number>());
  return (look, statistic, df) => {
    const bound = bounds[look];
    if (df === Infinity || !Number.isFinite(bound)) return statistic >= bound;
    if (!Number.isInteger(df)) return -normalQuantile(tCdf(-statistic, df)) >= bound;
    const quantile = known[look].get(df) ?? Math.sign(bound) * -tQuantile(normalCdf(-Math.abs(bound)), df);
    if (known[look].size < 1000) known[look].set(df, quantile);
    return statistic >= quantile;
  };
}

/** How a trial ended, as one whole number. */
const endings = { neither: 0, efficacy: 1, futility: 2 } as const;
const endingCode = (look: number, ending: number): number => 3 * look + ending;

/** `side` is where the assumed effect lies. With `ignoresFutility`, it also notes what a trial that went on would find. */
export function monitored(
  monitoring: Monitoring,
  side: 1 | -1,
  ignoresFutility: boolean,
): (atLook: AtLook) => ReplicateResult {
  const { cuts, isTwoSided } = monitoring;
  const [isEffective, isPromising] = [passing(monitoring.efficacy), passing(monitoring.futility)];
  const last = cuts.length - 1;
  return (atLook) => {
    let stopped: ReplicateResult | undefined;
    const figures: Record<string, number> = {};
    const histograms = { ending: 0, failedLooks: 0, ...(ignoresFutility && { rejectsRegardless: 0 }) };
    for (let look = 0; look <= last; look++) {
      const { fit, progress } = atLook(cuts[look], look);
      if (progress && !stopped) figures[`lookTime.${look}`] = progress.time;
      let result: ReplicateResult;
      try {
        result = fit();
      } catch (error) {
        // A fit that fails before the end lets the trial go on.
        if (!(error instanceof FitError) || (look === last && !stopped)) throw error;
        if (!stopped) histograms.failedLooks++;
        continue;
      }
      const { statistic, df = Infinity } = result;
      if (statistic === undefined)
        throw new InputError({
          message: "It gives no single test statistic, so it cannot be compared with the bounds of interim looks.",
        });
      const rejects = isEffective(look, isTwoSided ? Math.abs(statistic) : side * statistic, df);
      const isFutile = look < last && !isPromising(look, side * statistic, df);
      if (!stopped && (rejects || isFutile || look === last)) {
        stopped = Object.assign(result, { rejects, histograms, figures: progress ? figures : result.figures });
        histograms.ending = endingCode(
          look,
          rejects ? endings.efficacy : isFutile ? endings.futility : endings.neither,
        );
        if (progress)
          Object.assign(figures, {
            expectedParticipants: progress.participants,
            expectedEvents: progress.events,
            expectedDuration: progress.time,
          });
        if (progress?.isShortOfEvents) Object.assign(histograms, { shortOfEvents: 1 });
      }
      if (rejects && ignoresFutility) histograms.rejectsRegardless = 1;
      if (rejects || (stopped && !ignoresFutility)) break;
    }
    return stopped as ReplicateResult;
  };
}

const countOf = ({ histograms }: Observed, name: string, weight: (value: number) => number): number =>
  sumOf(histograms[name] ?? [], ([value, count]) => weight(value) * count);

/** What the looks add to an analysis's `details`. */
export function lookDetails({ cuts, participants, times }: Monitoring, effect: Observed, atNull: Observed): Details {
  const meanOf = (observed: Observed, name: string, weight: (value: number) => number): number | undefined =>
    name in observed.histograms ? countOf(observed, name, weight) / countOf(observed, name, () => 1) : undefined;
  const share = (observed: Observed, look: number, ending: number): number | undefined =>
    meanOf(observed, "ending", (code) => Number(code === endingCode(look, ending)));
  const expected = (observed: Observed, name: string, planned?: readonly number[]): number | undefined =>
    name in observed.figures
      ? observed.figures[name].mean
      : planned && meanOf(observed, "ending", (code) => planned[Math.floor(code / 3)]);
  return {
    lookTime: undefined,
    looks: cuts.map((_, look) => ({
      ...{ stopEfficacy: share(effect, look, endings.efficacy), stopFutility: share(effect, look, endings.futility) },
      ...{
        nullStopEfficacy: share(atNull, look, endings.efficacy),
        nullStopFutility: share(atNull, look, endings.futility),
      },
      time: cuts[look].by === "date" ? expected(effect, `lookTime.${look}`) : times?.[look],
    })),
    expectedParticipants: expected(effect, "expectedParticipants", participants),
    nullExpectedParticipants: expected(atNull, "expectedParticipants", participants),
    expectedDuration: expected(effect, "expectedDuration", times),
    nullExpectedEvents: expected(atNull, "expectedEvents"),
    typeIErrorIgnoringFutility: meanOf(atNull, "rejectsRegardless", Number),
    failedLooks: countOf(effect, "failedLooks", Number),
    shortOfEvents: cuts[0].by === "date" ? countOf(effect, "shortOfEvents", Number) : undefined,
  };
}
