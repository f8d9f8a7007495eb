// A protocol's words for strata, pairs, sites and subgroups. They never give a block size, which must stay concealed.
import { formatShare, formatStated } from "../../../src/study/format.ts";
import { randomisationSentences } from "../randomisation.ts";
import type { Parallel } from "./inputs.ts";
import { strataCount } from "./strata.ts";
import type { Structure } from "./structure-keys.ts";

/** `units` are those that are randomised. */
export function randomisationText(study: Structure, units: number): string {
  const count = formatStated(strataCount(study, units));
  if (study.randomisation === "matched")
    return `They will be matched in ${count} pairs, and one of each pair will be treated.`;
  if (study.randomisation !== "stratified") return randomisationSentences(study).join(" ");
  return study.effectSd === undefined
    ? `Randomisation will be within ${count} strata.`
    : `Randomisation will be within ${count} sites, and the claim will be for such sites in general.`;
}

/** To go in a list. `units` is a plural noun. */
export function structureAssumptions(study: Parallel & Structure, units: string): string[] {
  const { randomisation, r2Strata, effectSd, subgroupShare } = study;
  const between = randomisation === "matched" ? "pairs" : effectSd === undefined ? "strata" : "sites";
  const unit = study.effectSize === undefined ? "{unit}" : "standard deviations";
  return [
    r2Strata && `${between} that explain ${formatShare(r2Strata)} of the variance between ${units} {sources.r2Strata}`,
    effectSd !== undefined &&
      `an effect that varies between sites with a standard deviation of ${formatStated(effectSd)} ${unit} {sources.effectSd}`,
    subgroupShare && `a subgroup that holds ${formatShare(subgroupShare)} of participants`,
  ].filter((phrase) => typeof phrase === "string");
}

/** Completes "and compare ". */
export const comparedPhrase = ({ aim }: Structure, outcome: string): string =>
  aim === "subgroups" ? `the effect on ${outcome} in a subgroup with that in everyone else` : outcome;
