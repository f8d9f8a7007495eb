// The covariance Γ of one cluster's cell effects, and what Laplace's approximation needs of it at the weights W.
// Nothing inverts Γ, which may be singular. P is (W⁻¹ + Γ)⁻¹.
import { factorCholesky, fillInverse, solveCholesky } from "../../numerics/cholesky.ts";

/** The slopes of the log likelihood in the two parameters, and their information: first, mixed, second. */
export interface VarianceSums {
  readonly gradient: Float64Array;
  readonly information: Float64Array;
}

/** Every vector is one cluster's, from index 0. */
export interface CellEffects {
  /** Turns to a cluster's `length` cells, whose times start at `first`. */
  select(parameters: Float64Array, time: Int32Array, first: number, length: number): void;
  /** Writes Γx. */
  times(x: Float64Array, into: Float64Array): void;
  /** The methods below are for the weights that were last given here. */
  weigh(weights: Float64Array): void;
  /** Overwrites x with (1 + WΓ)⁻¹x. */
  solve(x: Float64Array): void;
  /** log|1 + ΓW|. */
  logDeterminant(): number;
  /** Writes P, and the diagonal of Γ(1 + WΓ)⁻¹, which is each effect's variance given the data. */
  fillPrecision(precision: Float64Array, spreads: Float64Array): void;
  /** With Γ̇ for each parameter's derivative, adds s′Γ̇r − ½tr(PΓ̇) to its slope, and ½tr(PΓ̇PΓ̇) to the information. */
  addSlopes(precision: Float64Array, s: Float64Array, r: Float64Array, sums: VarianceSums): void;
}

/** Γ = a + b[j = k]. With e = 1/(1 + bW), d = We and κ = a/(1 + aΣd), P = diag(d) − κdd′, so nothing is factorised. */
export class NestedEffects implements CellEffects {
  private a = 0;
  private b = 0;
  private length = 0;
  private kappa = 0;
  private total = 0;
  private readonly e: Float64Array;
  private readonly d: Float64Array;

  constructor(longest: number) {
    this.e = new Float64Array(longest);
    this.d = new Float64Array(longest);
  }

  select(parameters: Float64Array, _: Int32Array, __: number, length: number): void {
    this.a = parameters[0];
    this.b = parameters[1];
    this.length = length;
  }

  times(x: Float64Array, into: Float64Array): void {
    const { a, b, length } = this;
    let total = 0;
    for (let j = 0; j < length; j++) total += x[j];
    for (let j = 0; j < length; j++) into[j] = a * total + b * x[j];
  }

  weigh(weights: Float64Array): void {
    const { a, b, e, d, length } = this;
    let total = 0;
    for (let j = 0; j < length; j++) total += d[j] = weights[j] * (e[j] = 1 / (1 + b * weights[j]));
    this.total = total;
    this.kappa = a / (1 + a * total);
  }

  solve(x: Float64Array): void {
    const { e, d, length } = this;
    let total = 0;
    for (let j = 0; j < length; j++) total += x[j] *= e[j];
    for (let j = 0; j < length; j++) x[j] -= this.kappa * d[j] * total;
  }

  logDeterminant(): number {
    let [logs, product] = [0, 1 + this.a * this.total];
    for (let j = 0; j < this.length; j++) {
      product /= this.e[j];
      if (product > 1e200) [logs, product] = [logs + Math.log(product), 1];
    }
    return logs + Math.log(product);
  }

  fillPrecision(precision: Float64Array, spreads: Float64Array): void {
    const { b, e, d, kappa, length } = this;
    for (let j = 0; j < length; j++) {
      for (let k = 0; k < length; k++) precision[j * length + k] = -kappa * d[j] * d[k];
      precision[j * length + j] += d[j];
      spreads[j] = b * e[j] + kappa * e[j] * e[j];
    }
  }

  addSlopes(precision: Float64Array, s: Float64Array, r: Float64Array, { gradient, information }: VarianceSums): void {
    const { length } = this;
    let ofS = 0;
    let ofR = 0;
    let whole = 0;
    for (let j = 0; j < length; j++) {
      let row = 0;
      let squares = 0;
      for (let at = j * length; at < (j + 1) * length; at++) {
        row += precision[at];
        squares += precision[at] * precision[at];
      }
      whole += row;
      ofS += s[j];
      ofR += r[j];
      gradient[1] += s[j] * r[j] - precision[j * length + j] / 2;
      information[1] += (row * row) / 2;
      information[2] += squares / 2;
    }
    gradient[0] += ofS * ofR - whole / 2;
    information[0] += (whole * whole) / 2;
  }
}

/** Γ = a × ρ to the power of the lag. With R = √W, it factorises B = 1 + RΓR, and P = RB⁻¹R. */
export class DecayingEffects implements CellEffects {
  private length = 0;
  private readonly covariance: Float64Array;
  private readonly derivatives: readonly Float64Array[];
  /** P times each derivative. */
  private readonly products: readonly Float64Array[];
  private readonly factor: Float64Array;
  private readonly roots: Float64Array;

  constructor(longest: number) {
    const square = (): Float64Array => new Float64Array(longest * longest);
    [this.covariance, this.factor] = [square(), square()];
    this.derivatives = [square(), square()];
    this.products = [square(), square()];
    this.roots = new Float64Array(longest);
  }

  select(parameters: Float64Array, time: Int32Array, first: number, length: number): void {
    const [a, decay] = [parameters[0], parameters[1]];
    const { covariance } = this;
    const [byVariance, byDecay] = this.derivatives;
    this.length = length;
    for (let j = 0; j < length; j++) {
      // The power of the decay and its derivative are built up one lag at a time.
      for (let k = j, lag = 0, power = 1, slope = 0; k < length; k++) {
        for (; lag < time[first + k] - time[first + j]; lag++, power *= decay) slope = slope * decay + power;
        covariance[j * length + k] = covariance[k * length + j] = a * power;
        byVariance[j * length + k] = byVariance[k * length + j] = power;
        byDecay[j * length + k] = byDecay[k * length + j] = a * slope;
      }
    }
  }

  times(x: Float64Array, into: Float64Array): void {
    const { covariance, length } = this;
    for (let j = 0; j < length; j++) {
      let total = 0;
      for (let k = 0; k < length; k++) total += covariance[j * length + k] * x[k];
      into[j] = total;
    }
  }

  weigh(weights: Float64Array): void {
    const { covariance, factor, roots, length } = this;
    for (let j = 0; j < length; j++) {
      roots[j] = Math.sqrt(weights[j]);
      for (let k = 0; k <= j; k++) factor[j * length + k] = roots[j] * roots[k] * covariance[j * length + k];
      factor[j * length + j]++;
    }
    if (!factorCholesky(factor, length)) factor.fill(NaN);
  }

  solve(x: Float64Array): void {
    const { roots, length } = this;
    for (let j = 0; j < length; j++) x[j] /= roots[j];
    solveCholesky(this.factor, length, x);
    for (let j = 0; j < length; j++) x[j] *= roots[j];
  }

  logDeterminant(): number {
    let total = 0;
    for (let j = 0; j < this.length; j++) total += 2 * Math.log(this.factor[j * this.length + j]);
    return total;
  }

  fillPrecision(precision: Float64Array, spreads: Float64Array): void {
    const { roots, length } = this;
    fillInverse(this.factor, length, precision);
    for (let j = 0; j < length; j++) {
      spreads[j] = (1 - precision[j * length + j]) / roots[j] ** 2;
      for (let k = 0; k < length; k++) precision[j * length + k] *= roots[j] * roots[k];
    }
  }

  addSlopes(precision: Float64Array, s: Float64Array, r: Float64Array, { gradient, information }: VarianceSums): void {
    const { derivatives, products, length } = this;
    for (let parameter = 0; parameter < 2; parameter++) {
      const [derivative, product] = [derivatives[parameter], products[parameter]];
      for (let j = 0; j < length; j++) {
        for (let k = 0; k < length; k++) {
          let total = 0;
          for (let l = 0; l < length; l++) total += precision[j * length + l] * derivative[k * length + l];
          product[j * length + k] = total;
          gradient[parameter] += s[j] * derivative[j * length + k] * r[k];
        }
        gradient[parameter] -= product[j * length + j] / 2;
      }
    }
    const [first, second] = products;
    for (let j = 0; j < length; j++) {
      for (let k = 0; k < length; k++) {
        information[0] += (first[j * length + k] * first[k * length + j]) / 2;
        information[1] += (first[j * length + k] * second[k * length + j]) / 2;
        information[2] += (second[j * length + k] * second[k * length + j]) / 2;
      }
    }
  }
}
