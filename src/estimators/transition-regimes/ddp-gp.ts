// The dependent Dirichlet process with Gaussian process means of Xu et al. (2016), by blocked Gibbs sampling.
import { fitCensoredNormal, type CensoredSample } from "../../models/survival/censored-normal.ts";
import { linearPredictor } from "../../models/linear/least-squares.ts";
import { dot, factorCholesky, solveCholesky } from "../../numerics/cholesky.ts";
import { exp } from "../../numerics/exp.ts";
import { logNormalDensity, logNormalTail } from "../../numerics/normal-tail.ts";
import { solveLower } from "../../numerics/triangular.ts";
import type { Stream } from "../../random/stream.ts";
import { FitError } from "../../study/errors.ts";

/** The covariance amplitude × exp(−decay × distance²), with a nugget on its diagonal. */
export interface Kernel {
  readonly amplitude: number;
  readonly decay: number;
  readonly nugget: number;
}

const publishedKernel: Kernel = { amplitude: 1, decay: 1, nugget: 0.01 };

export interface Prior {
  /** The means and variances of each component's regression coefficients. */
  readonly coefficients: Float64Array;
  readonly variances: Float64Array;
  /** Of the gamma prior on σ⁻². */
  readonly shape: number;
  readonly rate: number;
  /** The default is the paper's. */
  readonly kernel?: Kernel;
}

/** Centred on a lognormal fit, with a variance of 1 for σ⁻². */
export function empiricalPrior(sample: CensoredSample): Prior {
  const { coefficients, variances, scale } = fitCensoredNormal(sample);
  return { coefficients, variances, shape: scale ** -4, rate: scale ** -2 };
}

/** What predicting the process at a new point needs from the data's points. It is the same for every component and draw. */
export interface Site {
  readonly priorMean: number;
  /** L⁻¹k*, where LL′ = K. */
  readonly loadings: Float64Array;
  readonly variance: number;
}

/** One component's Gaussian process at the data's points, with its coefficients integrated out. */
export class Process {
  readonly mean: Float64Array;
  /** K, and its Cholesky factor. */
  readonly covariance: Float64Array;
  readonly factor: Float64Array;
  private readonly kernel: Kernel;

  constructor(
    readonly sample: CensoredSample,
    readonly prior: Prior = empiricalPrior(sample),
  ) {
    const { rows, columns, values } = sample.x;
    this.kernel = prior.kernel ?? publishedKernel;
    this.mean = linearPredictor(sample.x, prior.coefficients);
    this.covariance = new Float64Array(rows * rows);
    for (let row = 0; row < rows; row++) {
      this.covariance.set(this.covariancesWith(values.subarray(row * columns, (row + 1) * columns)), row * rows);
      this.covariance[row * rows + row] += this.kernel.nugget;
    }
    this.factor = this.covariance.slice();
    if (!factorCholesky(this.factor, rows)) throw new FitError("The prior's covariance is singular.");
  }

  siteAt(point: Float64Array): Site {
    const { coefficients, variances } = this.prior;
    const loadings = this.covariancesWith(point);
    solveLower(this.factor, loadings.length, loadings);
    const own = variances.reduce(
      (total, variance, j) => total + variance * point[j] ** 2,
      this.kernel.amplitude + this.kernel.nugget,
    );
    return { priorMean: dot(coefficients, point), loadings, variance: Math.max(0, own - dot(loadings, loadings)) };
  }

  /** A weighted sum of the process at several points, as one site. Its variance allows for their covariances. */
  siteOfSum(points: readonly Float64Array[], weights: readonly number[]): Site {
    const loadings = new Float64Array(this.mean.length);
    let [priorMean, own] = [0, 0];
    points.forEach((point, at) => {
      priorMean += weights[at] * dot(this.prior.coefficients, point);
      this.covariancesWith(point).forEach((value, row) => (loadings[row] += weights[at] * value));
      own += weights[at] ** 2 * this.kernel.nugget;
      points.forEach((other, k) => (own += weights[at] * weights[k] * this.between(point, other, 0)));
    });
    solveLower(this.factor, loadings.length, loadings);
    return { priorMean, loadings, variance: Math.max(0, own - dot(loadings, loadings)) };
  }

  /** The second point is in `values`, from `start`. */
  private between(point: Float64Array, values: Float64Array, start: number): number {
    const { variances } = this.prior;
    let [distance, linear] = [0, 0];
    for (let j = 0; j < point.length; j++) {
      const value = values[start + j];
      distance += (value - point[j]) ** 2;
      linear += variances[j] * value * point[j];
    }
    return this.kernel.amplitude * exp(-this.kernel.decay * distance) + linear;
  }

  private covariancesWith(point: Float64Array): Float64Array {
    const { rows, columns, values } = this.sample.x;
    const covariances = new Float64Array(rows);
    for (let row = 0; row < rows; row++) covariances[row] = this.between(point, values, row * columns);
    return covariances;
  }
}

/** One regression's prior: each component's process, about a trend that they all share, if there is one. */
export interface Regression {
  readonly process: Process;
  readonly trend?: Process;
}

/** One posterior draw of the mixture. */
export interface Mixture {
  readonly weights: Float64Array;
  readonly sd: number;
  /** The mean of one component's process at a site. */
  meanAt(site: Site, component: number): number;
  /** The mean of the shared trend at one of its own sites. */
  trendAt(site: Site): number;
}

/** A standard normal above a bound. In the tail, by rejection from an exponential. */
function normalAbove(bound: number, stream: Stream): number {
  const rate = (bound + Math.sqrt(bound * bound + 4)) / 2;
  for (;;) {
    const z = bound < 0 ? stream.normal() : bound + stream.exponential() / rate;
    if (bound < 0 ? z > bound : 2 * stream.exponential() > (z - rate) ** 2) return z;
  }
}

/** In logs, since with a shape far below 1 the draw underflows. */
const logGammaDraw = (shape: number, stream: Stream): number =>
  Math.log(stream.gamma(shape + 1)) - stream.exponential() / shape;

export function drawIndex(weights: Float64Array, total: number, stream: Stream): number {
  let index = 0;
  for (let rest = total * stream.uniform() - weights[0]; rest > 0 && index + 1 < weights.length;)
    rest -= weights[++index];
  return index;
}

export class Chain {
  concentration = 1;
  private sd: number;
  private readonly means: Float64Array[];
  private readonly logWeights: Float64Array;
  private readonly members: number[][];
  /** The log times, with the censored ones imputed. */
  readonly y: Float64Array;
  /** The shared trend at the data's points, or 0. */
  private readonly level: Float64Array;
  /** What a process that is being drawn has to explain. */
  private readonly rest: Float64Array;
  private readonly work: Float64Array;
  private readonly block: Float64Array;

  /** It starts with everyone in the first component. */
  constructor(
    private readonly process: Process,
    components: number,
    private readonly stream: Stream,
    private readonly trend?: Process,
  ) {
    const { sample, prior, mean } = process;
    this.sd = Math.sqrt(prior.rate / prior.shape);
    this.means = Array.from({ length: components }, () => mean.slice());
    this.members = this.means.map(() => []);
    this.logWeights = new Float64Array(components).fill(-Infinity).with(0, 0);
    this.y = sample.y.slice();
    this.level = trend?.mean.slice() ?? new Float64Array(mean.length);
    this.rest = new Float64Array(mean.length);
    this.work = new Float64Array(mean.length);
    this.block = new Float64Array(mean.length ** 2);
  }

  sweep(): void {
    const { process, trend, means, members, level, rest, y } = this;
    this.drawLabels();
    if (trend) {
      members.forEach((rows, h) => rows.forEach((row) => (rest[row] = y[row] - means[h][row])));
      this.drawMean(trend, level, [...y.keys()]);
    }
    for (let row = 0; row < y.length; row++) rest[row] = y[row] - level[row];
    means.forEach((mean, component) => this.drawMean(process, mean, members[component]));
    this.drawWeights();
    this.drawSd();
  }

  get mixture(): Mixture {
    const whiten = ({ factor, mean: priorMean }: Process, mean: Float64Array): Float64Array => {
      const deviation = mean.map((value, row) => value - priorMean[row]);
      solveLower(factor, deviation.length, deviation);
      return deviation;
    };
    const whitened = this.means.map((mean) => whiten(this.process, mean));
    const ofTrend = this.trend && whiten(this.trend, this.level);
    return {
      weights: this.logWeights.map(Math.exp),
      sd: this.sd,
      meanAt: (site, component) => site.priorMean + dot(site.loadings, whitened[component]),
      trendAt: (site) => (ofTrend ? site.priorMean + dot(site.loadings, ofTrend) : 0),
    };
  }

  /** Whether the last component has members, which is a sign that there are too few. */
  get isFull(): boolean {
    return this.members[this.members.length - 1].length > 0.02 * this.y.length;
  }

  /** A censored time is integrated out of its label's draw, and then imputed. */
  private drawLabels(): void {
    const { means, level, logWeights, members, sd, stream } = this;
    const { y, seen } = this.process.sample;
    const chances = new Float64Array(means.length);
    for (const list of members) list.length = 0;
    for (let row = 0; row < y.length; row++) {
      let [largest, total] = [-Infinity, 0];
      for (let h = 0; h < chances.length; h++) {
        const z = (y[row] - level[row] - means[h][row]) / sd;
        chances[h] = logWeights[h] + (seen[row] === 1 ? logNormalDensity(z) : logNormalTail(z));
        if (chances[h] > largest) largest = chances[h];
      }
      for (let h = 0; h < chances.length; h++) total += chances[h] = exp(chances[h] - largest);
      const label = drawIndex(chances, total, stream);
      members[label].push(row);
      const mean = level[row] + means[label][row];
      if (seen[row] === 0) this.y[row] = mean + sd * normalAbove((y[row] - mean) / sd, stream);
    }
  }

  /** A draw from the prior, moved to the posterior by kriging its errors at the members. */
  private drawMean(process: Process, mean: Float64Array, members: readonly number[]): void {
    const { work, block, stream, sd, rest } = this;
    const { factor, covariance, mean: priorMean } = process;
    const [rows, size] = [mean.length, members.length];
    for (let row = 0; row < rows; row++) {
      work[row] = stream.normal();
      let value = priorMean[row];
      for (let k = 0; k <= row; k++) value += factor[row * rows + k] * work[k];
      mean[row] = value;
    }
    for (let j = 0; j < size; j++) {
      const row = members[j];
      for (let k = 0; k <= j; k++) block[j * size + k] = covariance[row * rows + members[k]];
      block[j * size + j] += sd * sd;
      work[j] = rest[row] - mean[row] - sd * stream.normal();
    }
    if (!factorCholesky(block, size)) throw new FitError("The sampler met a singular covariance.");
    solveCholesky(block, size, work);
    for (let j = 0; j < size; j++) {
      const [start, pull] = [members[j] * rows, work[j]];
      for (let row = 0; row < rows; row++) mean[row] += covariance[start + row] * pull;
    }
  }

  private drawWeights(): void {
    const { logWeights, members, stream } = this;
    const last = members.length - 1;
    let [later, logRest] = [this.y.length, 0];
    for (let h = 0; h < last; h++) {
      later -= members[h].length;
      const [taken, left] = [
        logGammaDraw(1 + members[h].length, stream),
        logGammaDraw(this.concentration + later, stream),
      ];
      const logTotal = Math.max(taken, left) + Math.log1p(Math.exp(-Math.abs(taken - left)));
      logWeights[h] = logRest + taken - logTotal;
      logRest += left - logTotal;
    }
    logWeights[last] = logRest;
    this.concentration = stream.gamma(members.length) / (1 - logRest);
  }

  private drawSd(): void {
    const { members, means, level, y, stream } = this;
    const { shape, rate } = this.process.prior;
    let squares = 0;
    members.forEach((rows, h) => rows.forEach((row) => (squares += (y[row] - level[row] - means[h][row]) ** 2)));
    this.sd = Math.sqrt((rate + squares / 2) / stream.gamma(shape + y.length / 2));
  }
}
