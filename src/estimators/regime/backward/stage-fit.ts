// One stage of Q-learning, G-estimation or dWOLS: the solution of Z′(y − Xθ) = 0.
import { families } from "../../../models/glm/families.ts";
import { fitGlm } from "../../../models/glm/glm.ts";
import { ColumnRegression } from "../../../models/linear/least-squares.ts";
import { dot } from "../../../numerics/cholesky.ts";
import { combine, innerProduct, times, type Columns } from "../../../numerics/columns/arithmetic.ts";
import { zeros, type Blank } from "../../../numerics/columns/zeros.ts";
import { invert } from "../../../numerics/matrices.ts";
import { FitError } from "../../../study/errors.ts";
import { Propensity } from "../propensity.ts";
import { designOf, singularTerm, type StageData } from "../staged-data.ts";

export type Equations = "q-learning" | "g-estimation" | "dwols";
export type FamilyName = "gaussian" | keyof typeof families;

/** It can be refitted with other weights, without allocating unless it has a GLM or a matrix that is not symmetric. */
export class StageFit {
  /** β, then ψ. */
  readonly coefficients: Float64Array;
  /** For each row: main′β, contrast′ψ and the residual. */
  readonly level: Float64Array;
  readonly effect: Float64Array;
  readonly residuals: Float64Array;
  private readonly design: Columns;
  private readonly instruments: Columns;
  private readonly regression: ColumnRegression;
  private readonly scratch: Float64Array;
  private readonly gradient: Float64Array;
  /** Of Z′X, for G-estimation. */
  private inverse: Float64Array | undefined;
  /** dWOLS's weights. Its instruments are the design times these. */
  private balance: Float64Array | undefined;
  private chances: Propensity | undefined;
  private pretest: { readonly loads: Columns; readonly variances: Float64Array } | undefined;

  constructor(
    readonly data: StageData,
    private readonly equations: Equations,
    private readonly family: FamilyName = "gaussian",
    private readonly blank: Blank = zeros,
  ) {
    const rows = data.eligible.length;
    this.design = designOf(data, blank);
    this.instruments = this.design.map((column, j) =>
      equations === "g-estimation" && j >= data.main.length ? blank(rows) : column,
    );
    this.regression = new ColumnRegression(this.design, singularTerm(data.stage, data.index));
    this.coefficients = this.regression.coefficients;
    [this.level, this.effect, this.residuals, this.scratch] = [blank(rows), blank(rows), blank(rows), blank(rows)];
    this.gradient = new Float64Array(this.design.length);
  }

  get propensity(): Propensity {
    return (this.chances ??= new Propensity(this.data, this.blank));
  }

  fit(y: Float64Array, weights?: Float64Array): void {
    const { level, effect, residuals, coefficients, family } = this;
    const { main, contrast, eligible, treatment } = this.data;
    if (family !== "gaussian") this.fitGeneralised(y, family, weights);
    else if (this.equations === "dwols") this.fitBalanced(y, weights);
    else if (this.equations === "g-estimation") this.fitCentred(y, weights);
    else this.regression.weigh(weights).fit(y);

    combine(main, coefficients, 0, level);
    combine(contrast, coefficients, main.length, effect);
    if (family === "gaussian") combine([times(treatment, effect, residuals), level, y], [-1, -1, 1], 0, residuals);
    else {
      const { mean } = families[family];
      for (let row = 0; row < y.length; row++)
        residuals[row] = y[row] - mean(level[row] + treatment[row] * effect[row]);
    }
    times(residuals, eligible, residuals);
  }

  /** Each row's Z′(X′Z)⁻¹g: the derivative of g′θ in its outcome. The gradient g is overwritten. */
  loads(gradient: Float64Array, into: Float64Array): Float64Array {
    const { inverse, balance } = this;
    if (!inverse) {
      combine(this.instruments, this.regression.solve(gradient), 0, into);
      if (balance) times(into, balance, into);
      return into;
    }
    return combine(
      this.instruments,
      gradient.map((_, j) => dot(gradient, inverse, j * gradient.length)),
      0,
      into,
    );
  }

  /**
   * The sandwich variance of each row's contrast′ψ, times n/(n − p), taking this stage's outcome as data.
   * `spread` is the sum of squares within each row, where a row stands for several people.
   */
  contrastVariances(weights?: Float64Array, spread?: Float64Array): Float64Array {
    const { residuals, gradient, scratch } = this;
    const { main, contrast, eligible } = this.data;
    const { loads, variances } = (this.pretest ??= {
      loads: contrast.map(() => eligible.slice()),
      variances: eligible.slice(),
    });
    for (let j = 0; j < contrast.length; j++) {
      gradient.fill(0)[main.length + j] = 1;
      this.loads(gradient, loads[j]);
    }
    for (let row = 0; row < scratch.length; row++) {
      scratch[row] = (weights ? weights[row] : 1) * residuals[row] ** 2 + (spread ? spread[row] : 0);
    }
    const count = innerProduct(eligible, eligible, weights);
    const inflation = count / Math.max(1, count - gradient.length);
    variances.fill(0);
    for (let j = 0; j < contrast.length; j++) {
      for (let k = 0; k <= j; k++) {
        const covariance = (j === k ? 1 : 2) * inflation * innerProduct(loads[j], loads[k], scratch);
        for (let row = 0; row < variances.length; row++)
          variances[row] += covariance * contrast[j][row] * contrast[k][row];
      }
    }
    return variances;
  }

  private fitGeneralised(y: Float64Array, name: keyof typeof families, weights?: Float64Array): void {
    const family = families[name];
    this.regression.weigh(weights);
    const { coefficients, means } = fitGlm(this.design, y, family, weights);
    this.regression.weigh(means.map((mean, row) => family.variance(mean) * (weights ? weights[row] : 1)));
    this.coefficients.set(coefficients);
  }

  /** dWOLS weighs each row by the chance of the treatment that it did not receive. */
  private fitBalanced(y: Float64Array, weights?: Float64Array): void {
    const { eligible, treatment } = this.data;
    const balance = this.propensity.fit(weights, (this.balance ??= this.blank(y.length)));
    combine([eligible, treatment, times(treatment, balance, balance)], [0.5, 0.5, -1], 0, balance);
    this.regression.weigh(weights ? times(balance, weights, this.residuals) : balance).fit(y);
  }

  /** G-estimation centres the treatment on its expectation. */
  private fitCentred(y: Float64Array, weights?: Float64Array): void {
    const { design, instruments, data } = this;
    const order = design.length;
    // This factorisation serves only to name a singular term in the error.
    this.regression.weigh(weights);
    const chances = this.propensity.fit(weights, this.scratch);
    data.contrast.forEach((column, j) => {
      const instrument = instruments[data.main.length + j];
      for (let row = 0; row < y.length; row++)
        instrument[row] = (data.treatment[row] - 2 * chances[row] + 1) * column[row];
    });
    const transposed = new Float64Array(order * order).map((_, entry) =>
      innerProduct(design[Math.floor(entry / order)], instruments[entry % order], weights),
    );
    const inverse = (this.inverse = invert(transposed, order));
    if (!inverse) throw new FitError(`The estimating equations of stage ${data.index + 1} are singular.`);
    this.coefficients.fill(0);
    instruments.forEach((instrument, j) => {
      const moment = innerProduct(instrument, y, weights);
      for (let k = 0; k < order; k++) this.coefficients[k] += inverse[j * order + k] * moment;
    });
  }
}
