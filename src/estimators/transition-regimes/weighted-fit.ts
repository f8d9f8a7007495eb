import { FitError } from "../../study/errors.ts";
import { listed } from "../../study/format.ts";
import type { Estimate, Fit, Warning } from "../../study/results.ts";
import { levelEstimate, waldEstimate } from "../wald.ts";
import { augmentedMeans } from "./augmented.ts";
import { firstStates, type Courses } from "./courses.ts";
import type { TransitionOptions } from "./options.ts";
import { regimeOf, type Regime } from "./regimes.ts";
import { courseWeights, noDeaths, weightedMean, weightedSe, type WeightedMean } from "./weighted.ts";

const fewDeaths = 20;

/** Whether some on the regime's frontline needed a salvage, and none of them was seen to die on the regime's own. */
function lacksPath({ frontline, state1, salvage, status }: Courses, regime: Regime): boolean {
  const due = [
    [firstStates.resistance, regime.afterResistance],
    [firstStates.response, regime.afterProgression],
  ];
  return due.some(([state, given]) => {
    const rows = [...status.keys()].filter(
      (row) => frontline[row] === regime.frontline && state1[row] === state && salvage[row] >= 0,
    );
    return rows.length > 0 && !rows.some((row) => salvage[row] === given && status[row] === 1);
  });
}

export function fitWeighted(courses: Courses, names: readonly string[], options: TransitionOptions): Fit {
  const { compare, alpha } = options;
  const weights = courseWeights(courses, options);
  const meanOf =
    options.estimator === "aipw"
      ? augmentedMeans(courses, options)
      : (name: string): WeightedMean => weightedMean(courses, weights, regimeOf(name));
  const means = new Map(names.map((name) => [name, meanOf(name)]));
  const estimable = new Map([...means].filter(([, { deaths }]) => deaths >= 2));
  const estimates: Record<string, Estimate> = {};
  if (estimable.size === 0) throw new FitError(noDeaths);
  if (compare) {
    const [first, second] = compare.map((name) => estimable.get(name));
    if (!first || !second) throw new FitError(noDeaths);
    estimates.difference = waldEstimate(
      first.estimate - second.estimate,
      weightedSe(first, second),
      Infinity,
      alpha,
      "difference",
    );
  }
  for (const [name, mean] of estimable) estimates[name] = levelEstimate(mean.estimate, weightedSe(mean), alpha);

  const warnings: Warning[] = [];
  function warn(code: string, applies: (name: string) => boolean, words: (regimes: string) => string): void {
    const regimes = names.filter(applies);
    if (regimes.length > 0) warnings.push({ code, message: words(listed(regimes)) });
  }
  warn(
    "empty-regime",
    (name) => !estimable.has(name),
    (regimes) => `Left out, with fewer than two deaths: ${regimes}.`,
  );
  warn(
    "empty-path",
    (name) => estimable.has(name) && lacksPath(courses, regimeOf(name)),
    (regimes) =>
      `No death was seen on one of the salvage paths of ${regimes}. The mean leaves that path out, and may be far off.`,
  );
  warn(
    "few-deaths",
    (name) => (estimable.get(name)?.deaths ?? Infinity) < fewDeaths,
    (regimes) => `Fewer than ${fewDeaths} deaths were seen on ${regimes}, so the intervals are too narrow.`,
  );
  const longest = courses.time.reduce((most, time) => Math.max(most, time));
  if (courses.time.some((time, row) => time === longest && courses.status[row] === 0)) {
    const message =
      "The longest time is censored. Weighting cannot reach lives that outlast follow-up, so the means are too low.";
    warnings.push({ code: "unobserved-tail", message });
  }
  return {
    estimates,
    details: { deaths: Object.fromEntries([...means].map(([name, { deaths }]) => [name, deaths])) },
    warnings,
  };
}
