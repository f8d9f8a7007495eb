// The outcome on each path, as a generated trial has it.
import { structures } from "../../src/estimators/smart/structure.ts";
import { refuse } from "../../src/study/errors.ts";
import { formatNumber } from "../../src/study/format.ts";
import { ensured } from "../../src/study/validate.ts";
import { orderedCells } from "../shared/smart/cells.ts";
import { effectByCell, unitEffectByCell } from "../shared/smart/placement.ts";
import { isWithinArm, responseRateOf, responseVariances } from "../shared/smart/plan.ts";
import type { Smart } from "./inputs.ts";

/** The variance in each cell that is left once the covariate and the response have had their share. */
export function errorVariances(study: Smart): number[] {
  const { r2Individual = 0, responseGap = 0 } = study;
  const spreads = responseVariances(study);
  const widest = Math.sqrt((1 - r2Individual) / Math.max(...spreads));
  if (Math.abs(responseGap) >= widest) {
    refuse(
      "responseGap",
      `\`responseGap\` is ${responseGap}, but must lie within ±${formatNumber(widest)}. A wider gap alone gives more than the outcome's whole variance.`,
    );
  }
  return spreads.map((spread) => 1 - r2Individual - spread * responseGap ** 2);
}

/** Each cell's variance given the covariate, in raw units. */
export function cellVariances(study: Smart): number[] {
  if (study.cells) return orderedCells(study.smartType, study.cells).map(({ variance }) => variance);
  return errorVariances(study).map((variance) => variance * (study.sd ?? 1) ** 2);
}

/** For each visit, or for the one measurement, the mean of every cell. */
export function visitMeans(study: Smart): number[][] {
  const { times = [1], sd = 1, responseGap = 0 } = study;
  if (study.cells) {
    const cells = orderedCells(study.smartType, study.cells);
    return times.map((_, visit) => cells.map(({ mean }) => (typeof mean === "number" ? mean : mean[visit])));
  }
  if (study.outcome === "binary") {
    const [first, second] = [ensured(study.treatedRisk), ensured(study.controlRisk)];
    const base = isWithinArm(study) ? (first + second) / 2 : second;
    return [unitEffectByCell(study).map((share) => base + share * (first - second))];
  }
  const placed = effectByCell(study);
  return times.map((time) =>
    structures[study.smartType].cells.map(
      ({ a1, response }, cell) =>
        (placed[cell] * time) / times[times.length - 1] + sd * responseGap * (response - responseRateOf(study, a1)),
    ),
  );
}

export const covariateSlope = ({ covariateSlope, sd = 1, r2Individual = 0 }: Smart): number =>
  covariateSlope ?? sd * Math.sqrt(r2Individual);
