import { formatNumber } from "../../study/format.ts";
import type { Fit, Warning } from "../../study/results.ts";
import type { OnFitProgress } from "../estimator.ts";
import type { Courses } from "./courses.ts";
import { drawIndex, Process, type Mixture, type Site } from "./ddp-gp.ts";
import type { TransitionOptions } from "./options.ts";
import { checkSampledRows, samplePosterior } from "./posterior.ts";
import { samplerOf } from "./sampler-keys.ts";
import { entriesOf, fitting, Totals, transitionsOf, type Law } from "./transitions.ts";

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
  const processes = transitions.map((transition) => fitting(transition, () => new Process(transition)));
  // Entries come back at every draw, while later histories never do.
  const entrySites = transitions.map(() => new Map<readonly number[], Site>());
  let [inflations, lastStages] = [0, 0];

  function siteAt(index: number, regressors: readonly number[]): Site {
    const { spreads } = transitions[index];
    const site =
      entrySites[index].get(regressors) ??
      processes[index].siteAt(Float64Array.from(regressors, (value, j) => (value - spreads[j].mean) / spreads[j].sd));
    if (regressors.length === entries[0][0].length) entrySites[index].set(regressors, site);
    return site;
  }

  const varianceAt = (site: Site, sd: number): number => (predictiveVariance ? site.variance : 0) + sd * sd;

  const lawOf = ({ weights, sd, meanAt }: Mixture, index: number): Law => ({
    drawLog(regressors, stream) {
      const site = siteAt(index, regressors);
      return meanAt(site, drawIndex(weights, 1, stream)) + Math.sqrt(varianceAt(site, sd)) * stream.normal();
    },
    meanTime(regressors) {
      const site = siteAt(index, regressors);
      inflations += Math.exp(site.variance / 2);
      lastStages++;
      return weights.reduce(
        (total, weight, h) => total + weight * Math.exp(meanAt(site, h) + varianceAt(site, sd) / 2),
        0,
      );
    },
  });

  const fit = samplePosterior(
    {
      ...samplerOf(options),
      seed,
      alpha,
      processes,
      terms: [...(compare ? ["difference"] : []), ...names],
      measure(mixtures, stream) {
        const laws = Object.fromEntries(
          mixtures.map((mixture, index) => [transitions[index].name, lawOf(mixture, index)]),
        );
        const totals = new Totals();
        for (const arms of entries)
          arms.forEach((entry, frontline) => totals.follow(laws, entry, frontline, 1 / entries.length, stream));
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
