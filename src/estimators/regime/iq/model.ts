// IQ-learning's model of how the second stage's main effect m and contrast c are distributed, given the first stage.
import { ColumnRegression } from "../../../models/linear/least-squares.ts";
import { quickBivariateNormalCdf } from "../../../numerics/bivariate-normal.ts";
import { combine, exponentials, innerProduct, times, type Columns } from "../../../numerics/columns/arithmetic.ts";
import { zeros } from "../../../numerics/columns/zeros.ts";
import { normalCdf } from "../../../numerics/distributions.ts";
import { meanAbsolute } from "../../../numerics/folded-normal.ts";
import { spreadOf } from "../../../numerics/standardise.ts";

/** The mean and the log variance of m or c, each linear in the first stage's design. */
export interface LocationScale {
  readonly mean: Float64Array;
  /** Absent where the first stage determines the variable, so that its conditional variance is 0. */
  readonly logVariance?: Float64Array;
  readonly standardised: Float64Array;
}

export function fitLocationScale(
  regression: ColumnRegression,
  values: Float64Array,
  isConstant: boolean,
): LocationScale {
  const { columns } = regression;
  const mean = regression.fit(values).slice();
  const standardised = combine(columns, mean);
  for (let row = 0; row < values.length; row++) standardised[row] = values[row] - standardised[row];
  const squares = innerProduct(standardised, standardised);
  if (squares <= 1e-20 * innerProduct(values, values)) return { mean, standardised: standardised.fill(0) };
  const logVariance = new Float64Array(mean.length);
  if (!isConstant) {
    const logs = zeros(values.length);
    // A residual of exactly 0 has no log.
    const floor = (1e-20 * squares) / values.length;
    for (let row = 0; row < logs.length; row++) logs[row] = Math.log(Math.max(floor, standardised[row] ** 2));
    logVariance.set(regression.fit(logs));
    combine(columns, logVariance, 0, logs);
    times(standardised, exponentials(logs, -1 / 2, logs), standardised);
  }
  const { sd } = spreadOf(standardised);
  logVariance[0] += 2 * Math.log(sd);
  combine([standardised], [1 / sd], 0, standardised);
  return { mean, logVariance, standardised };
}

/** Some people's first-stage terms, each list after an intercept. */
export interface Histories {
  readonly main: Columns;
  readonly contrast: Columns;
}

/** A linear predictor, were everyone given one arm. */
function predict({ main, contrast }: Histories, coefficients: Float64Array, arm: number): Float64Array {
  return combine(
    [...main, ...contrast],
    coefficients.map((value, j) => (j < main.length ? value : arm * value)),
  );
}

function spreads(people: Histories, { logVariance }: LocationScale, arm: number): Float64Array {
  if (!logVariance) return new Float64Array(people.main[0].length);
  const values = predict(people, logVariance, arm);
  // The cap keeps squares finite for someone far outside the data.
  for (let row = 0; row < values.length; row++) if (values[row] > 300) values[row] = 300;
  return exponentials(values, 1 / 2, values);
}

/** The mean of |centre + scale × e| over some residuals e, from their running sums in order. */
function empiricalMeanAbsolute(residuals: Float64Array): (centre: number, scale: number) => number {
  const sorted = residuals.toSorted();
  const count = sorted.length;
  const sums = new Float64Array(count + 1);
  sorted.forEach((value, at) => (sums[at + 1] = sums[at] + value));
  return (centre, scale) => {
    let [low, high] = [0, count];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (centre + scale * sorted[middle] < 0) low = middle + 1;
      else high = middle;
    }
    return (centre * (count - 2 * low) + scale * (sums[count] - 2 * sums[low])) / count;
  };
}

/** The outcome under the best second treatment, which is m + |c| + error. */
export class IqModel {
  readonly correlation: number;

  /** With `arms`, the first treatments as ±1, the residuals of each arm replace the normal distribution. */
  constructor(
    readonly main: LocationScale,
    readonly contrast: LocationScale,
    readonly errorSd: number,
    private readonly arms?: Float64Array,
  ) {
    const [first, second] = [main.standardised, contrast.standardised];
    let [firstTotal, secondTotal] = [0, 0];
    for (let row = 0; row < first.length; row++) {
      firstTotal += first[row];
      secondTotal += second[row];
    }
    this.correlation = (innerProduct(first, second) - (firstTotal * secondTotal) / first.length) / (first.length - 1);
  }

  means(people: Histories, arm: number): Float64Array {
    const means = predict(people, this.main.mean, arm);
    const [centres, scales] = [predict(people, this.contrast.mean, arm), spreads(people, this.contrast, arm)];
    const gain = this.arms ? empiricalMeanAbsolute(this.residualsOf(this.contrast, arm)) : meanAbsolute;
    for (let row = 0; row < means.length; row++) means[row] += gain(centres[row], scales[row]);
    return means;
  }

  /** Each person's chance of an outcome at or below a threshold. */
  shortfalls(people: Histories, arm: number): (threshold: number) => Float64Array {
    const { main, contrast, correlation } = this;
    const [um, uc] = [main, contrast].map(({ mean }) => predict(people, mean, arm));
    const [sm, sc] = [main, contrast].map((part) => spreads(people, part, arm));
    const errorSd = Math.max(this.errorSd, 1e-100);
    if (this.arms) {
      const [em, ec] = [main, contrast].map((part) => this.residualsOf(part, arm));
      return (threshold) =>
        um.map((mean, row) => {
          let total = 0;
          for (let j = 0; j < em.length; j++)
            total += normalCdf((threshold - mean - sm[row] * em[j] - Math.abs(uc[row] + sc[row] * ec[j])) / errorSd);
          return total / em.length;
        });
    }
    // m + |c| is the larger of m + c and m − c, which are jointly normal.
    return (threshold) =>
      um.map((mean, row) => {
        const shared = sm[row] * sm[row] + errorSd * errorSd;
        const own = sc[row] * sc[row];
        const cross = 2 * correlation * sm[row] * sc[row];
        const plus = Math.sqrt(Math.max(1e-200, shared + own + cross));
        const minus = Math.sqrt(Math.max(1e-200, shared + own - cross));
        const gap = threshold - mean;
        return quickBivariateNormalCdf(
          (gap - uc[row]) / plus,
          (gap + uc[row]) / minus,
          (shared - own) / (plus * minus),
        );
      });
  }

  private residualsOf({ standardised }: LocationScale, arm: number): Float64Array {
    return standardised.filter((_, row) => this.arms?.[row] === arm);
  }
}
