// The spread of a person's outcome on each path, as a generated trial has it.
import { refuse } from "../../src/study/errors.ts";
import { formatNumber } from "../../src/study/format.ts";
import { orderedCells } from "../shared/smart/cells.ts";
import { responseVariances } from "../shared/smart/plan.ts";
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
  if (study.cells) return orderedCells(study).map(({ variance = 1 }) => variance);
  return errorVariances(study).map((variance) => variance * (study.sd ?? 1) ** 2);
}

export const covariateSlope = ({ covariateSlope, sd = 1, r2Individual = 0 }: Smart): number =>
  covariateSlope ?? sd * Math.sqrt(r2Individual);
