import { Gee, unsettled } from "../../models/gee/gee.ts";
import { links } from "../../models/glm/links.ts";
import { dot } from "../../numerics/cholesky.ts";
import { findPositiveRoot } from "../../numerics/roots.ts";
import { FitError } from "../../study/errors.ts";
import type { Fields, Values } from "../../study/fields.ts";
import { ensured } from "../../study/validate.ts";
import { parallelEstimator, type Fitter } from "./method.ts";
import { covariates, exposure, outcomeOptions, strata, zOptions } from "./options.ts";
import { withoutFlatStrata } from "./strata.ts";
import { checkEvents, readSample, treatmentColumn, type Sample } from "./sample.ts";
import { treatmentContrast } from "./variances.ts";

const fields = { ...outcomeOptions, exposure, covariates, strata, ...zOptions } as const satisfies Fields;

/** (t − ln(1 + t))/t², which is ½ at 0. */
const curve = (t: number): number => (t < 1e-4 ? 1 / 2 - t / 3 + (t * t) / 4 : (t - Math.log1p(t)) / (t * t));

/** Past this, a sum over whole numbers is taken as an integral. */
const longestSum = 1000;

/** The part of the dispersion's score that needs the counts themselves: over rows, the sum of j/(1 + κj) for j < y. */
function countScore(counts: Float64Array): (dispersion: number) => number {
  const above: number[] = [];
  const large: number[] = [];
  for (const count of counts) {
    if (count > longestSum) large.push(count);
    const last = Math.min(count, longestSum) - 1;
    while (above.length <= last) above.push(0);
    if (last >= 0) above[last]++;
  }
  for (let j = above.length - 2; j >= 0; j--) above[j] += above[j + 1];
  return (dispersion) => {
    const integral = (end: number): number => (end - 0.5) ** 2 * curve(dispersion * (end - 0.5));
    let total = 0;
    for (let j = 1; j < above.length; j++) total += (above[j] * j) / (1 + dispersion * j);
    for (const count of large) total += integral(count) - integral(longestSum);
    return total;
  };
}

function fitter(sample: Sample): Fitter {
  const { cells } = sample;
  let dispersion = 0;
  const gee = new Gee(cells, { variance: (mean) => mean + dispersion * mean * mean }, links.log);
  const fitted = new Float64Array(cells.size.length);

  function bestDispersion(ofCounts: (dispersion: number) => number): number {
    const { count, starts, size, means, order } = cells;
    for (let cell = 0; cell < starts[count]; cell++)
      fitted[cell] = (cells.exposure?.[cell] ?? 1) * Math.exp(dot(gee.coefficients, means, cell * (order + 1)));
    const falling = (value: number): number => {
      let score = ofCounts(value);
      for (let cell = 0; cell < starts[count]; cell++) {
        const mean = fitted[cell];
        const residual = (mean - means[cell * (order + 1) + order]) / (1 + value * mean);
        score += size[cell] * mean * (residual - mean * curve(value * mean));
      }
      return -score;
    };
    return falling(0) < 0 ? findPositiveRoot(falling, 1) : 0;
  }

  return {
    fit() {
      checkEvents(cells, "poisson");
      const counts = ensured(sample.counts);
      const ofCounts = countScore(counts);
      dispersion = 0;
      for (let round = 0; round < 100; round++) {
        gee.fit();
        const earlier = dispersion;
        dispersion = bestDispersion(ofCounts);
        if (Math.abs(dispersion - earlier) > 1e-8 * (1 + earlier)) continue;
        const se = Math.sqrt(gee.sandwich.modelVariance(treatmentContrast(cells)));
        return { effect: { estimate: gee.coefficients[treatmentColumn], se, df: counts.length - cells.order } };
      }
      throw new FitError(unsettled);
    },
    details: () => ({ dispersion }),
  };
}

export default parallelEstimator<Values<typeof fields>, Sample>({
  id: "negative-binomial",
  title: "Negative binomial regression",
  summary: "The rate ratio between two arms of individuals, with the dispersion by maximum likelihood.",
  reads: {
    shape: "person",
    roles: { outcome: "outcome", treatment: "arm", exposure: "exposure", covariates: "covariate", strata: "strata" },
  },
  estimand: "marginal-effect",
  inR: "`MASS::glm.nb(y ~ treatment + ... + offset(log(exposure)))` gives the same fit.",
  fields,
  outcomeKind: () => "poisson",
  scale: () => "log-ratio",
  read: withoutFlatStrata(readSample),
  fitter,
});
