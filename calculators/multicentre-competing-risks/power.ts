import { gammaRule } from "../../src/numerics/gamma-rule.ts";
import { waldPower, type PowerTest } from "../core/power.ts";
import { lostToFloor } from "../shared/variance-floor.ts";
import { manyCentres, type Model } from "./inputs.ts";
import { closerVarianceWithin, eventsCv, varianceBetween, varianceWithin } from "./variance.ts";

const isSmallSample = ({ test, clusters }: Model): boolean =>
  test === "t" || (test === "auto" && clusters < manyCentres);

export const variance = (model: Model): number =>
  model.assignment === "cluster" ? varianceBetween(model, isSmallSample(model)) : varianceWithin(model);

export const testOf = (model: Model): PowerTest => ({
  alpha: model.alpha,
  sides: model.sides,
  df: isSmallSample(model) ? model.clusters - 2 : Infinity,
  farTail: true,
  t: "noncentral",
});

export function powerOf(model: Model): number {
  const [spread, test] = [variance(model), testOf(model)];
  const signal = Math.abs(Math.log(model.hazardRatio)) / Math.sqrt(spread);
  if (!isSmallSample(model)) return waldPower(signal, test);
  const leastVariance = (varianceWithin(model) * (model.clusters - 1)) / test.df;
  return Math.max(0, waldPower(signal, test) - lostToFloor(signal, Math.sqrt(leastVariance / spread), test));
}

/** When patients are randomised. The events of a few centres vary from trial to trial, which lowers the average power. */
export function closerPowerWithin(model: Model): number {
  const signal = Math.log(model.hazardRatio) / Math.sqrt(closerVarianceWithin(model));
  const { nodes, weights } = gammaRule(eventsCv(model), 12);
  return nodes.reduce(
    (total, share, at) => total + weights[at] * waldPower(signal * Math.sqrt(share), testOf(model)),
    0,
  );
}
