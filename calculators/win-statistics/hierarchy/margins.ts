// Each endpoint's value in one arm, as a function of its latent normal score. A large score is always a bad outcome.
import { normalCdf, normalQuantile } from "../../../src/numerics/distributions.ts";
import { ensured } from "../../../src/study/validate.ts";
import { cutsOf, normalised, withOddsRatio, type Shares } from "../categories.ts";
import type { Endpoint } from "../endpoints.ts";

export type Margin = (score: number) => number;

/** The number of cuts below a score. */
export function cutsBelow(cuts: readonly number[], score: number): number {
  let [low, high] = [0, cuts.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (cuts[middle] < score) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** Of the negative binomial, or of the Poisson where `dispersion` is 0. */
function countCuts(mean: number, dispersion: number): number[] {
  const cuts: number[] = [];
  let mass = Math.exp(dispersion > 0 ? -Math.log1p(dispersion * mean) / dispersion : -mean);
  for (let count = 0, below = mass; below < 1 - 1e-10; below += mass) {
    cuts.push(normalQuantile(below));
    mass *= (mean * (1 + dispersion * count)) / (1 + dispersion * mean) / ++count;
  }
  return cuts;
}

function sharesIn(endpoint: Endpoint, isTreated: boolean): Shares {
  const control = normalised(ensured(endpoint.controlProbabilities));
  if (!isTreated) return control;
  const { treatedProbabilities, oddsRatio } = endpoint;
  return treatedProbabilities ? normalised(treatedProbabilities) : withOddsRatio(control, ensured(oddsRatio));
}

/** 1 if higher values of the endpoint's column are better, else −1. */
export const directionOf = ({ better }: Endpoint): number => (better === "higher" ? 1 : -1);

/** Gives the event's time (Infinity if past `duration`), the count of events in `duration`, or the value as its column holds it. */
export function marginOf(endpoint: Endpoint, isTreated: boolean, duration: number): Margin {
  const direction = directionOf(endpoint);
  switch (endpoint.type) {
    case "survival": {
      const hazard = ensured(endpoint.controlRate) * (isTreated ? ensured(endpoint.hazardRatio) : 1);
      // Most events fall after the trial has ended, and their times are never needed.
      const afterEnd = normalQuantile(Math.exp(-hazard * duration));
      return (score) => {
        if (score < afterEnd) return Infinity;
        return (score > 0 ? -Math.log1p(-normalCdf(-score)) : -Math.log(normalCdf(score))) / hazard;
      };
    }
    case "count": {
      const rate = ensured(isTreated ? endpoint.treatedRate : endpoint.controlRate);
      const cuts = countCuts(rate * duration, ensured(endpoint.dispersion));
      return (score) => cutsBelow(cuts, score);
    }
    case "continuous": {
      const [mean, slope] = [isTreated ? ensured(endpoint.difference) : 0, -direction * ensured(endpoint.sd)];
      return (score) => mean + slope * score;
    }
    case "binary": {
      const cut = normalQuantile(ensured(isTreated ? endpoint.treatedRisk : endpoint.controlRisk));
      return (score) => Number(direction * score < cut);
    }
    case "ordinal": {
      const cuts = cutsOf(sharesIn(endpoint, isTreated));
      return (score) => 1 + cutsBelow(cuts, score);
    }
  }
}
