// The working cells: one mean for each path, which the formula and the generator share.
import { armTotals, comparedCells, comparedResponse, hasEffect } from "../../../src/estimators/smart/aims.ts";
import { structureOf, type Regime } from "../../../src/estimators/smart/structure.ts";
import { expit, logit } from "../../../src/models/glm/links.ts";
import { sumOf } from "../../../src/numerics/sums.ts";
import { refuse, show } from "../../../src/study/errors.ts";
import { ensured } from "../../../src/study/validate.ts";
import { rawEffect, standardisedEffect } from "../effect.ts";
import { orderedCells } from "./cells.ts";
import { contrastByCell, differingShare, isWithinArm, regimeMeans, responseRateOf, responseShare } from "./plan.ts";
import type { SmartPlan } from "./plan.ts";
import { isBinary, timesOf, type SmartTrial } from "./study.ts";

/** For each visit, or for the one measurement, the mean of every cell. */
export type VisitMeans = readonly (readonly number[])[];

/** Cell means that give the regimes these means. A cell that all its arm's regimes share takes their average. */
export function spreadOverCells(plan: SmartPlan, ofRegimes: readonly number[]): number[] {
  const { cells, regimes } = structureOf(plan);
  const average = (test: (regime: Regime) => boolean): number =>
    sumOf(regimes, (regime, index) => (test(regime) ? ofRegimes[index] : 0)) / regimes.filter(test).length;
  return cells.map((cell, index) => {
    const arm = average((regime) => regime.arm === cell.arm);
    return cell.second
      ? arm + (average((regime) => regime.cells.includes(index)) - arm) / responseShare(plan, cell)
      : arm;
  });
}

/** Each regime's shortfall from the best, in standard deviations. */
export const gapsOf = (study: SmartTrial): readonly number[] =>
  study.regimeGaps ??
  (study.regimeCovariance ?? structureOf(study).regimes).map((_, regime) => regime && standardisedEffect(study));

function cellsOfRegimes(study: SmartTrial, key: string, ofRegimes: readonly number[]): number[] {
  const placed = spreadOverCells(study, ofRegimes);
  const misfit = regimeMeans(study, placed).findIndex((mean, at) => Math.abs(mean - ofRegimes[at]) > 1e-6);
  if (misfit < 0) return placed;
  return refuse(
    key,
    `\`${key}\` is ${show(ofRegimes)}, which no trial can have. Responders and non-responders are different people, so after ${structureOf(study).regimes[misfit].first.label} a change of one group's option must move a regime by the same amount, whatever the other group gets.`,
  );
}

/** Cell means that give the aim an effect of 1, and change nothing that the aim does not compare. */
export function unitEffectByCell(plan: SmartPlan): number[] {
  const { cells } = structureOf(plan);
  if (comparedResponse(plan) !== undefined) {
    const pairs = comparedCells(plan);
    return cells.map(
      (_, cell) => sumOf(pairs, ([first, second]) => Number(cell === first) - Number(cell === second)) / 2,
    );
  }
  const totals = armTotals(plan);
  const favoured = sumOf(totals, (total) => Math.max(0, total));
  if (favoured > 0) return cells.map(({ arm }) => (totals[arm] > 0 ? 1 / favoured : 0));
  const share = differingShare(plan);
  return contrastByCell(plan).map((sign) => sign / (2 * share));
}

/** At the last visit, in raw units, and before any gap between responders and the rest. */
export function cellMeans(study: SmartTrial): number[] {
  if (study.cells) return orderedCells(study).map(({ mean, risk }) => risk ?? [mean ?? 0].flat().slice(-1)[0]);
  if (study.aim === "pilot") return structureOf(study).cells.map(() => 0);
  if (study.regimeRisks) return cellsOfRegimes(study, "regimeRisks", study.regimeRisks);
  if (!hasEffect(study)) return cellsOfRegimes(study, "regimeGaps", gapsOf(study)).map((gap) => -gap * (study.sd ?? 1));
  if (!isBinary(study)) return unitEffectByCell(study).map((share) => share * rawEffect(study));
  const [high, low] = [ensured(study.treatedRisk), ensured(study.controlRisk)];
  const base = isWithinArm(study) ? (high + low) / 2 : low;
  return unitEffectByCell(study).map((share) => base + share * (high - low));
}

/** A risk's logit runs in a straight line from baseline to the last visit. `share` is how far along it is. */
export const riskOnTheWay = ({ baselineRisk }: SmartTrial, last: number, share: number): number =>
  share === 1 ? last : expit((1 - share) * logit(ensured(baselineRisk)) + share * logit(last));

/** The way to these means at the last visit, as a generated trial has it. */
export function coursesTo(study: SmartTrial, last: readonly number[]): VisitMeans {
  const [{ sd = 1, responseGap = 0 }, times = [1]] = [study, timesOf(study)];
  const end = times[times.length - 1];
  return times.map((time) =>
    structureOf(study).cells.map(({ arm, response = 0 }, cell) =>
      isBinary(study)
        ? riskOnTheWay(study, last[cell], time / end)
        : (last[cell] * time) / end + sd * responseGap * (response - responseRateOf(study, arm)),
    ),
  );
}

export function visitMeans(study: SmartTrial): VisitMeans {
  const times = timesOf(study);
  if (!study.cells || !times) return coursesTo(study, cellMeans(study));
  return times.map((_, visit) => orderedCells(study).map(({ mean = 0 }) => [mean].flat()[visit]));
}

/** Whether every one of these can be a risk. */
export const areRisks = (means: readonly number[]): boolean => means.every((mean) => mean > -1e-12 && mean < 1 + 1e-12);
