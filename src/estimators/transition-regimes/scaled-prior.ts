// Our prior for a transition: one Gaussian process that all components share, on a scale that the data choose.
// The paper's kernel has a variance of 1 in log time whatever the data, and mean time is exp(mean + variance/2).
import type { CensoredSample } from "../../models/survival/censored-normal.ts";
import { dot, factorCholesky } from "../../numerics/cholesky.ts";
import { logDeterminant, solveLower } from "../../numerics/triangular.ts";
import type { Stream } from "../../random/stream.ts";
import { Chain, empiricalPrior, Process, type Kernel, type Prior, type Regression } from "./ddp-gp.ts";

/** The trend's amplitude over the residual variance, and its decay. The first is all but a straight line. */
const candidates = [[0.001, 0.1], ...[0.3, 2, 12].flatMap((ratio) => [0.02, 0.1, 0.4].map((decay) => [ratio, decay]))];

/** In units of the residual variance: how far a component's level, and its own curve, may lie from the trend. */
const [levelVariance, curveVariance, nugget] = [1, 0.05, 0.002];

/** The coefficients' prior is worth about one patient, so that centring it on the data does not count them twice. */
const trendPrior = (fitted: Prior, rows: number, kernel: Kernel): Prior => ({
  ...fitted,
  variances: fitted.variances.map((variance) => rows * variance),
  kernel,
});

const kernelOf = ([ratio, decay]: readonly number[], variance: number): Kernel => ({
  amplitude: ratio * variance,
  decay,
  nugget: nugget * variance,
});

/** The log marginal likelihood of complete log times, with the residual variance at its best, and that variance. */
function evidenceFor(
  sample: CensoredSample,
  fitted: Prior,
  candidate: readonly number[],
  y: Float64Array,
): [number, number] {
  const [rows, unit] = [y.length, fitted.rate / fitted.shape];
  const { covariance, mean } = new Process(sample, trendPrior(fitted, rows, kernelOf(candidate, unit)));
  for (let row = 0; row < rows; row++) covariance[row * rows + row] += unit;
  factorCholesky(covariance, rows);
  const residuals = y.map((value, row) => value - mean[row]);
  solveLower(covariance, rows, residuals);
  const scale = dot(residuals, residuals) / (rows - fitted.variances.length);
  return [-((rows - fitted.variances.length) * Math.log(scale) + logDeterminant(covariance, rows)) / 2, scale * unit];
}

/** Chooses the kernel by stochastic EM: censored times are imputed under one, and the likeliest is taken for the next. */
export function scaledRegression(sample: CensoredSample, stream: Stream): Regression {
  const fitted = empiricalPrior(sample);
  const regressionAt = (candidate: readonly number[], variance: number): Required<Regression> => ({
    trend: new Process(sample, trendPrior(fitted, sample.y.length, kernelOf(candidate, variance))),
    process: new Process(sample, {
      coefficients: fitted.coefficients.map(() => 0),
      variances: fitted.variances.map((_, j) => (j === 0 ? levelVariance * variance : 0)),
      shape: 1,
      rate: variance,
      kernel: kernelOf([curveVariance, 0.4], variance),
    }),
  });
  const isCensored = sample.seen.includes(0);
  let regression = regressionAt([2, 0.1], fitted.rate / fitted.shape);
  for (let round = 0; round < (isCensored ? 3 : 1); round++) {
    const chain = new Chain(regression.process, 1, stream, regression.trend);
    for (let sweep = 0; isCensored && sweep < 6; sweep++) chain.sweep();
    const scored = candidates.map((candidate) => ({
      candidate,
      found: evidenceFor(sample, fitted, candidate, chain.y),
    }));
    const { candidate, found } = scored.reduce((best, each) => (each.found[0] > best.found[0] ? each : best));
    regression = regressionAt(candidate, found[1]);
  }
  return regression;
}
