// One variance for every SMART. For N units, cells c with means m and variances v, and regimes d and e with means μ,
//
//   S_de = Σ_c P(c) W² I_d I_e [v_c + (m_c − μ_d)(m_c − μ_e)],   N·Cov(θ) = L S L′,   L = X(X′GX)⁻¹X′,
//
// where θ is the fit of the mean model X to μ, and G is 1, or p(1 − p) on the logit scale.
import { comparedCells, comparedResponse, contrastOf } from "../../../src/estimators/smart/aims.ts";
import { structureOf } from "../../../src/estimators/smart/structure.ts";
import { expit, logit } from "../../../src/models/glm/links.ts";
import { dot, factorCholesky, solveCholesky } from "../../../src/numerics/cholesky.ts";
import { sumOf } from "../../../src/numerics/sums.ts";
import { cellChance, regimeMeans, weightedMoment, type SmartPlan } from "./plan.ts";
import type { Scale } from "./study.ts";

type Numbers = readonly number[];

/** An effect, and its variance times the number of units analysed. */
export interface Signal {
  readonly effect: number;
  readonly variance: number;
}

/** For each cell: the mean of the outcome, and the variance of one unit's mean. */
export interface CellMoments {
  readonly means: Numbers;
  readonly variances: Numbers;
}

export const bernoulliVariance = (risk: number): number => risk * (1 - risk);

/** L times a vector. Unless an arm randomises both groups, X is square and L is 1/G. */
function timesL(plan: SmartPlan, g: Numbers, vector: Numbers): number[] {
  const { regimes, termNames } = structureOf(plan);
  const order = termNames.length;
  if (regimes.length === order) return vector.map((value, d) => value / g[d]);
  const [normal, solution] = [new Float64Array(order * order), new Float64Array(order)];
  regimes.forEach(({ terms }, d) =>
    terms.forEach((x, j) => {
      solution[j] += x * vector[d];
      for (let k = 0; k <= j; k++) normal[j * order + k] += g[d] * x * terms[k];
    }),
  );
  factorCholesky(normal, order);
  solveCholesky(normal, order, solution);
  return regimes.map(({ terms }) => dot(terms, solution));
}

/** θ and G. The means are additive within an arm, but their logits need not be, and are fitted by Newton's method. */
function fitted(plan: SmartPlan, mu: Numbers, scale: Scale): { theta: Numbers; g: Numbers } {
  const ones = mu.map(() => 1);
  if (scale === "identity") return { theta: mu, g: ones };
  let theta = timesL(plan, ones, mu.map(logit));
  for (let iteration = 0; ; iteration++) {
    const g = theta.map((each) => bernoulliVariance(expit(each)));
    const misfit = mu.map((mean, d) => mean - expit(theta[d]));
    const step = timesL(plan, g, misfit);
    if (iteration === 25 || !step.some((move) => Math.abs(move) > 1e-10)) return { theta, g };
    theta = theta.map((each, d) => each + step[d]);
  }
}

export interface Contrasts {
  /** c′θ for each contrast c. */
  readonly values: number[];
  /** Lc: how far each regime's mean moves the estimate. */
  readonly loadings: number[][];
  /** c′LSL′c, for each pair. */
  readonly covariance: number[][];
}

export function contrastsOf(
  plan: SmartPlan,
  { means, variances }: CellMoments,
  contrasts: readonly Numbers[],
  scale: Scale,
): Contrasts {
  const [{ regimes }, mu] = [structureOf(plan), regimeMeans(plan, means)];
  const { theta, g } = fitted(plan, mu, scale);
  const loadings = contrasts.map((contrast) => timesL(plan, g, contrast));
  // S factors, so each contrast needs only two sums for each cell.
  const sums = loadings.map((loading) => {
    const [level, offset] = [means.map(() => 0), means.map(() => 0)];
    regimes.forEach(({ cells }, d) => {
      for (const cell of cells) {
        level[cell] += loading[d];
        offset[cell] += loading[d] * (means[cell] - mu[d]);
      }
    });
    return { level, offset };
  });
  const covariance = sums.map((a) =>
    sums.map((b) => weightedMoment(plan, (c) => a.level[c] * b.level[c] * variances[c] + a.offset[c] * b.offset[c])),
  );
  return { values: contrasts.map((contrast) => dot(contrast, theta)), loadings, covariance };
}

/** Each arm that offers both options is a two-arm trial. They are pooled by h = n₁n₂/(n₁ + n₂), as the analysis does. */
function secondStageSignal(plan: SmartPlan, { means, variances }: CellMoments, scale: Scale): Signal {
  const { cells } = structureOf(plan);
  let [weights, effect, variance] = [0, 0, 0];
  for (const pair of comparedCells(plan)) {
    const g = pair.map((c) => (scale === "logit" ? bernoulliVariance(means[c]) : 1));
    const n = pair.map((c, j) => cellChance(plan, cells[c]) * g[j]);
    if (n[0] === 0) continue;
    const [first, second] = pair.map((c) => (scale === "logit" ? logit(means[c]) : means[c]));
    const h = (n[0] * n[1]) / (n[0] + n[1]);
    weights += h;
    effect += h * (first - second);
    variance += h * h * sumOf(pair, (c, j) => variances[c] / (n[j] * g[j]));
  }
  return { effect: effect / weights, variance: variance / weights ** 2 };
}

/** For the aim's own effect. */
export function effectSignal(plan: SmartPlan, moments: CellMoments, scale: Scale = "identity"): Signal {
  if (comparedResponse(plan) !== undefined) return secondStageSignal(plan, moments, scale);
  const { values, covariance } = contrastsOf(plan, moments, [contrastOf(plan)], scale);
  return { effect: values[0], variance: covariance[0][0] };
}

/** The effect that the aim estimates, given the mean of every cell. */
export const trueEffect = (plan: SmartPlan, means: Numbers, scale?: Scale): number =>
  effectSignal(plan, { means, variances: means }, scale).effect;

/** F: the number of units times the effect's variance, over the variance of one unit's mean. */
export function smartFactor(plan: SmartPlan): number {
  const { cells } = structureOf(plan);
  return effectSignal(plan, { means: cells.map(() => 0), variances: cells.map(() => 1) }).variance;
}
