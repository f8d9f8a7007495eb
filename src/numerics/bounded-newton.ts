import { factorCholesky, solveCholesky } from "./cholesky.ts";

type Objective = (point: Float64Array) => number;

/** The step of the finite differences. The function must be defined this far outside the bounds. */
const differenceStep = 1e-3;
const longestStep = 2;

/** Newton's method for a smooth function of a few variables, each of order 1 and from 0 to its `upper`. */
export class BoundedNewton {
  readonly point: Float64Array;
  private readonly trial: Float64Array;
  private readonly raised: Float64Array;
  private readonly gradient: Float64Array;
  private readonly step: Float64Array;
  private readonly hessian: Float64Array;
  private readonly factor: Float64Array;

  constructor(readonly order: number) {
    this.point = new Float64Array(order);
    this.trial = new Float64Array(order);
    this.raised = new Float64Array(order);
    this.gradient = new Float64Array(order);
    this.step = new Float64Array(order);
    this.hessian = new Float64Array(order * order);
    this.factor = new Float64Array(order * order);
  }

  /** Moves `point` from where it stands to a local minimum, which may lie on a bound, and gives the value there. */
  minimise(f: Objective, upper: readonly number[]): number {
    const { order, point, trial, step } = this;
    let value = f(point);
    for (let round = 0; round < 200 && this.differentiate(f, value); round++) {
      this.chooseStep(upper);
      let next = Infinity;
      let moved = Infinity;
      for (let share = 1; !(next < value) && moved > 1e-7; share /= 2) {
        moved = 0;
        for (let k = 0; k < order; k++) {
          trial[k] = Math.min(upper[k], Math.max(0, point[k] - share * step[k]));
          moved = Math.max(moved, Math.abs(trial[k] - point[k]));
        }
        next = f(trial);
      }
      if (!(next < value)) break;
      const gain = value - next;
      point.set(trial);
      value = next;
      if (gain < 1e-7) break;
    }
    return value;
  }

  private differentiate(f: Objective, value: number): boolean {
    const { order, point, trial, raised, gradient, hessian } = this;
    trial.set(point);
    for (let j = 0; j < order; j++) {
      trial[j] = point[j] - differenceStep;
      const lowered = f(trial);
      trial[j] = point[j] + differenceStep;
      raised[j] = f(trial);
      gradient[j] = (raised[j] - lowered) / (2 * differenceStep);
      hessian[j * order + j] = (raised[j] - 2 * value + lowered) / (differenceStep * differenceStep);
      for (let k = 0; k < j; k++) {
        trial[k] = point[k] + differenceStep;
        hessian[j * order + k] = (f(trial) - raised[j] - raised[k] + value) / (differenceStep * differenceStep);
        trial[k] = point[k];
      }
      trial[j] = point[j];
    }
    return hessian.every(Number.isFinite);
  }

  private chooseStep(upper: readonly number[]): void {
    const { order, point, gradient, hessian, factor, step } = this;
    // A variable at an active bound has its cross derivatives set to 0, or clipping it would spoil the others' step.
    for (let j = 0; j < order; j++) {
      hessian[j * order + j] = Math.abs(hessian[j * order + j]) + Math.abs(gradient[j]) / 100 + 1e-6;
      if ((gradient[j] > 0 ? point[j] : upper[j] - point[j]) > differenceStep) continue;
      for (let k = 0; k < order; k++) if (k !== j) hessian[Math.max(j, k) * order + Math.min(j, k)] = 0;
    }
    for (let damping = 1; ; damping *= 1.5) {
      factor.set(hessian);
      for (let j = 0; j < order; j++) factor[j * order + j] *= damping;
      if (factorCholesky(factor, order)) break;
    }
    step.set(gradient);
    solveCholesky(factor, order, step);
    let longest = longestStep;
    for (let k = 0; k < order; k++) {
      const room = step[k] > 0 ? point[k] : upper[k] - point[k];
      if (room > differenceStep) longest = Math.max(longest, Math.abs(step[k]));
    }
    for (let k = 0; k < order; k++) step[k] *= longestStep / longest;
  }
}
