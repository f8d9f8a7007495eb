// The steps and sentences that strata, pairs, sites and subgroups add to a parallel trial.
import type { Parallel } from "../../calculators/shared/parallel/inputs.ts";
import { siteSd } from "../../calculators/shared/parallel/strata.ts";
import type { Structure } from "../../calculators/shared/parallel/structure-keys.ts";
import { given, type Step } from "../equations/steps.ts";
import type { Sentences } from "./account.ts";

/** R_s, π and τ, for the formulas that use them. */
export const structureInputs = (study: Parallel & Structure): Step[] => [
  given("R_s", "the share of the variance between those randomised that strata explain", study.r2Strata),
  given("π", "the share in the subgroup", study.subgroupShare),
  given("τ", "the standard deviation of the effect between sites", siteSd(study)),
];

/** A variance, with what subgroups, sites' own effects (over J differences) and q unbalanced covariates do to it. */
export function withStructure(study: Structure, variance: string, hasImbalance = false): string {
  const withSites = study.effectSd ? `τ^2 / J + ${variance}` : variance;
  if (study.subgroupShare) return `(${withSites}) / (π * (1 - π))`;
  return hasImbalance ? `(${withSites}) * (1 + q / (ν - 1))` : withSites;
}

export const structureGeneration = ({ r2Strata, effectSd, subgroupShare }: Structure): Sentences => [
  r2Strata && "Each stratum had a normal effect.",
  effectSd && "Each site's treatment effect was normal about the mean effect, in the null trials too.",
  subgroupShare && "The effect differed between the subgroups, and was zero on average.",
];
