import { dot, factorCholesky, solveCholesky } from "../../numerics/cholesky.ts";
import { invertCholesky, quadraticForm } from "../../numerics/matrices.ts";
import { logNormalDensity, logNormalTail } from "../../numerics/normal-tail.ts";
import { stepWithHalving } from "../../numerics/step-halving.ts";
import { FitError } from "../../study/errors.ts";
import { fitLeastSquares, type ModelMatrix } from "../linear/least-squares.ts";

export interface CensoredSample {
  readonly x: ModelMatrix;
  readonly y: Float64Array;
  /** 1 where y was seen, and 0 where it is only a lower bound. */
  readonly seen: Float64Array;
}

export interface CensoredNormalFit {
  readonly coefficients: Float64Array;
  readonly scale: number;
  /** Of each coefficient, from the observed information. */
  readonly variances: Float64Array;
}

const noMaximum = "It has too few events for its terms, or none in one of its groups.";

/**
 * Normal regression with right censoring, which on log times is lognormal regression. Newton's method runs on
 * (β/σ, 1/σ), in which the log likelihood is concave. With z = (y − x′β)/σ, a row that was seen adds −z²/2 − log σ
 * to it, and a censored row log(1 − Φ(z)).
 */
export function fitCensoredNormal({ x, y, seen }: CensoredSample, weights?: Float64Array): CensoredNormalFit {
  const { rows, columns, values } = x;
  const order = columns + 1;
  const start = fitLeastSquares(x, y, weights).coefficients;
  let [squares, total] = [0, 0];
  for (let row = 0; row < rows; row++) {
    const weight = weights ? weights[row] : 1;
    squares += weight * (y[row] - dot(start, values, row * columns)) ** 2;
    total += weight;
  }
  if (!(squares > 1e-16 * total)) throw new FitError(noMaximum);
  const point = Float64Array.of(...start, 1).map((value) => value / Math.sqrt(squares / total));
  const [step, slope, information] = [order, order, order * order].map((length) => new Float64Array(length));

  /** The log likelihood. Its gradient goes into `step`. */
  function evaluate(at: Float64Array): number {
    step.fill(0);
    information.fill(0);
    let [likelihood, events] = [0, 0];
    for (let row = 0; row < rows; row++) {
      const weight = weights ? weights[row] : 1;
      if (weight === 0) continue;
      for (let j = 0; j < columns; j++) slope[j] = -values[row * columns + j];
      slope[columns] = y[row];
      const z = dot(at, slope);
      const logChance = seen[row] === 1 ? (-z * z) / 2 : logNormalTail(z);
      // Minus the derivative of that in z, which for a censored row is the inverse Mills ratio.
      const residual = seen[row] === 1 ? z : Math.exp(logNormalDensity(z) - logChance);
      const curvature = weight * (seen[row] === 1 ? 1 : residual * (residual - z));
      likelihood += weight * logChance;
      events += weight * seen[row];
      for (let j = 0; j < order; j++) {
        step[j] -= weight * residual * slope[j];
        for (let k = 0; k <= j; k++) information[j * order + k] += curvature * slope[j] * slope[k];
      }
    }
    step[columns] += events / at[columns];
    information[order * order - 1] += events / at[columns] ** 2;
    return likelihood + events * Math.log(at[columns]);
  }

  let likelihood = evaluate(point);
  for (let round = 0; round < 50 && factorCholesky(information, order); round++) {
    solveCholesky(information, order, step);
    const move = step.slice();
    if (move.every((part) => Math.abs(part) < 1e-6 * point[columns])) {
      const scale = 1 / (point[columns] + move[columns]);
      const coefficients = start.map((_, j) => (point[j] + move[j]) * scale);
      const covariance = invertCholesky(information, order);
      const variances = coefficients.map((value, j) =>
        quadraticForm(covariance, new Float64Array(order).with(j, scale).with(columns, -value * scale)),
      );
      return { coefficients, scale, variances };
    }
    const floor = likelihood - 1e-10 * (1 + Math.abs(likelihood));
    stepWithHalving(point, move, () => (likelihood = evaluate(point)) >= floor);
  }
  throw new FitError(noMaximum);
}
