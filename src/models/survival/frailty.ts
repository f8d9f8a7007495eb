// Cox models for two causes, with normal centre effects, by penalised partial likelihood.
import { dot } from "../../numerics/cholesky.ts";
import { zeros } from "../../numerics/columns/zeros.ts";
import { FitError } from "../../study/errors.ts";
import { CentreLikelihood, type CentreData } from "./centre-likelihood.ts";
import { knownOfEffects } from "./frailty-information.ts";
import { FrailtySteps, infiniteFrailty } from "./frailty-steps.ts";

export interface FrailtyOptions {
  /** Whether a shared effect raises the first cause's log hazard and lowers the second's. */
  readonly correlated: boolean;
  /** The least variance. */
  readonly floor: number;
  /** Leaves the trace uncorrected, which keeps the cost in proportion to the rows. Its error falls as centres are added. */
  readonly isRough?: boolean;
}

/** These limit a step's size: the range of its changes to the log hazards, or a variance's relative change. */
const [converged, nearlyConverged] = [3e-5, 0.01];

/** How far the estimates may move before these parts of the information are worked out again. */
const staleAfter = { borders: 0.3, trace: 0.03 };

/** The share of a Newton step that is sure to raise a Cox likelihood, given the range of its changes. */
const safeShare = (range: number): number => (range > 1 ? Math.min(1, (0.7 + Math.log1p(range)) / range) : 1);

export class FrailtyModel {
  /** They hold the estimates. */
  readonly causes: readonly CentreLikelihood[];
  /** Each cause's own, and then the shared one. */
  readonly variances: Float64Array;
  private readonly steps: FrailtySteps;
  /** The share of a scoring step that is taken, and the last step. */
  private pace = 1;
  private last: Float64Array = new Float64Array(3);

  constructor(
    data: CentreData,
    private readonly options: FrailtyOptions,
  ) {
    this.causes = [1, 2].map((cause) => new CentreLikelihood(data, cause));
    this.steps = new FrailtySteps(this.causes);
    this.variances = Float64Array.of(0.1, 0.1, options.correlated ? 0.1 : 0);
  }

  /**
   * The variances solve Dharmarajan's equation 1.12. Its trace needs the inverse of the whole information, so the cheap
   * steps' own trace stands in for it, and is corrected once they are near the end.
   */
  fit(): this {
    const { causes, steps, variances } = this;
    const drift = { borders: Infinity, trace: Infinity };
    for (let round = 0, size = Infinity; round < 200; round++) {
      const needsTrace = !this.options.isRough && drift.trace > staleAfter.trace;
      const isDone = size < converged && !needsTrace;
      for (const likelihood of causes) likelihood.findScore();
      if (isDone || drift.borders > staleAfter.borders) {
        for (const likelihood of causes) likelihood.findBorders();
        drift.borders = 0;
      }
      steps.prepare(variances);
      if (isDone && steps.isFlat) break;
      if (isDone) return this;
      if (needsTrace && (size < nearlyConverged || drift.trace < Infinity)) {
        steps.correct(knownOfEffects(causes, variances));
        drift.trace = 0;
      }
      // Far from the estimates, and where they are hard to find, the variances must not run ahead of the effects.
      const isSteady = size < 1 && round < 30;
      size = this.stepVariances(isSteady ? 4 : 1, drift.trace < Infinity ? staleAfter.trace : Infinity);
      for (let cause = 0; cause < 2; cause++) {
        const range = causes[cause].aim(steps.targets[cause]);
        causes[cause].move(safeShare(range));
        size = Math.max(size, range);
      }
      drift.borders += size;
      drift.trace += size;
    }
    throw new FitError(infiniteFrailty);
  }

  /**
   * Of one of a cause's parameters, after `fit`. The robust one takes the centre effects as fixed. The parameter's column
   * of the inverse information is the peak of a quadratic, which the same cheap steps find.
   */
  varianceOf(cause: number, place: number): { model: number; robust: number } {
    const { causes, steps } = this;
    const points = causes.map(({ size }) => ({ parameters: zeros(size), score: zeros(size) }));
    const found = { model: 0, robust: 0 };
    for (let round = 0; round < 200; round++) {
      points[cause].score[place] += 1;
      steps.solve(points);
      const change = Math.abs(steps.targets[cause][place] - found.model);
      found.model = steps.targets[cause][place];
      if (change < 1e-6 * found.model) break;
      found.robust = 0;
      points.forEach(({ parameters, score }, each) => {
        parameters.set(steps.targets[each]);
        causes[each].informationTimes(parameters, score);
        found.robust += dot(parameters, score);
        for (let j = 0; j < score.length; j++) score[j] = -score[j];
      });
    }
    return found;
  }

  /** Scoring steps, made shorter once they begin to overshoot. One larger than `trusted` is the last. Gives the first's size. */
  private stepVariances(most: number, trusted: number): number {
    const { causes, steps, variances } = this;
    const { correlated, floor } = this.options;
    let first = 0;
    steps.solve(causes);
    for (let turn = 0; turn < most; turn++) {
      const step = steps.varianceStep(variances, correlated ? 3 : 2, floor);
      let size = 0;
      for (let l = 0; l < 3; l++) size = Math.max(size, Math.abs(step[l]) / (0.1 + variances[l]));
      if (turn === 0) first = size;
      if (size < 0.05 * first || size < converged / 10) break;
      const overshoots =
        dot(step, this.last) < -0.5 * dot(this.last, this.last) && (turn > 0 || most === 1 || size > trusted);
      this.pace = overshoots ? this.pace / 2 : Math.min(1, 1.2 * this.pace);
      this.last = step;
      for (let l = 0; l < 3; l++) variances[l] += this.pace * Math.min(step[l], 1 + variances[l]);
      if (!(Math.max(variances[0], variances[1], variances[2]) <= 100))
        throw new FitError("The variances of the centre effects did not converge.");
      steps.prepare(variances);
      steps.solve(causes);
      if (size > trusted) break;
    }
    return first;
  }
}
