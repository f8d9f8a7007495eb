// Steps towards the frailty model's estimates, at a cost that grows only in proportion to the centres.
import { factorCholesky, solveCholesky } from "../../numerics/cholesky.ts";
import { zeros } from "../../numerics/columns/zeros.ts";
import { FitError } from "../../study/errors.ts";
import { addSandwich, covarianceOf, inverseOf, type CausePair } from "./cause-pair.ts";
import type { CentreLikelihood } from "./centre-likelihood.ts";

export const infiniteFrailty =
  "The frailty model's estimates are infinite: some group has no events of a cause, or a term is constant.";

/** One cause's parameters, and the score there. */
export type Point = Pick<CentreLikelihood, "parameters" | "score">;

/** Σ weight × first × second, over the centres. */
function overCentres(weights: Float64Array, first: Float64Array, second: Float64Array): number {
  let total = 0;
  for (let j = 0; j < weights.length; j++) total += weights[j] * first[j] * second[j];
  return total;
}

/**
 * The information among the centres is taken to be what it would be if each kept its share of those at risk: that of
 * Poisson counts with a free intercept. That is diagonal apart from the coefficients' rows. It is never less than the
 * true information, so steps do not overshoot, and the score is exact, so they converge to the exact estimates.
 */
export class FrailtySteps {
  /** For each cause, the parameters that `solve` found. */
  readonly targets: readonly Float64Array[];
  /** K = Σ (P − PCP) over centres, where P is the prior precision of a centre's effects and C their posterior covariance. */
  private readonly expectedSquares: CausePair = new Float64Array(3);
  /** The exact K less the approximate one, when the exact one was last computed. */
  private readonly correction: CausePair = new Float64Array(3);
  /** Σ (Pb)(Pb)′ over the centres' effects b. The variances' score compares it with its expectation, K. */
  private readonly observedSquares: CausePair = new Float64Array(3);
  private readonly varianceInformation = zeros(9);
  private readonly system = zeros(9);
  /** By pair of causes, each centre's posterior covariance. */
  private readonly posterior: readonly Float64Array[];
  /** Each cause's intercept and coefficients, with their information about its centres. */
  private readonly terms: readonly { cause: number; place: number; informationRow: Float64Array }[];
  private readonly working: readonly Float64Array[];
  private readonly factor: Float64Array;
  private readonly moves: Float64Array;

  constructor(private readonly causes: readonly CentreLikelihood[]) {
    const { centres, size } = causes[0];
    this.targets = causes.map(() => zeros(size));
    this.working = causes.map(() => zeros(centres));
    this.posterior = [0, 1, 2].map(() => zeros(centres));
    this.terms = causes.flatMap(({ expected, coefficientInformation }, cause) => [
      { cause, place: -1, informationRow: expected },
      ...coefficientInformation.map((informationRow, j) => ({ cause, place: centres + j, informationRow })),
    ]);
    this.factor = zeros(this.terms.length ** 2);
    this.moves = zeros(this.terms.length);
  }

  /** It must precede `solve` whenever the variances or the likelihoods have moved. */
  prepare(variances: Float64Array): void {
    this.findPosteriors(covarianceOf(variances));
    this.factorCoefficients();
  }

  /** Whether some coefficient has next to no information, given those before it. */
  get isFlat(): boolean {
    return this.terms.some((_, t) => this.factor[t * (this.terms.length + 1)] < 0.01);
  }

  /** Newton's step for the penalised likelihood, from a point for each cause. */
  solve(points: readonly Point[]): void {
    const { causes, targets, working, posterior, terms, moves, observedSquares } = this;
    this.solveCoefficients(points);
    for (let t = 0; t < terms.length; t++) {
      const { cause, place, informationRow } = terms[t];
      const own = working[cause];
      for (let j = 0; j < own.length; j++) own[j] -= informationRow[j] * moves[t];
      if (place >= 0) targets[cause][place] = points[cause].parameters[place] + moves[t];
    }
    observedSquares.fill(0);
    for (let j = 0; j < causes[0].centres; j++) {
      targets[0][j] = posterior[0][j] * working[0][j] + posterior[2][j] * working[1][j];
      targets[1][j] = posterior[2][j] * working[0][j] + posterior[1][j] * working[1][j];
      const first = working[0][j] - causes[0].expected[j] * targets[0][j];
      const second = working[1][j] - causes[1].expected[j] * targets[1][j];
      observedSquares[0] += first * first;
      observedSquares[1] += second * second;
      observedSquares[2] += first * second;
    }
  }

  /** Takes the exact K at the point last prepared. */
  correct(expectedSquares: CausePair): void {
    for (let entry = 0; entry < 3; entry++)
      this.correction[entry] = expectedSquares[entry] - this.expectedSquares[entry];
  }

  /** Fisher's scoring step for the first `count` variances, after `solve`. None may go below `floor`. */
  varianceStep(variances: Float64Array, count: number, floor: number): Float64Array {
    const { observedSquares, expectedSquares, correction } = this;
    const excess = observedSquares.map((observed, entry) => observed - expectedSquares[entry] - correction[entry]);
    const gradient = Float64Array.of(excess[0], excess[1], excess[0] + excess[1] - 2 * excess[2]);
    const least = variances.map((variance, l) => (l < count ? floor - variance : 0));
    return this.boundedStep(gradient, least, count);
  }

  private findPosteriors(covariance: CausePair): void {
    const { posterior, expectedSquares, varianceInformation: information } = this;
    const [firsts, seconds] = [this.causes[0].expected, this.causes[1].expected];
    const determinant = covariance[0] * covariance[1] - covariance[2] * covariance[2];
    const own = new Float64Array(3);
    /** One centre's part of K, written without P, which is huge where a variance is at its floor. */
    const setOwn = (j: number): number => {
      const product = firsts[j] * seconds[j];
      const scale = 1 / (1 + firsts[j] * covariance[0] + seconds[j] * covariance[1] + product * determinant);
      own[0] = scale * (firsts[j] + product * covariance[1]);
      own[1] = scale * (seconds[j] + product * covariance[0]);
      own[2] = -scale * product * covariance[2];
      return scale;
    };
    expectedSquares.fill(0);
    information.fill(0);
    for (let j = 0; j < firsts.length; j++) {
      const scale = setOwn(j);
      posterior[0][j] = scale * (covariance[0] + seconds[j] * determinant);
      posterior[1][j] = scale * (covariance[1] + firsts[j] * determinant);
      posterior[2][j] = scale * covariance[2];
      for (let entry = 0; entry < 3; entry++) expectedSquares[entry] += own[entry];
      // The lower triangle of (y′Kz)², where the random effects enter the causes as (1, 0), (0, 1) and (1, −1).
      information[0] += own[0] ** 2;
      information[3] += own[2] ** 2;
      information[4] += own[1] ** 2;
      information[6] += (own[0] - own[2]) ** 2;
      information[7] += (own[1] - own[2]) ** 2;
      information[8] += (own[0] + own[1] - 2 * own[2]) ** 2;
    }
    // As in REML, estimating the intercepts costs the information of one centre.
    const ofIntercepts = inverseOf(expectedSquares);
    for (let j = 0; j < firsts.length; j++) {
      setOwn(j);
      addSandwich(expectedSquares, -1, own, ofIntercepts);
    }
    for (let entry = 0; entry < 9; entry++) information[entry] *= 1 - 1 / firsts.length;
  }

  /** The information on the intercepts and coefficients, with the centres' effects eliminated. */
  private factorCoefficients(): void {
    const { posterior, terms, factor } = this;
    for (let t = 0; t < terms.length; t++) {
      const { cause, place, informationRow } = terms[t];
      for (let s = 0; s <= t; s++) {
        const other = terms[s];
        const isSameCause = other.cause === cause;
        let own = isSameCause && other.place >= 0 ? informationRow[other.place] : 0;
        if (s === t && place < 0) for (let j = 0; j < informationRow.length; j++) own += informationRow[j];
        factor[t * terms.length + s] =
          own - overCentres(posterior[isSameCause ? cause : 2], informationRow, other.informationRow);
      }
    }
    if (!factorCholesky(factor, terms.length)) throw new FitError(infiniteFrailty);
  }

  private solveCoefficients(points: readonly Point[]): void {
    const { causes, working, posterior, terms, factor, moves } = this;
    for (let cause = 0; cause < 2; cause++) {
      const { expected } = causes[cause];
      const { score, parameters } = points[cause];
      for (let j = 0; j < expected.length; j++) working[cause][j] = score[j] + expected[j] * parameters[j];
    }
    for (let t = 0; t < terms.length; t++) {
      const { cause, place, informationRow } = terms[t];
      const { score, parameters } = points[cause];
      let right = place < 0 ? 0 : score[place];
      for (let j = 0; j < causes[0].centres; j++) right += informationRow[j] * parameters[j];
      moves[t] =
        right -
        overCentres(posterior[cause], informationRow, working[cause]) -
        overCentres(posterior[2], informationRow, working[1 - cause]);
    }
    solveCholesky(factor, terms.length, moves);
  }

  /** The best step of a quadratic model above some lower limits, found by trying each set of limits that might bind. */
  private boundedStep(gradient: Float64Array, least: Float64Array, count: number): Float64Array {
    const { varianceInformation: curvature, system } = this;
    const entry = (l: number, m: number): number => curvature[3 * Math.max(l, m) + Math.min(l, m)];
    const step = new Float64Array(3);
    for (let held = 0; held < 1 << count; held++) {
      const isFree = (l: number): boolean => l < count && ((held >> l) & 1) === 0;
      for (let l = 0; l < 3; l++) {
        step[l] = isFree(l) ? gradient[l] : least[l];
        for (let m = 0; m < 3; m++) {
          if (isFree(l) && !isFree(m)) step[l] -= entry(l, m) * least[m];
          system[3 * l + m] = isFree(l) && isFree(m) ? entry(l, m) : Number(l === m);
        }
      }
      if (!factorCholesky(system, 3)) continue;
      solveCholesky(system, 3, step);
      let isBest = true;
      for (let l = 0; l < count; l++) {
        const slope = gradient[l] - entry(l, 0) * step[0] - entry(l, 1) * step[1] - entry(l, 2) * step[2];
        isBest &&= isFree(l) ? step[l] >= least[l] : slope <= 0;
      }
      if (isBest) break;
    }
    return step;
  }
}
