import { chiSquareCdf, normalDensity } from "../../src/numerics/distributions.ts";
import { gammaRule } from "../../src/numerics/gamma-rule.ts";
import { integrate } from "../../src/numerics/quadrature.ts";
import { criticalValue, waldPower, type PowerTest } from "../power.ts";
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

/**
 * A t test's estimated standard error may come out any amount too small, and much of its power lies there. The analysis
 * estimates no variance below 0, so its own is at least the share `least` of the true one. This is the power so lost.
 */
function lostToFloor(signal: number, least: number, test: PowerTest): number {
  const critical = criticalValue(test);
  const density = (bound: number): number =>
    normalDensity(bound - signal) + (test.sides === 2 ? normalDensity(bound + signal) : 0);
  const lost = (bound: number): number => density(bound) * chiSquareCdf(test.df * (bound / critical) ** 2, test.df);
  const [from, to] = [Math.max(0, signal - 8), Math.min(least * critical, signal + 8)];
  return from < to ? integrate(lost, from, to, 1e-10) : 0;
}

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
