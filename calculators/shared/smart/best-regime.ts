// The chance of excluding every clearly inferior regime from the set of the best (Artman et al., 2018).
import {
  checkBestSetLevel,
  criticalValues,
  differenceSd,
  normalDraws,
  raiseTo,
  type Covariance,
} from "../../../src/estimators/smart/best-set.ts";
import { structures } from "../../../src/estimators/smart/structure.ts";
import { symmetricEigen } from "../../../src/numerics/eigen.ts";
import { refuse, show } from "../../../src/study/errors.ts";
import { formatInput } from "../../../src/study/format.ts";
import { standardisedEffect, type ContinuousEffect } from "../effect.ts";
import { remembering } from "../../core/memory.ts";
import { responseRateOf, weightedMoment, type SmartPlan } from "./plan.ts";

export interface BestRegimePlan extends SmartPlan, ContinuousEffect {
  readonly alpha: number;
  readonly regimeGaps?: readonly number[];
  readonly regimeCovariance?: Covariance;
  readonly cells?: unknown;
}

const regimeCount = (plan: BestRegimePlan): number =>
  plan.regimeCovariance?.length ?? structures[plan.smartType].regimes.length;

/** Each regime's shortfall from the best, in standard deviations. */
export const gapsOf = (plan: BestRegimePlan): readonly number[] =>
  plan.regimeGaps ?? Array.from({ length: regimeCount(plan) }, (_, regime) => regime && standardisedEffect(plan));

/** Whether a gap is one that must be excluded. A `difference` over an `sd` may miss it by rounding error. */
export const mustGo = (plan: BestRegimePlan, gap: number): boolean => gap >= standardisedEffect(plan) * (1 - 1e-12);

/** The number of units times the covariance of the regimes' means, when a unit's mean has a variance of 1. */
function regimeCovarianceOf(plan: BestRegimePlan): Covariance {
  const { regimes } = structures[plan.smartType];
  return (
    plan.regimeCovariance ??
    regimes.map((first) =>
      regimes.map((second) =>
        weightedMoment(plan, (cell) => Number(first.cells.includes(cell) && second.cells.includes(cell))),
      ),
    )
  );
}

interface Screening {
  readonly critical: number[];
  /** For each draw, in rising order, the √size past which every regime that must go has gone. */
  readonly thresholds: Float64Array;
}

interface Contest {
  readonly covariance: Covariance;
  readonly alpha: number;
  readonly best: number;
  /** 0 for a regime that may stay. */
  readonly gaps: readonly number[];
}

const screening = remembering(({ covariance, alpha, best, gaps }: Contest): Screening => {
  const draws = normalDraws(covariance);
  const critical = criticalValues(covariance, alpha, draws);
  const thresholds = new Float64Array(draws[0].length).fill(-Infinity);
  gaps.forEach((gap, i) => {
    if (gap > 0) raiseTo(thresholds, [draws[i], draws[best]], critical[i] * differenceSd(covariance, i, best), gap);
  });
  return { critical, thresholds: thresholds.sort() };
}, 8);

export function designCriticalValues(plan: BestRegimePlan): number[] {
  return plan.cells ? criticalValues(regimeCovarianceOf(plan), plan.alpha) : screeningOf(plan).critical;
}

/** The default gaps are taken in units of the effect, so that one sample serves every effect. */
function screeningOf(plan: BestRegimePlan): Screening {
  const gaps = plan.regimeGaps?.map((gap) => (mustGo(plan, gap) ? gap : 0)) ?? gapsOf({ ...plan, effectSize: 1 });
  return screening({
    covariance: regimeCovarianceOf(plan),
    alpha: plan.alpha,
    best: plan.regimeGaps?.indexOf(0) ?? 0,
    gaps,
  });
}

/** `information` is the number of units over the variance of one unit's mean. */
export function bestRegimePower(plan: BestRegimePlan, information: number): number {
  const { thresholds } = screeningOf(plan);
  const reach = Math.sqrt(information) * (plan.regimeGaps ? 1 : standardisedEffect(plan));
  let [below, above] = [0, thresholds.length - 1];
  if (reach <= thresholds[below]) return 0;
  if (reach >= thresholds[above]) return 1;
  while (above - below > 1) {
    const middle = (below + above) >> 1;
    if (thresholds[middle] < reach) below = middle;
    else above = middle;
  }
  return (below + (reach - thresholds[below]) / (thresholds[above] - thresholds[below])) / (thresholds.length - 1);
}

function checkCovariance(covariance: Covariance): void {
  const order = covariance.length;
  const complain = (complaint: string): never => refuse("regimeCovariance", `\`regimeCovariance\` ${complaint}.`);
  if (covariance.some((row) => row.length !== order)) complain(`has ${order} rows, so each must hold ${order} numbers`);
  const scale = Math.max(...covariance.flat().map(Math.abs));
  covariance.forEach((row, i) => {
    if (row[i] < 1e-12) complain(`has ${row[i]} on its diagonal in row ${i + 1}, but a variance must be above 0`);
    const j = row.findIndex((entry, column) => Math.abs(entry - covariance[column][i]) > 1e-9 * scale);
    if (j >= 0)
      complain(`must be symmetric, but has ${row[j]} in row ${i + 1} and ${covariance[j][i]} in row ${j + 1}`);
  });
  // A singular matrix that was rounded for print has eigenvalues a little below 0.
  const least = symmetricEigen(covariance.flat(), order).values[order - 1];
  if (least < -1e-3 * scale) complain(`has the eigenvalue ${formatInput(least)}, but must be positive semidefinite`);
}

export function checkBestRegime(plan: BestRegimePlan): void {
  checkBestSetLevel(plan.alpha);
  if (plan.regimeCovariance) checkCovariance(plan.regimeCovariance);
  else if (plan.smartType === "full" && responseRateOf(plan, 1) * responseRateOf(plan, -1) === 0) {
    refuse(
      "responseRate",
      `\`responseRate\` is ${show(plan.responseRate)}, but must be above 0 to tell the regimes apart.`,
    );
  }
  const key = plan.difference === undefined ? "effectSize" : "difference";
  const effect = plan[key];
  if (effect !== undefined && standardisedEffect(plan) < 1e-9 && plan.solveFor !== key) {
    refuse(
      key,
      `\`${key}\` is ${effect}, but must be above 0: it is the least shortfall from the best regime to exclude.`,
    );
  }
  const gaps = plan.regimeGaps;
  if (!gaps) return;
  if (gaps.length !== regimeCount(plan) || !gaps.includes(0)) {
    const valid = `${regimeCount(plan)} gaps, one for each regime, with 0 for the best`;
    refuse("regimeGaps", `\`regimeGaps\` is ${show(gaps)}, but must hold ${valid}.`);
  }
  if (!gaps.some((gap) => mustGo(plan, gap))) {
    const most = formatInput(Math.max(...gaps));
    refuse(
      key,
      `\`${key}\` is ${effect}, which no regime falls short by. The largest of \`regimeGaps\` is ${most} standard deviations.`,
    );
  }
}
