import { comparedRegimes, comparedResponse } from "../../src/estimators/smart/aims.ts";
import { chanceOf, knownWeight, structures } from "../../src/estimators/smart/structure.ts";
import { logit } from "../../src/models/glm/links.ts";
import { sumOf } from "../../src/numerics/sums.ts";
import { ensured } from "../../src/study/validate.ts";
import { standardisedEffect } from "../shared/effect.ts";
import { orderedCells, varianceFromCells } from "../shared/smart/cells.ts";
import {
  contrastByCell,
  secondStageShare,
  sharedStartFactor,
  smartFactor,
  trueEffect,
  weightedMoment,
} from "../shared/smart/plan.ts";
import type { Smart } from "./inputs.ts";
import { longitudinalVariance } from "./longitudinal.ts";
import { visitMeans } from "./outcomes.ts";

/** An effect, and its variance times the number analysed. */
export interface Signal {
  readonly effect: number;
  readonly variance: number;
}

/** K for each of the two things compared: the number analysed times the variance of its mean, over one person's. */
function sideFactors(study: Smart): number[] {
  if (comparedResponse(study) !== undefined)
    return ([1, -1] as const).map((a2) => 1 / (secondStageShare(study) * chanceOf(a2, study.secondAllocation)));
  // An arm's mean is the average of its regimes', so someone on a rare option weighs more.
  const contrast = contrastByCell(study);
  return [1, -1].map((side) => weightedMoment(study, (cell) => Math.max(0, side * contrast[cell]) ** 2));
}

function binarySignal(study: Smart): Signal {
  const risks = [ensured(study.treatedRisk), ensured(study.controlRisk)];
  const variance = sumOf(sideFactors(study), (factor, side) => factor / (risks[side] * (1 - risks[side])));
  return { effect: logit(risks[0]) - logit(risks[1]), variance };
}

/** K₁ + K₀, each as if everyone took its regime's least likely path. */
export function survivalFactor(study: Smart): number {
  const { cells } = structures[study.smartType];
  return sumOf(comparedRegimes(study), (regime) =>
    Math.max(...regime.cells.map((at) => knownWeight(cells[at], study))),
  );
}

function cellSignal(study: Smart): Signal {
  const [means] = visitMeans(study);
  const cells = orderedCells(study.smartType, ensured(study.cells));
  const { between, within } = varianceFromCells(
    study,
    cells.map((cell, index) => ({ ...cell, mean: means[index], icc: 0 })),
  );
  return { effect: trueEffect(study, means), variance: between + within };
}

/** v: the variance of a person's outcome given the covariate, for a standard deviation of 1. */
export const unitVariance = ({ r2Individual = 0 }: Smart): number => 1 - r2Individual;

export function signalOf(study: Smart): Signal {
  if (study.outcome === "binary") return binarySignal(study);
  if (study.outcome === "survival") {
    const variance = survivalFactor(study) / ensured(study.eventProbability);
    return { effect: Math.log(ensured(study.hazardRatio)), variance };
  }
  if (study.cells) return cellSignal(study);
  const effect = standardisedEffect(study);
  if (study.times) return { effect, variance: longitudinalVariance(study) };
  return { effect, variance: smartFactor(study) * unitVariance(study) + sharedStartFactor(study) * effect ** 2 };
}
