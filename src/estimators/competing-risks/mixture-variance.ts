// The mixture's standard errors from its estimating equations, with no refit. This derivation is ours.
// The equations U(θ) = Σ Uᵢ = 0 are those of the hazards, the probit, the first stage and, in clusters, the correlation.
// With A = −∂U/∂θ, a coefficient f(θ) moves by λ′Uᵢ for each person, where A′λ = ∂f/∂θ. Estimating the censoring
// weights adds a martingale to that.
import { quickBivariateNormalCdf } from "../../numerics/bivariate-normal.ts";
import { dot } from "../../numerics/cholesky.ts";
import type { Columns } from "../../numerics/columns/arithmetic.ts";
import { normalCdf, normalDensity } from "../../numerics/distributions.ts";
import { exp } from "../../numerics/exp.ts";
import { solveLinear, transpose } from "../../numerics/matrices.ts";
import { FitError } from "../../study/errors.ts";
import type { MixtureData } from "./mixture-data.ts";
import { highestBaseline, type Mixture } from "./mixture-fit.ts";
import type { Sample } from "./mixture-sample.ts";

export interface FirstStage {
  /** The intercept, the covariates and the instrument. */
  readonly x: Columns;
  readonly residual: Float64Array;
  readonly variance: number;
}

/** Where each part of θ starts. A hazard's slopes and its baseline are for cause 1 and then cause 2. */
class Layout {
  readonly probit = 0;
  readonly first: number;
  readonly correlation: number;
  readonly order: number;

  constructor(
    readonly terms: number,
    private readonly points: number,
    firstTerms: number,
  ) {
    this.first = this.baseline(2);
    this.correlation = this.first + firstTerms;
    this.order = this.correlation + 1;
  }

  slopes(cause: number): number {
    return 1 + (1 + cause) * this.terms;
  }

  baseline(cause: number): number {
    return this.slopes(2) + cause * this.points;
  }
}

class Linearised {
  readonly at: Layout;
  /** A, by rows. */
  private readonly matrix: Float64Array;
  /** By pattern: an intercept and the regressors, and the first stage's. */
  private readonly x: Float64Array[];
  private readonly z: Float64Array[];
  private readonly counts: Float64Array;
  /** For each cause, pattern and grid point: the chance of failing later from that cause. */
  private readonly later: Float64Array[];
  /** By row: whether its cause is 1, or the chance of that. */
  private readonly isFirst: Float64Array;

  constructor(
    private readonly sample: Sample,
    private readonly model: Mixture,
    regressors: Columns,
    private readonly first: FirstStage | undefined,
    private readonly correlation: number,
  ) {
    const { grid, examples, pattern, status } = sample.data;
    this.at = new Layout(regressors.length, grid.length, first?.x.length ?? 0);
    this.matrix = new Float64Array(this.at.order ** 2);
    this.x = Array.from(examples, (row) => Float64Array.of(1, ...regressors.map((column) => column[row])));
    this.z = Array.from(examples, (row) => Float64Array.from(first?.x ?? [], (column) => column[row]));
    this.counts = new Float64Array(examples.length);
    for (const own of pattern) this.counts[own]++;
    this.isFirst = status.map((cause) => Number(cause === 1));
    this.later = [0, 1].map((cause) => this.addHazards(cause));
    this.addProbit();
    this.addCorrelation();
    this.z.forEach((z, own) => this.add(this.at.first, z, this.at.first, z, this.counts[own]));
  }

  /** Adds `weight` × left × right′ to the block of A whose corner is given. */
  private add(row: number, left: ArrayLike<number>, column: number, right: ArrayLike<number>, weight: number): void {
    const { matrix, at } = this;
    for (let j = 0; j < left.length; j++) {
      const [start, scaled] = [(row + j) * at.order + column, weight * left[j]];
      for (let k = 0; k < right.length; k++) matrix[start + k] += scaled * right[k];
    }
  }

  /** For equations that depend on a pattern's probit predictor. The first stage's residual is its last regressor. */
  private throughProbit(row: number, left: ArrayLike<number>, own: number, weight: number): void {
    this.add(row, left, this.at.probit, this.x[own], weight);
    this.add(row, left, this.at.first, this.z[own], -weight * this.model.probit[this.at.terms]);
  }

  /** Likewise for its excess hazard, β′x. */
  private throughExcess(row: number, left: ArrayLike<number>, own: number, cause: number, weight: number): void {
    this.add(row, left, this.at.slopes(cause), this.x[own].subarray(1), weight);
    this.add(row, left, this.at.first, this.z[own], -weight * this.model.slopes[cause][this.at.terms - 1]);
  }

  /** A person adds m(events so far − π + m) at each grid point u to the baseline's equation, and u·x times that to the slopes'. */
  private addHazards(cause: number): Float64Array {
    const { model, at, matrix, counts } = this;
    const { grid } = this.sample.data;
    const later = new Float64Array(counts.length * grid.length);
    const [bySquare, timed, byShare] = [0, 1, 2].map(() => new Float64Array(grid.length));
    counts.forEach((count, own) => {
      const rise = (1 - 2 * cause) * normalDensity(model.predictors[own]);
      let [ofExcess, ofProbit] = [0, 0];
      for (let g = 0; g < grid.length; g++) {
        const survival = model.survival(cause, own, g);
        const m = (later[own * grid.length + g] = model.chances[cause][own] * survival);
        bySquare[g] += count * m * m;
        timed[g] = count * m * m * grid[g];
        byShare[g] = count * m * (1 - survival) * rise;
        ofExcess += timed[g] * grid[g];
        ofProbit += byShare[g] * grid[g];
      }
      const x = this.x[own].subarray(1);
      this.throughExcess(at.baseline(cause), timed, own, cause, 1);
      this.throughProbit(at.baseline(cause), byShare, own, 1);
      this.add(at.slopes(cause), x, at.baseline(cause), timed, 1);
      this.throughExcess(at.slopes(cause), x, own, cause, ofExcess);
      this.throughProbit(at.slopes(cause), x, own, ofProbit);
    });
    bySquare.forEach((square, g) => {
      const row = at.baseline(cause) + g;
      // A baseline at its ceiling is fixed, and has no equation.
      if (model.baselines[cause][g] >= highestBaseline) {
        matrix.fill(0, row * at.order, (row + 1) * at.order)[row * at.order + row] = 1;
        for (let own = 0; own < counts.length; own++) later[own * grid.length + g] = 0;
      } else matrix[row * at.order + row] += square;
    });
    return later;
  }

  /** A person adds x(cause is 1 − π), where a censored one's cause is replaced by its chance. */
  private addProbit(): void {
    const { model, at } = this;
    const { censored, pattern } = this.sample.data;
    this.counts.forEach((count, own) =>
      this.throughProbit(at.probit, this.x[own], own, count * normalDensity(model.predictors[own])),
    );
    for (const { row, until, g, share } of censored) {
      const [own, x] = [pattern[row], this.x[pattern[row]]];
      const [ofFirst, ofSecond] = model.baselines.map(
        (baseline, cause) =>
          (1 - share) * (baseline[g - 1] ?? 0) + share * baseline[g] + until * dot(model.slopes[cause], x, 1),
      );
      const [prior, ratio] = [model.chances[0][own], exp(ofFirst - ofSecond)];
      const total = prior + (1 - prior) * ratio;
      const chance = (this.isFirst[row] = prior / total);
      this.throughProbit(at.probit, x, own, (-normalDensity(model.predictors[own]) * ratio) / total ** 2);
      for (const cause of [0, 1]) {
        const weight = (1 - 2 * cause) * chance * (1 - chance);
        this.throughExcess(at.probit, x, own, cause, weight * until);
        this.add(at.probit, x, at.baseline(cause) + Math.max(0, g - 1), g > 0 ? [1 - share, share] : [share], weight);
      }
    }
  }

  /** A pair that was seen adds (both of cause 1 − the chance of that), weighted for censoring. A correlation of 0 is fixed. */
  private addCorrelation(): void {
    const { model, at, correlation, matrix } = this;
    const corner = at.order ** 2 - 1;
    if (correlation === 0) matrix[corner] = 1;
    const spread = Math.sqrt(1 - correlation ** 2);
    for (const { first, second, seen } of correlation > 0 ? (this.sample.pairs ?? []) : []) {
      let total = 0;
      for (let k = 0; k < seen.length; k += 2)
        total += model.censoringWeights[seen[k]] * model.censoringWeights[seen[k + 1]];
      const [a, b] = [model.predictors[first], model.predictors[second]];
      matrix[corner] += (total * normalDensity(a) * normalDensity((b - correlation * a) / spread)) / spread;
      this.throughProbit(
        at.correlation,
        [1],
        first,
        total * normalDensity(a) * normalCdf((b - correlation * a) / spread),
      );
      this.throughProbit(
        at.correlation,
        [1],
        second,
        total * normalDensity(b) * normalCdf((a - correlation * b) / spread),
      );
    }
  }

  /** λ for each gradient. */
  adjoints(gradients: readonly Float64Array[]): Float64Array[] {
    const { order } = this.at;
    const solved = solveLinear(
      transpose(this.matrix, order),
      transpose(
        gradients.flatMap((each) => [...each]),
        gradients.length,
      ),
      order,
    );
    if (!solved) throw new FitError("The mixture model's equations are singular, so there are no standard errors.");
    return gradients.map((_, k) => Float64Array.from({ length: order }, (_, j) => solved[j * gradients.length + k]));
  }

  /** λ′Uᵢ for each row. */
  influence(λ: Float64Array): Float64Array {
    const { model, at, later, first, correlation } = this;
    const { data, pairs } = this.sample;
    const { grid, pattern, status, cell } = data;
    const [influence, weighted] = [0, 1].map(() => new Float64Array(status.length));
    for (let row = 0; row < status.length; row++) {
      const [own, x] = [pattern[row], this.x[pattern[row]]];
      let total = dot(x, λ, at.probit) * (this.isFirst[row] - model.chances[0][own]);
      for (let cause = 0; cause < 2; cause++) {
        const [slope, share, start] = [
          dot(x.subarray(1), λ, at.slopes(cause)),
          model.chances[cause][own],
          at.baseline(cause),
        ];
        const from = status[row] === cause + 1 ? cell[row] : grid.length;
        for (let g = 0; g < grid.length; g++) {
          const m = later[cause][own * grid.length + g];
          const load = m * (λ[start + g] + grid[g] * slope);
          total -= load * (share - m);
          if (g >= from) weighted[row] += load * model.censoringWeights[row];
        }
      }
      influence[row] = total + weighted[row] + (first ? dot(this.z[own], λ, at.first) * first.residual[row] : 0);
    }
    for (const pairing of correlation > 0 ? (pairs ?? []) : []) {
      const both = quickBivariateNormalCdf(
        model.predictors[pairing.first],
        model.predictors[pairing.second],
        correlation,
      );
      for (let k = 0; k < pairing.seen.length; k += 2) {
        const [i, l] = [pairing.seen[k], pairing.seen[k + 1]];
        const term =
          λ[at.correlation] *
          model.censoringWeights[i] *
          model.censoringWeights[l] *
          (Number(status[i] * status[l] === 1) - both);
        influence[i] += term;
        weighted[i] += term;
        weighted[l] += term;
      }
    }
    addCensoring(data, weighted, influence);
    return influence;
  }
}

/** Adds ∫ Q(t)/Y(t) dMᵢ(t) over censoring, where Q sums the `weighted` terms after t and Y counts those at risk. */
function addCensoring({ strata, status }: MixtureData, weighted: Float64Array, influence: Float64Array): void {
  for (const order of strata) {
    let [after, compensator] = [order.reduce((total, row) => total + weighted[row], 0), 0];
    for (let position = order.length - 1; position >= 0; position--) {
      const row = order[position];
      after -= weighted[row];
      const jump = status[row] === 0 && position > 0 ? after / position : 0;
      compensator += jump / (position + 1);
      influence[row] += jump - compensator;
    }
  }
}

/** Of the treatment's effect on the cause and on the two hazards, in standardised units. `variance` is the clusters'. */
export function mixtureErrors(
  sample: Sample,
  model: Mixture,
  regressors: Columns,
  first?: FirstStage,
  variance = 0,
): number[] {
  const correlation = variance / (1 + variance);
  const equations = new Linearised(sample, model, regressors, first, correlation);
  const { at } = equations;
  const gradients = [0, 1, 2].map(() => new Float64Array(at.order));
  // The probit's coefficient is reported times √(1/(1 − correlation)) / √(1 + α²σ²), with α that of the residual.
  const [α, σ2] = first ? [model.probit[at.terms], first.variance] : [0, 0];
  const rescaling = Math.sqrt((1 + variance) / (1 + α * α * σ2));
  const effect = model.probit[1] * rescaling;
  gradients[0][at.probit + 1] = rescaling;
  gradients[0][at.probit + at.terms] -= (effect * α * σ2) / (1 + α * α * σ2);
  gradients[0][at.correlation] = (effect * (1 + variance)) / 2;
  for (const cause of [0, 1]) gradients[1 + cause][at.slopes(cause)] = 1;
  const bySpread = (-effect * α * α) / 2 / (1 + α * α * σ2) / sample.units.length;
  return equations.adjoints(gradients).map((λ, term) => {
    const byUnit = new Float64Array(sample.units.length);
    equations.influence(λ).forEach((value, row) => {
      byUnit[sample.units[row]] += value + (first && term === 0 ? bySpread * (first.residual[row] ** 2 - σ2) : 0);
    });
    return Math.sqrt(dot(byUnit, byUnit));
  });
}
