// What the two parallel designs say alike of their comparisons with a shared control.
import type { Study } from "../../../src/study/results.ts";
import type { ArmHooks } from "../additions/arms/comparisons.ts";
import { hasLines } from "../additions/visits/keys.ts";
import type { Visited } from "../additions/visits/model.ts";
import { comparedAtVisits, lineEffect } from "../additions/visits/wording.ts";
import type { Parallel } from "./inputs.ts";
import { assumedEffect, estimatePhrase, outcomeNouns } from "./wording.ts";

const effectKeys = [
  ...["effectSize", "difference", "treatedRisk", "riskRatio", "oddsRatio"],
  ...["treatedRate", "rateRatio", "hazardRatio", "relativeReduction"],
] as const;

export type ParallelEffect = Record<(typeof effectKeys)[number], number>;

export const parallelArms: Omit<ArmHooks, "partsOf"> = {
  effectKeys,
  compared: (study) =>
    study.times ? comparedAtVisits(study as Visited) : `${outcomeNouns[(study as Study & Parallel).outcome]} {outcome}`,
  effectPhrase: (study) => (hasLines(study) ? lineEffect(study as Visited) : assumedEffect(study as Study & Parallel)),
  estimatePhrase: (study, estimate) => estimatePhrase(study as Study & Parallel, estimate),
};
