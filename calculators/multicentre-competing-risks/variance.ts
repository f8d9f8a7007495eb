// The events of cause 1 that a trial expects, and the variance of its log hazard ratio.
import { gammaRule } from "../../src/numerics/gamma-rule.ts";
import { gaussHermite, normalMean } from "../../src/numerics/quadrature.ts";
import { sum, sumOf } from "../../src/numerics/sums.ts";
import { treatedShare } from "../shared/arms.ts";
import type { Model } from "./inputs.ts";

/** The chance of cause 1 by the end of follow-up. Over centres and patients, the two log hazards are jointly normal. */
export function incidence(model: Model, isTreated: boolean): number {
  const { rates, followUp, centreVariances, centreCorrelation, covariateEffects: effects } = model;
  const ratios = isTreated ? [model.hazardRatio, model.competingHazardRatio] : [1, 1];
  const [firstSd, secondSd] = [0, 1].map((cause) => Math.sqrt(centreVariances[cause] + effects[cause] ** 2));
  const covariance = centreCorrelation * Math.sqrt(centreVariances[0] * centreVariances[1]) + effects[0] * effects[1];
  const shared = firstSd > 0 ? covariance / firstSd : 0;
  const own = Math.sqrt(Math.max(0, secondSd ** 2 - shared ** 2));
  const { nodes, weights } = gaussHermite(32);
  let total = 0;
  for (let a = 0; a < nodes.length; a++) {
    const first = rates[0] * ratios[0] * Math.exp(firstSd * nodes[a]);
    for (let b = 0; b < nodes.length; b++) {
      const both = first + rates[1] * ratios[1] * Math.exp(shared * nodes[a] + own * nodes[b]);
      total -= (weights[a] * weights[b] * first * Math.expm1(-both * followUp)) / both;
    }
  }
  return total;
}

/** The expected events of cause 1, under control and under treatment. */
export function eventsIn(model: Model): number[] {
  const share = treatedShare(model.allocation);
  return [1 - share, share].map((part, arm) => model.clusters * model.clusterSize * part * incidence(model, arm === 1));
}

export const withCausesSwapped = (model: Model): Model => ({
  ...model,
  hazardRatio: model.competingHazardRatio,
  competingHazardRatio: model.hazardRatio,
  rates: model.rates.toReversed(),
  centreVariances: model.centreVariances.toReversed(),
  covariateEffects: model.covariateEffects.toReversed(),
});

/** All of the variance if patients are randomised, and its least possible value if centres are. */
export const varianceWithin = (model: Model): number => sumOf(eventsIn(model), (events) => 1 / events);

/** `varianceWithin` for arms that fall out of balance as one of them has its events sooner. */
function varianceOverTime(model: Model): number {
  let [before, information] = [[0, 0], 0];
  for (let step = 15; step >= 0; step--) {
    const events = eventsIn({ ...model, followUp: model.followUp * 0.7 ** step });
    information += 1 / sumOf(events, (count, arm) => 1 / Math.max(0, count - before[arm]));
    before = events;
  }
  return 1 / information;
}

/**
 * A closer variance when patients are randomised. Chance imbalance in a centre's time at risk is confounded with its
 * effect. That costs about one patient a centre if the effect is large, and two if times at risk vary widely.
 */
export function closerVarianceWithin(model: Model): number {
  const patients = model.clusters * model.clusterSize;
  const [first, second] = [model, withCausesSwapped(model)].map((each) => sum(eventsIn(each)));
  const signal = (model.centreVariances[0] * first) / model.clusters;
  // E[T²]/E[T]² for an exponential time, cut where this share have had an event.
  const ended = Math.min(0.9999, Math.max(1e-4, (first + second) / patients));
  const unevenness = (2 * (ended + (1 - ended) * Math.log1p(-ended))) / ended ** 2;
  return varianceOverTime(model) * (1 + (unevenness * signal) / (1 + signal) / model.clusterSize);
}

/** The centres whose effect on cause 1 lies so many standard deviations from the mean. */
function centresAt(model: Model, score: number): Model {
  const { rates, centreVariances, centreCorrelation } = model;
  const [first, second] = centreVariances.map(Math.sqrt);
  return {
    ...model,
    rates: [rates[0] * Math.exp(first * score), rates[1] * Math.exp(centreCorrelation * second * score)],
    centreVariances: [0, centreVariances[1] * (1 - centreCorrelation ** 2)],
  };
}

/** The coefficient of variation of a trial's expected events, over the centres that it might have. */
export function eventsCv(model: Model): number {
  const moment = (power: number): number => normalMean((score) => sum(eventsIn(centresAt(model, score))) ** power, 8);
  return Math.sqrt(Math.max(0, ((1 + model.clusterSizeCv ** 2) * moment(2)) / moment(1) ** 2 - 1) / model.clusters);
}

/**
 * When centres are randomised. One with d events tells its arm's log hazard with the variance σ² + 1/d, so centres that
 * differ in their events tell less than equal ones. They differ by size, and with `byRate` by their own effects too.
 */
export function varianceBetween(model: Model, byRate: boolean): number {
  const { clusters, clusterSize, clusterSizeCv, centreVariances } = model;
  const sizes = gammaRule(clusterSizeCv, clusterSizeCv > 0 ? 12 : 1);
  const informationIn = (centres: Model, isTreated: boolean): number => {
    const events = clusterSize * incidence(centres, isTreated);
    return sizes.nodes.reduce(
      (total, size, at) => total + sizes.weights[at] / (centreVariances[0] + 1 / (size * events)),
      0,
    );
  };
  const share = treatedShare(model.allocation);
  return sumOf([1 - share, share], (part, arm) => {
    const information = byRate
      ? normalMean((score) => informationIn(centresAt(model, score), arm === 1), 8)
      : informationIn(model, arm === 1);
    return 1 / (clusters * part * information);
  });
}
