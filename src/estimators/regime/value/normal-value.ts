// Rose (2019), section 2.2.1: the optimal value when the second stage's effect is normal given the first stage.
// Ours, where only some are randomised again: Q₁ = L + p·G. L is the mean of the second stage's level, or of the outcome
// itself for the others; p is the chance of being randomised again; and G is the mean absolute effect among those who are.
import { ColumnRegression } from "../../../models/linear/least-squares.ts";
import { combine, innerProduct, times } from "../../../numerics/columns/arithmetic.ts";
import { zeros } from "../../../numerics/columns/zeros.ts";
import { normalCdf, normalDensity } from "../../../numerics/distributions.ts";
import { meanAbsolute } from "../../../numerics/folded-normal.ts";
import { singularTerm } from "../staged-data.ts";
import { eligibleIn, eligibleShare, isOneArm, regressionOf, settledOutcome } from "./two-stages.ts";
import type { StageModel, TwoStages } from "./two-stages.ts";

/** One regression, split into its parts: fitted = level + treatment × effect. */
export interface PartFit {
  readonly model: StageModel;
  readonly regression: ColumnRegression;
  readonly coefficients: Float64Array;
  readonly level: Float64Array;
  readonly effect: Float64Array;
  readonly residuals: Float64Array;
}

/** With `among`, only the rows marked 1 are fitted and have residuals. If they are of one arm, the effect is 0. */
export function fitPart(model: StageModel, y: Float64Array, among?: Float64Array): PartFit {
  const regression =
    among && isOneArm(model, among)
      ? new ColumnRegression(model.main, singularTerm(model.stage, model.index))
      : regressionOf(model);
  const coefficients = zeros(model.main.length + model.contrast.length);
  coefficients.set(regression.weigh(among).fit(y));
  const level = combine(model.main, coefficients);
  const effect = combine(model.contrast, coefficients, model.main.length);
  const residuals = zeros(y.length);
  for (let row = 0; row < y.length; row++) residuals[row] = y[row] - level[row] - model.treatment[row] * effect[row];
  if (among) times(residuals, among, residuals);
  return { model, regression, coefficients, level, effect, residuals };
}

export interface NormalValueFit {
  readonly second: PartFit;
  /** The first stage's regressions of the second stage's level, and of its effect. */
  readonly ofLevel: PartFit;
  readonly ofEffect: PartFit;
  /** Its regression of being randomised again, if not everyone was. */
  readonly ofEligible?: PartFit;
  /** τ: the SD of the second stage's effect given the first stage. */
  readonly effectSd: number;
  /** Q₁(1) − Q₁(−1) in each row. */
  readonly advantages: Float64Array;
  /** The mean of the rows' best Q₁. */
  readonly empiricalValue: number;
  /** Each row's influence on that mean, and σ̂, their root mean square. */
  readonly influences: Float64Array;
  readonly valueSd: number;
}

/** How far each row's outcome in a regression moves the sum over rows of onLevel × level + onEffect × effect. */
function loadsOf({ model, regression }: PartFit, onLevel: Float64Array, onEffect: Float64Array): Float64Array {
  const gradient = Float64Array.from([
    ...model.main.map((column) => innerProduct(column, onLevel)),
    ...model.contrast.map((column) => innerProduct(column, onEffect)),
  ]);
  return combine(regression.columns, regression.solve(gradient.subarray(0, regression.columns.length)));
}

export function fitNormalValue(trial: TwoStages): NormalValueFit {
  const rows = trial.outcome.length;
  const second = fitPart(trial.second, trial.outcome);
  const [eligible, share] = [eligibleIn(trial), eligibleShare(trial)];
  const ofLevel = fitPart(
    trial.first,
    eligible ? combine([second.level, settledOutcome(trial)], [1, 1]) : second.level,
  );
  const ofEffect = fitPart(trial.next, second.effect, eligible);
  const ofEligible = eligible && fitPart(trial.first, eligible);
  const chanceOf = (row: number, arm: number): number =>
    ofEligible ? ofEligible.level[row] + arm * ofEligible.effect[row] : 1;
  const unexplained = innerProduct(ofEffect.residuals, ofEffect.residuals);
  const isSpread = unexplained > 1e-20 * innerProduct(second.effect, second.effect);
  const tau = isSpread ? Math.sqrt(unexplained / (rows * share)) : 0;

  const [advantages, best, decisions, slopes, signedSlopes, gains] = [0, 1, 2, 3, 4, 5].map(() => zeros(rows));
  let [value, slopeInTau] = [0, 0];
  for (let row = 0; row < rows; row++) {
    const gainIfTreated = meanAbsolute(ofEffect.level[row] + ofEffect.effect[row], tau);
    const gainIfNot = meanAbsolute(ofEffect.level[row] - ofEffect.effect[row], tau);
    const ifTreated = ofLevel.effect[row] + chanceOf(row, 1) * gainIfTreated;
    const ifNot = -ofLevel.effect[row] + chanceOf(row, -1) * gainIfNot;
    gains[row] = ifTreated > ifNot ? gainIfTreated : gainIfNot;
    advantages[row] = ifTreated - ifNot;
    decisions[row] = ifTreated > ifNot ? 1 : -1;
    value += (best[row] = ofLevel.level[row] + Math.max(ifTreated, ifNot)) / rows;
    const effect = ofEffect.level[row] + decisions[row] * ofEffect.effect[row];
    const chance = chanceOf(row, decisions[row]);
    slopes[row] = chance * (tau > 0 ? 2 * normalCdf(effect / tau) - 1 : effect > 0 ? 1 : -1);
    signedSlopes[row] = slopes[row] * decisions[row];
    if (tau > 0) slopeInTau += (chance * 2 * normalDensity(effect / tau)) / rows;
  }

  const levelLoads = loadsOf(ofLevel, trial.first.main[0], decisions);
  const effectLoads = loadsOf(ofEffect, slopes, signedSlopes);
  const perTau = tau > 0 ? slopeInTau / (tau * share) : 0;
  const outcomeLoads = loadsOf(second, levelLoads, combine([effectLoads, ofEffect.residuals], [1, perTau]));
  const influences = zeros(rows);
  for (let row = 0; row < rows; row++) {
    const r = ofEffect.residuals[row];
    const throughFits =
      levelLoads[row] * ofLevel.residuals[row] + effectLoads[row] * r + outcomeLoads[row] * second.residuals[row];
    influences[row] = best[row] - value + throughFits + (perTau * (r * r - (eligible?.[row] ?? 1) * tau * tau)) / 2;
  }
  if (ofEligible) {
    const loads = loadsOf(ofEligible, gains, times(gains, decisions, zeros(rows)));
    for (let row = 0; row < rows; row++) influences[row] += loads[row] * ofEligible.residuals[row];
  }
  const valueSd = Math.sqrt(innerProduct(influences, influences) / rows);
  const parts = { second, ofLevel, ofEffect, ofEligible };
  return { ...parts, effectSd: tau, advantages, empiricalValue: value, influences, valueSd };
}

type Grid = readonly { readonly x: number; readonly y: number; readonly weight: number }[];
const grids = new Map<string, Grid>();

/** Equally spaced points for the mean of a function of two standard normals. A step of 0 drops a direction. */
function gridOf(xStep: number, yStep: number): Grid {
  const known = grids.get(`${xStep},${yStep}`);
  if (known) return known;
  const radius = 5.6;
  const axis = (step: number): number[] =>
    step === 0 ? [0] : Array.from({ length: 2 * Math.round(radius / step) + 1 }, (_, index) => index * step - radius);
  const points = axis(xStep)
    .flatMap((x) => axis(yStep).map((y) => ({ x, y, weight: Math.exp(-(x * x + y * y) / 2) })))
    .filter(({ x, y }) => Math.hypot(x, y) < radius + 1e-9);
  const total = points.reduce((mass, { weight }) => mass + weight, 0);
  const grid = points.map(({ x, y, weight }) => ({ x, y, weight: weight / total }));
  grids.set(`${xStep},${yStep}`, grid);
  return grid;
}

function centred(column: Float64Array): [mean: number, deviations: Float64Array] {
  let mean = 0;
  for (let row = 0; row < column.length; row++) mean += column[row] / column.length;
  return [mean, combine([column], [1], 0, zeros(column.length), -mean)];
}

/**
 * The mean of the best Q₁ when its four indices are normal, with their means and covariances in the sample. A chance of
 * being randomised again cannot be normal, so with one the mean is over the rows.
 */
export function normalAverage({
  ofLevel,
  ofEffect,
  ofEligible,
  effectSd: tau,
  empiricalValue,
}: NormalValueFit): number {
  if (ofEligible) return empiricalValue;
  const [[mean1], [mean2, w2], [mean3, w3], [mean4, w4]] = [
    ofLevel.level,
    ofLevel.effect,
    ofEffect.level,
    ofEffect.effect,
  ].map(centred);
  const covariance = (first: Float64Array, second: Float64Array): number => innerProduct(first, second) / first.length;
  // The Cholesky factor in the order 3, 4, 2, so that W₂ can be averaged in closed form.
  const root = (rest: number, column: Float64Array): number =>
    rest > 1e-12 * covariance(column, column) ? Math.sqrt(rest) : 0;
  const l33 = root(covariance(w3, w3), ofEffect.level);
  const [l43, l23] = [w4, w2].map((w) => (l33 > 0 ? covariance(w, w3) / l33 : 0));
  const l44 = root(covariance(w4, w4) - l43 ** 2, ofEffect.effect);
  const l24 = l44 > 0 ? (covariance(w2, w4) - l23 * l43) / l44 : 0;
  const l22 = root(covariance(w2, w2) - l23 ** 2 - l24 ** 2, ofLevel.effect);

  // When W₂ has little conditional variance, the integrand nearly has a kink and needs a finer grid.
  const step = l33 === 0 || l44 === 0 ? 0.02 : l22 < 0.1 * Math.hypot(l23, l24, l43, l44) ? 0.1 : 0.4;
  let total = mean1;
  for (const { x, y, weight } of gridOf(l33 > 0 ? step : 0, l44 > 0 ? step : 0)) {
    const level = mean3 + l33 * x;
    const effect = mean4 + l43 * x + l44 * y;
    const ifTreated = meanAbsolute(level + effect, tau);
    const ifNot = meanAbsolute(level - effect, tau);
    total +=
      weight * ((ifTreated + ifNot) / 2 + meanAbsolute(mean2 + l23 * x + l24 * y + (ifTreated - ifNot) / 2, l22));
  }
  return total;
}
