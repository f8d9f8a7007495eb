// The true values of a model, and the large-sample variances of their estimates.
import { normalCdf } from "../../src/numerics/distributions.ts";
import { lossRule } from "../shared/landmark/censoring.ts";
import { normalGrid, valueOf, type Arm, type QolModel } from "./model.ts";

/** One value of the covariates in one arm. `well` is the chance of a score above the threshold, given survival. */
interface Point {
  readonly weight: number;
  readonly hazard: number;
  readonly survival: number;
  readonly well: number;
  readonly score: number;
}

const pointsOf = ({ strata, threshold }: QolModel, arm: Arm): Point[] =>
  strata.flatMap(({ share, second, mean, sd }) =>
    normalGrid.map(({ z, weight }) => {
      const hazard = Math.exp(valueOf(arm.logHazard, mean + sd * z, second));
      const score = valueOf(arm.score, mean + sd * z, second);
      const well = normalCdf((score - threshold) / arm.residualSd);
      return { weight: share * weight, hazard, survival: Math.exp(-hazard), well, score };
    }),
  );

const meanOver = (points: readonly Point[], f: (point: Point, index: number) => number): number =>
  points.reduce((total, point, index) => total + point.weight * f(point, index), 0);

export type Levels = Record<"joint" | "survival" | "score", number>;

function levelsOf(points: readonly Point[]): Levels {
  const survival = meanOver(points, (point) => point.survival);
  return {
    joint: meanOver(points, (point) => point.survival * point.well),
    survival,
    score: survival > 0 ? meanOver(points, (point) => point.survival * point.score) / survival : 0,
  };
}

export const trueLevels = (model: QolModel): Levels[] => model.arms.map((arm) => levelsOf(pointsOf(model, arm)));

/** The variance of the joint figure, its covariance with survival, and the variance of survival. */
export type Spread = readonly [joint: number, between: number, survival: number];

const plus = (first: Spread, second: Spread, scale = 1): Spread => [
  first[0] + scale * second[0],
  first[1] + scale * second[1],
  first[2] + scale * second[2],
];

/** W: what one participant of the arm adds, given the covariates that the analysis uses. */
function withinArm({ shape, missing }: QolModel, arm: Arm, points: readonly Point[], isAdjusted: boolean): Spread {
  const rule = lossRule(arm.censoring).map(({ at, weight }) => ({ elapsed: at ** shape, weight }));
  const inflation = Math.exp(arm.censoring.total);
  const spread = (survival: number, well: number, recovered: number): Spread => {
    const joint = survival * well;
    const unscored = ((1 - well) * inflation * missing) / (1 - missing);
    return [
      joint * (inflation - joint - well * recovered + unscored),
      joint * (inflation - survival - recovered),
      survival * (inflation - survival - recovered),
    ];
  };
  if (isAdjusted) {
    return points.reduce<Spread>(
      (total, { weight, hazard, survival, well }) => {
        let recovered = 0;
        for (const node of rule) recovered += node.weight * Math.exp(-hazard * (1 - node.elapsed));
        return plus(total, spread(survival, well, recovered), weight);
      },
      [0, 0, 0],
    );
  }
  const { joint, survival } = levelsOf(points);
  if (survival === 0) return [0, 0, 0];
  const survivalAt = (elapsed: number): number => meanOver(points, ({ hazard }) => Math.exp(-hazard * elapsed));
  const recovered = rule.reduce((total, { elapsed, weight }) => total + (weight * survival) / survivalAt(elapsed), 0);
  return spread(survival, joint / survival, recovered);
}

/** The spread, over the covariates, of a weighted sum of the two arms' predictions. */
function acrossCovariates([control, treated]: readonly Point[][], [onControl, onTreated]: readonly number[]): Spread {
  const centred = (f: (point: Point) => number): number[] => {
    const values = control.map((point, index) => onControl * f(point) + onTreated * f(treated[index]));
    const mean = meanOver(control, (_, index) => values[index]);
    return values.map((value) => value - mean);
  };
  const [joint, survival] = [centred((point) => point.survival * point.well), centred((point) => point.survival)];
  const product = (first: number[], second: number[]): number =>
    meanOver(control, (_, index) => first[index] * second[index]);
  return [product(joint, joint), product(joint, survival), product(survival, survival)];
}

/** Variances are n times those of the estimates. */
export interface Moments {
  readonly levels: readonly Levels[];
  readonly control: Spread;
  readonly treated: Spread;
  readonly difference: Spread;
}

export function momentsOf(model: QolModel, share: number, isAdjusted: boolean): Moments {
  const points = model.arms.map((arm) => pointsOf(model, arm));
  const within = model.arms.map((arm, index) => withinArm(model, arm, points[index], isAdjusted));
  const spread = (onControl: number, onTreated: number): Spread => {
    const across: Spread = isAdjusted ? acrossCovariates(points, [onControl, onTreated]) : [0, 0, 0];
    const total = plus(plus(across, within[0], onControl ** 2 / (1 - share)), within[1], onTreated ** 2 / share);
    return [Math.max(total[0], 1e-30), total[1], Math.max(total[2], 1e-30)];
  };
  return { levels: points.map(levelsOf), control: spread(1, 0), treated: spread(0, 1), difference: spread(-1, 1) };
}
