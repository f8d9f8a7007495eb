// Scores a regime by the chance of passing a threshold, or by a quantile, in a user's model.
import type { IqOptions } from "../../../../src/estimators/regime/iq/keys.ts";
import { findRoot } from "../../../../src/numerics/roots.ts";
import { Stream } from "../../../../src/random/stream.ts";
import type { Population } from "../regime/population.ts";
import { lazily, type OwnScoring, type ScenarioContext } from "../regime/scenario.ts";
import { peopleDrawer } from "./evaluate.ts";
import { outcomeName, type Model } from "./parse.ts";
import { populationOf } from "./population.ts";

/** Every threshold that is tried plays out 96 more futures for each of these people. */
const mostPeople = 20_000;

/** A search asks for the same few populations at every size. */
let latest: { readonly key: string; readonly populations: Map<number, Population>; best?: number } | undefined;

/** `byMean` is the population that scores the mean outcome. Within this function, more is better. */
export function targetScoring(
  model: Model,
  context: ScenarioContext,
  direction: 1 | -1,
  options: IqOptions,
  byMean: () => Population,
  name: string,
): OwnScoring {
  const { target, threshold = 0, quantile = 0.5 } = options;
  const key = JSON.stringify([name, target, quantile]);
  const known = (latest = latest?.key === key ? latest : { key, populations: new Map<number, Population>() });
  const people = { ...context, testSize: Math.min(context.testSize, mostPeople) };
  /** A regime's value in it is its chance of an outcome beyond the cut. */
  const played = (cut: number): Population =>
    populationOf(model, people, direction, (y) => Number(direction * y > cut));
  function passing(cut: number): Population {
    if (known.populations.size > 8) known.populations.clear();
    const population = known.populations.get(cut) ?? played(cut);
    known.populations.set(cut, population);
    return population;
  }
  const beyond = direction === 1 ? 1 - quantile : quantile;

  /** The best quantile is the highest cut that some regime leaves enough people beyond. */
  function bestQuantile(): number {
    const people = peopleDrawer(model)(new Stream(context.seed, 0, "range"), 20_000, "effect");
    const outcomes = people[outcomeName].map((y) => direction * y).sort();
    const excess = (cut: number): number => Number(played(cut).optimalValue) - beyond;
    const width = outcomes[19_000] - outcomes[1000] || 1;
    // No regime does worse than treating at random, so the search starts at that quantile.
    let lower = outcomes[Math.floor((1 - beyond) * 19_999)] - width / 20;
    for (let step = width / 4; excess(lower) < 0; step *= 2) lower -= step;
    let upper = lower + width / 2;
    for (let step = width / 2; excess(upper) >= 0; step *= 2) upper += step;
    return findRoot(excess, lower, upper, 1e-3 * width);
  }
  const cut = lazily(() => (target === "threshold" ? direction * threshold : (known.best ??= bestQuantile())));
  const asExceedance = (chance: number): number => (direction === 1 ? chance : 1 - chance);
  const treatments = model.formulas.filter(({ decision }) => decision).map((formula) => formula.name);

  return {
    figures(rules, tolerance) {
      const population = passing(cut());
      const { value: chance, agreement, agreementOnAll } = population.score(rules);
      const figures: Record<string, number> = {
        value: direction * byMean().score(rules).value,
        "agreement.all": agreementOnAll,
      };
      treatments.forEach((treatment, stage) => (figures[`agreement.${treatment}`] = agreement[stage]));
      if (target === "threshold") figures.exceedance = asExceedance(chance);
      if (tolerance === undefined) return figures;
      // A quantile is within tolerance if enough people lie beyond the best quantile less the tolerance.
      const isNear =
        target === "threshold"
          ? Number(population.optimalValue) - chance <= tolerance
          : passing(cut() - tolerance).score(rules).value >= beyond;
      return { ...figures, withinTolerance: Number(isNear) };
    },
    details(value) {
      const optimalValue = Number(byMean().optimalValue);
      return {
        optimalValue: direction * optimalValue,
        regret: value === undefined ? undefined : Math.max(0, optimalValue - direction * value),
        ...(target === "threshold"
          ? { optimalExceedance: asExceedance(Number(passing(cut()).optimalValue)) }
          : { optimalQuantile: direction * cut() }),
      };
    },
  };
}
