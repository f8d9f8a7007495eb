import { normalCdf, normalDensity, normalQuantile } from "../../numerics/distributions.ts";
import { expit, logit } from "./links.ts";

export interface Family {
  readonly link: (mean: number) => number;
  readonly mean: (predictor: number) => number;
  readonly variance: (mean: number) => number;
  /** The slope of the mean at a predictor. A canonical link has none, since its slope is the variance. */
  readonly slope?: (predictor: number) => number;
  /** A first mean for an outcome, inside the link's domain. */
  readonly start: (y: number) => number;
}

export const families = {
  gaussian: { link: (mean) => mean, mean: (predictor) => predictor, variance: () => 1, start: (y) => y },
  binomial: { link: logit, mean: expit, variance: (mean) => mean * (1 - mean), start: (y) => (y + 0.5) / 2 },
  poisson: { link: Math.log, mean: Math.exp, variance: (mean) => mean, start: (y) => y + 0.1 },
} as const satisfies Record<string, Family>;

/** The binomial family with the normal link. Means stay off their bounds, where the weights would overflow. */
export const probit: Family = {
  ...families.binomial,
  link: normalQuantile,
  mean: (predictor) => Math.min(1 - 1e-15, Math.max(1e-15, normalCdf(predictor))),
  slope: (predictor) => Math.max(1e-15, normalDensity(predictor)),
};

export const infiniteEstimates = "The estimates are infinite: some group has no events, or nothing but events.";
