// A study's outcome and clustering, from whichever of the three kinds of input it has.
import type { Chances } from "../../src/estimators/win-statistics/measures.ts";
import { ensured } from "../../src/study/validate.ts";
import { cutsOf, latentIccOf, normalised, outcomeOfCategories, rankIccOf, sharesAt } from "./categories.ts";
import { spreadsBetween, withOddsRatio, type Categories } from "./categories.ts";
import { hierarchyClustering, matesOf } from "./hierarchy/mates.ts";
import { hierarchyOf } from "./hierarchy/population.ts";
import { superSample } from "./hierarchy/super-sample.ts";
import { hasClusters, kindOf, type WinStudy } from "./inputs.ts";
import { remembering } from "../core/memory.ts";
import type { ArmSpreads, Clustering, Outcome } from "./outcome.ts";
import { categoriesWith, summaryChances } from "./summary.ts";

const controlShares = (study: WinStudy): Categories["control"] | undefined =>
  study.controlProbabilities ? normalised(study.controlProbabilities) : categoriesWith(summaryChances(study))?.control;

export function latentIccIn(study: WinStudy): number {
  const { icc, latentIcc } = study;
  if (!hasClusters(study) || icc === undefined) return latentIcc ?? 0;
  if (study.endpoints) return hierarchyClustering(hierarchyOf(study), study).latentIcc;
  const shares = controlShares(study);
  return shares ? latentIccOf({ shares, icc }) : 2 * Math.sin((Math.PI * icc) / 6);
}

const knownRankIcc = remembering((inputs: Parameters<typeof rankIccOf>) => rankIccOf(...inputs));

export function rankIccIn(study: WinStudy): number {
  const { icc, latentIcc } = study;
  if (latentIcc === undefined) return icc ?? 0;
  if (study.endpoints) return hierarchyClustering(hierarchyOf(study), study).icc;
  const shares = controlShares(study);
  return shares ? knownRankIcc([shares, latentIcc]) : (6 / Math.PI) * Math.asin(latentIcc / 2);
}

export const clusteringOf = (study: WinStudy): Clustering => ({ icc: rankIccIn(study), latentIcc: latentIccIn(study) });

/** For a study with ordinal inputs. */
export function categoriesOf(study: WinStudy): Categories {
  const { treatedProbabilities, oddsRatio, latentShift } = study;
  const control = normalised(ensured(study.controlProbabilities));
  if (treatedProbabilities) return { control, treated: normalised(treatedProbabilities) };
  if (oddsRatio === 1 || latentShift === 0) return { control, treated: control };
  if (oddsRatio !== undefined) return { control, treated: withOddsRatio(control, oddsRatio) };
  return { control, treated: sharesAt(cutsOf(control), -ensured(latentShift) * Math.sqrt(1 - latentIccIn(study))) };
}

/** For ordinal inputs or a hierarchy: a summary says too little. */
export const outcomeOf = (study: WinStudy): Outcome =>
  study.endpoints ? superSample(hierarchyOf(study)) : outcomeOfCategories(categoriesOf(study));

export const chancesIn = (study: WinStudy): Chances =>
  kindOf(study) === "summary" ? summaryChances(study) : outcomeOf(study);

/** The part of the outcome's spreads that lies between clusters. */
export const spreadsBetweenIn = (study: WinStudy, latentIcc: number): ArmSpreads =>
  study.endpoints
    ? matesOf(hierarchyOf(study)).spreadsAt(latentIcc)
    : spreadsBetween({ ...categoriesOf(study), latentIcc });
