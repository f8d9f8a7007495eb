import { sum } from "../../numerics/sums.ts";
import { Stream } from "../../random/stream.ts";
import { formatNumber } from "../../study/format.ts";
import type { Fit, Warning } from "../../study/results.ts";
import type { OnFitProgress } from "../estimator.ts";
import type { Courses } from "./courses.ts";
import { drawIndex, Process, type Mixture, type Regression, type Site } from "./ddp-gp.ts";
import type { TransitionOptions } from "./options.ts";
import { checkSampledRows, samplePosterior } from "./posterior.ts";
import { samplerOf } from "./sampler-keys.ts";
import { scaledRegression } from "./scaled-prior.ts";
import { entriesOf, fitting, Totals, transitionsOf, type Law } from "./transitions.ts";

/** One history, as each component's process and the shared trend see it. */
interface Sites {
  readonly own: Site;
  readonly shared?: Site;
  readonly variance: number;
}

/** A DDP-GP regression for each transition. At each kept draw, every patient is followed under each frontline treatment. */
export function fitBayesian(
  courses: Courses,
  names: readonly string[],
  options: TransitionOptions,
  onProgress?: OnFitProgress,
): Fit {
  checkSampledRows(courses.time.length);
  const { compare, seed, alpha, predictiveVariance } = options;
  const [transitions, entries] = [transitionsOf(courses), entriesOf(courses)];
  const isScaled = options.prior !== "published";
  const regressions = transitions.map((transition, index) =>
    fitting(transition, (): Regression =>
      isScaled ? scaledRegression(transition, new Stream(seed, index, "kernel")) : { process: new Process(transition) },
    ),
  );
  // Entries come back at every draw, while later histories never do.
  const entrySites = transitions.map(() => new Map<readonly number[], Sites>());
  let [inflations, lastStages] = [0, 0];

  function sitesAt(index: number, regressors: readonly number[]): Sites {
    const known = entrySites[index].get(regressors);
    if (known) return known;
    const [{ spreads }, { process, trend }] = [transitions[index], regressions[index]];
    const point = Float64Array.from(regressors, (value, j) => (value - spreads[j].mean) / spreads[j].sd);
    const [own, shared] = [process.siteAt(point), trend?.siteAt(point)];
    const sites = { own, shared, variance: own.variance + (shared?.variance ?? 0) };
    if (regressors.length === entries[0][0].length) entrySites[index].set(regressors, sites);
    return sites;
  }

  const varianceAt = (sites: Sites, sd: number): number => (predictiveVariance ? sites.variance : 0) + sd * sd;

  const lawOf = ({ weights, sd, meanAt, trendAt }: Mixture, index: number): Law => ({
    drawLog(regressors, stream) {
      const sites = sitesAt(index, regressors);
      const mean = (sites.shared ? trendAt(sites.shared) : 0) + meanAt(sites.own, drawIndex(weights, 1, stream));
      return mean + Math.sqrt(varianceAt(sites, sd)) * stream.normal();
    },
    meanTime(regressors) {
      const sites = sitesAt(index, regressors);
      const common = (sites.shared ? trendAt(sites.shared) : 0) + varianceAt(sites, sd) / 2;
      inflations += Math.exp(sites.variance / 2);
      lastStages++;
      return weights.reduce((total, weight, h) => total + weight * Math.exp(common + meanAt(sites.own, h)), 0);
    },
  });

  const fit = samplePosterior(
    {
      ...samplerOf(options),
      seed,
      alpha,
      regressions,
      centre: isScaled ? "median" : "mean",
      terms: [...(compare ? ["difference"] : []), ...names],
      measure(mixtures, stream) {
        const laws = Object.fromEntries(
          mixtures.map((mixture, index) => [transitions[index].name, lawOf(mixture, index)]),
        );
        const totals = new Totals();
        // A Bayesian bootstrap of the patients allows for the covariates being a sample.
        const shares = entries.map(() => (isScaled ? stream.exponential() : 1));
        const total = sum(shares);
        entries.forEach((arms, row) =>
          arms.forEach((entry, frontline) => totals.follow(laws, entry, frontline, shares[row] / total, stream)),
        );
        return totals.terms(names, compare);
      },
    },
    onProgress,
  );
  const inflation = lastStages > 0 ? inflations / lastStages : 1;
  const message = predictiveVariance
    ? `Many histories lie far from the data, where the prior's own variance raises the mean of a last stage, here by about ${formatNumber(100 * (inflation - 1), 2)}%. The means are likely too high: compare them with \`predictiveVariance\` off, or with another \`estimator\`.`
    : "Many histories lie far from the data. Even at its conditional mean an uncertain process raises mean survival: compare another `estimator`.";
  const far: Warning[] = inflation > 1.05 ? [{ code: "far-from-data", key: "predictiveVariance", message }] : [];
  return { ...fit, details: { ...fit.details, priorInflation: inflation }, warnings: [...fit.warnings, ...far] };
}
