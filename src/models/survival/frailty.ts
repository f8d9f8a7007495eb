// Cox models for two causes, with normal centre effects, by penalised partial likelihood. The coefficients and the
// centres' effects bⱼ maximise ℓ₁ + ℓ₂ − ½ Σ bⱼ′Pbⱼ, where ℓ is a cause's log partial likelihood and P is the inverse
// of the effects' covariance. Newton steps for those alternate with Fisher scoring for the variances.
import { dot } from "../../numerics/cholesky.ts";
import { zeros } from "../../numerics/columns/zeros.ts";
import { FitError } from "../../study/errors.ts";
import { CentreLikelihood, type CentreData } from "./centre-likelihood.ts";
import { exactExpectedSquares } from "./frailty-information.ts";
import { FrailtySteps, infiniteFrailty } from "./frailty-steps.ts";

export interface FrailtyOptions {
  /** Whether a shared effect raises the first cause's log hazard and lowers the second's. */
  readonly correlated: boolean;
  /** The least variance. */
  readonly floor: number;
  /** Leaves the trace uncorrected, which keeps the cost in proportion to the rows. Its error falls as centres are added. */
  readonly isRough?: boolean;
}

/** Thresholds on a step's size, which is the range of its changes to the log hazards, or a variance's relative change. */
const [converged, nearlyConverged] = [3e-5, 0.01];

/** How far the estimates may move before the coefficients' information, and the exact trace, are computed again. */
const staleAfter = { coefficientInformation: 0.3, trace: 0.03 };

/** The share of a Newton step that is sure to raise a Cox likelihood, given the range of its changes. */
const safeShare = (range: number): number => (range > 1 ? Math.min(1, (0.7 + Math.log1p(range)) / range) : 1);

export class FrailtyModel {
  /** Each cause's likelihood, whose `parameters` are the estimates. */
  readonly causes: readonly CentreLikelihood[];
  /** The variance of each cause's own effect, and then of the shared effect. */
  readonly variances: Float64Array;
  private readonly steps: FrailtySteps;
  /** The share of a scoring step for the variances that is taken, and the last such step. */
  private damping = 1;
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
   * The variances solve Dharmarajan's equation 1.12. Its trace needs the inverse of the whole information, which is
   * costly. The trace of the approximate information is used until near convergence, and then corrected to the exact one.
   */
  fit(): this {
    const { causes, steps, variances } = this;
    const drift = { coefficientInformation: Infinity, trace: Infinity };
    for (let round = 0, size = Infinity; round < 200; round++) {
      const needsTrace = !this.options.isRough && drift.trace > staleAfter.trace;
      const isDone = size < converged && !needsTrace;
      for (const likelihood of causes) likelihood.findScore();
      if (isDone || drift.coefficientInformation > staleAfter.coefficientInformation) {
        for (const likelihood of causes) likelihood.findCoefficientInformation();
        drift.coefficientInformation = 0;
      }
      steps.prepare(variances);
      if (isDone && steps.isFlat) break;
      if (isDone) return this;
      if (needsTrace && (size < nearlyConverged || drift.trace < Infinity)) {
        steps.correct(exactExpectedSquares(causes, variances));
        drift.trace = 0;
      }
      // Far from the estimates, or in a slow fit, the variances take only one step for each step of the effects.
      const isNear = size < 1 && round < 30;
      size = this.stepVariances(isNear ? 4 : 1, drift.trace < Infinity ? staleAfter.trace : Infinity);
      for (let cause = 0; cause < 2; cause++) {
        const range = causes[cause].proposeStep(steps.targets[cause]);
        causes[cause].move(safeShare(range));
        size = Math.max(size, range);
      }
      drift.coefficientInformation += size;
      drift.trace += size;
    }
    throw new FitError(infiniteFrailty);
  }

  /**
   * The variance of one of a cause's parameters, after `fit`. The robust one takes the centre effects as fixed. The
   * parameter's column v of the inverse information solves Iv = e, by iteration with the approximate information.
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

  /**
   * Up to `most` scoring steps, shortened once they overshoot. It stops after one larger than `trusted`, beyond which the
   * trace's correction is out of date. Gives the size of the first.
   */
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
      this.damping = overshoots ? this.damping / 2 : Math.min(1, 1.2 * this.damping);
      this.last = step;
      for (let l = 0; l < 3; l++) variances[l] += this.damping * Math.min(step[l], 1 + variances[l]);
      if (!(Math.max(variances[0], variances[1], variances[2]) <= 100))
        throw new FitError("The variances of the centre effects did not converge.");
      steps.prepare(variances);
      steps.solve(causes);
      if (size > trusted) break;
    }
    return first;
  }
}
