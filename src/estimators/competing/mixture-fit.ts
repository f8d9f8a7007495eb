// Dharmarajan's mixture for cumulative incidence: F_k(u | x) = π_k(x)[1 − exp{−H_k(u) − β_k′x·u}], with a probit π_1.
import { kaplanMeier, stepsTaken, survivalAt } from "../../models/kaplan-meier.ts";
import type { Columns } from "../../numerics/columns/arithmetic.ts";
import { dot, factorCholesky, solveCholesky } from "../../numerics/cholesky.ts";
import { normalCdf, normalDensity } from "../../numerics/distributions.ts";
import { FitError } from "../../study/errors.ts";

export interface MixtureData {
  readonly time: Float64Array;
  readonly status: Float64Array;
  /** The rows of each stratum of censoring. */
  readonly strata: readonly (readonly number[])[];
  readonly grid: Float64Array;
}

export interface MixtureParameters {
  /** The intercept first. */
  readonly probit: Float64Array;
  /** These two are by cause. */
  readonly slopes: readonly Float64Array[];
  readonly baselines: readonly Float64Array[];
}

/** Rows with the same covariates, which the hazards' equations cannot tell apart. */
interface Pattern {
  /** With a leading 1. */
  readonly x: Float64Array;
  weight: number;
  /** By cause: the weighted events up to each grid point. */
  readonly incidence: readonly Float64Array[];
  predictor: number;
  chance: number;
}

const capped = (step: number): number => Math.max(-1, Math.min(1, step));
const highestBaseline = 15;

function solve(matrix: Float64Array, vector: Float64Array): void {
  if (!factorCholesky(matrix, vector.length))
    throw new FitError(
      "The mixture model is singular: a term is constant, follows from the others, or fixes the cause.",
    );
  solveCholesky(matrix, vector.length, vector);
}

export class Mixture implements MixtureParameters {
  readonly probit: Float64Array;
  readonly slopes: Float64Array[];
  readonly baselines: Float64Array[];
  /** For an event, one over the chance of being uncensored until then; otherwise 0. */
  readonly censoringWeights: Float64Array;
  readonly patterns: Pattern[] = [];
  readonly patternOf: Int32Array;

  /** `columns` should be centred and of unit spread, since steps are capped at 1. */
  constructor(
    private readonly data: MixtureData,
    columns: Columns,
    private readonly weights: Float64Array,
    start?: MixtureParameters,
  ) {
    const { time, status, strata, grid } = data;
    this.probit = start?.probit.slice() ?? new Float64Array(columns.length + 1);
    this.slopes = [0, 1].map((cause) => start?.slopes[cause].slice() ?? new Float64Array(columns.length));
    this.baselines = [0, 1].map(
      (cause) =>
        start?.baselines[cause].slice() ?? grid.map((_, g) => -Math.log(1 - (0.8 * (g + 1)) / (grid.length + 1))),
    );
    this.censoringWeights = new Float64Array(time.length);
    for (const rows of strata) {
      const [times, statuses, own] = [time, status, weights].map((values) => rows.map((row) => values[row]));
      const curve = kaplanMeier(times, statuses, { weights: own, reversed: true });
      for (const row of rows)
        if (status[row] > 0) this.censoringWeights[row] = 1 / survivalAt(curve, time[row], "before");
    }
    const known = new Map<number, number>();
    this.patternOf = Int32Array.from(time, (at, row) => {
      const x = Float64Array.from({ length: columns.length + 1 }, (_, j) => (j === 0 ? 1 : columns[j - 1][row]));
      const key = x.reduce((total, value) => Math.PI * total + value);
      let index = known.get(key);
      if (index === undefined || !this.patterns[index].x.every((value, j) => value === x[j])) {
        known.set(key, (index = this.patterns.length));
        this.patterns.push({
          x,
          weight: 0,
          incidence: [0, 1].map(() => new Float64Array(grid.length)),
          predictor: 0,
          chance: 0,
        });
      }
      const pattern = this.patterns[index];
      pattern.weight += weights[row];
      for (let g = stepsTaken(grid, at, "before"); status[row] > 0 && g < grid.length; g++) {
        pattern.incidence[status[row] - 1][g] += weights[row] * this.censoringWeights[row];
      }
      return index;
    });
  }

  fit(tolerance: number): this {
    this.setChances();
    for (let round = 0; round < 1000; round++) {
      const move = Math.max(this.stepHazards(0), this.stepHazards(1), this.stepProbit());
      this.setChances();
      if (move < tolerance) return this;
      if (!Number.isFinite(move)) break;
    }
    throw new FitError("The mixture model did not converge. It needs more events, or longer follow-up.");
  }

  /** The chance of no event by a grid point, given the cause. */
  survival(cause: number, { x }: Pattern, g: number): number {
    return Math.exp(-this.baselines[cause][g] - dot(this.slopes[cause], x, 1) * this.data.grid[g]);
  }

  private setChances(): void {
    for (const pattern of this.patterns) pattern.chance = normalCdf((pattern.predictor = dot(this.probit, pattern.x)));
  }

  /** One Gauss-Newton step. The baseline's block is diagonal, and is eliminated. */
  private stepHazards(cause: number): number {
    const { grid } = this.data;
    const [slopes, baseline] = [this.slopes[cause], this.baselines[cause]];
    const count = slopes.length;
    const [diagonal, pull, cross] = [1, 1, count].map((width) => new Float64Array(grid.length * width));
    const [matrix, step] = [new Float64Array(count * count), new Float64Array(count)];
    const squares = new Float64Array(grid.length);
    for (const { x, weight, incidence, chance } of this.patterns) {
      const observed = incidence[cause];
      const share = cause === 0 ? chance : 1 - chance;
      const excess = dot(slopes, x, 1);
      let curvature = 0;
      let gradient = 0;
      for (let g = 0; g < grid.length; g++) {
        const left = share * Math.exp(-baseline[g] - excess * grid[g]);
        const residual = left * (observed[g] - weight * (share - left));
        const square = weight * left * left;
        diagonal[g] += square;
        pull[g] += residual;
        curvature += square * grid[g] * grid[g];
        gradient += residual * grid[g];
        squares[g] = square * grid[g];
      }
      for (let j = 0; j < count; j++) {
        const value = x[j + 1];
        for (let g = 0; g < grid.length; g++) cross[g * count + j] += squares[g] * value;
        step[j] += gradient * value;
        for (let k = 0; k <= j; k++) matrix[j * count + k] += curvature * x[j + 1] * x[k + 1];
      }
    }
    for (let g = 0; g < grid.length; g++) {
      // A baseline at its ceiling is held there, and so takes up none of the slopes' step.
      if (baseline[g] >= highestBaseline && pull[g] > 0) continue;
      for (let j = 0; j < count; j++) {
        const ratio = cross[g * count + j] / diagonal[g];
        step[j] -= ratio * pull[g];
        for (let k = 0; k <= j; k++) matrix[j * count + k] -= ratio * cross[g * count + k];
      }
    }
    solve(matrix, step);
    let longest = Math.max(...step.map(Math.abs));
    grid.forEach((_, g) => {
      const next = Math.min(
        highestBaseline,
        baseline[g] + capped((pull[g] - dot(step, cross, g * count)) / diagonal[g]),
      );
      longest = Math.max(longest, Math.abs(next - baseline[g]) * Math.exp(-Math.max(0, next)));
      baseline[g] = next;
    });
    step.forEach((move, j) => (slopes[j] += capped(move)));
    return longest;
  }

  /** The cumulative hazard of a cause at any time up to the last grid point, linear between them. */
  private hazardAt(cause: number, { x }: Pattern, time: number): number {
    const { grid } = this.data;
    const baseline = this.baselines[cause];
    const g = stepsTaken(grid, time, "before");
    const [from, level] = g === 0 ? [0, 0] : [grid[g - 1], baseline[g - 1]];
    return (
      level +
      (grid[g] > from ? ((baseline[g] - level) * (time - from)) / (grid[g] - from) : 0) +
      dot(this.slopes[cause], x, 1) * time
    );
  }

  /** One Newton step, with each censored patient's cause replaced by its chance. */
  private stepProbit(): number {
    const { probit, patterns, weights } = this;
    const { time, status, grid } = this.data;
    const firsts = new Float64Array(patterns.length);
    for (let row = 0; row < time.length; row++) {
      const pattern = patterns[this.patternOf[row]];
      let first = Number(status[row] === 1);
      if (status[row] === 0) {
        const until = Math.min(time[row], grid[grid.length - 1]);
        const ratio = Math.exp(this.hazardAt(0, pattern, until) - this.hazardAt(1, pattern, until));
        first = pattern.chance / (pattern.chance + (1 - pattern.chance) * ratio);
      }
      firsts[this.patternOf[row]] += weights[row] * first;
    }
    const [matrix, step] = [new Float64Array(probit.length ** 2), new Float64Array(probit.length)];
    patterns.forEach(({ x, weight, chance, predictor }, index) => {
      const slope = weight * normalDensity(predictor);
      for (let j = 0; j < x.length; j++) {
        step[j] += x[j] * (firsts[index] - weight * chance);
        for (let k = 0; k <= j; k++) matrix[j * x.length + k] += slope * x[j] * x[k];
      }
    });
    solve(matrix, step);
    step.forEach((move, j) => (probit[j] += capped(move)));
    return Math.max(...step.map(Math.abs));
  }
}
