// Power where individuals or whole clusters are randomised.
import {
  slopesOf,
  termOf,
  testedValue,
  nullOf,
  tieOf,
  tieVariance,
  varianceAlong,
} from "../../src/estimators/win-statistics/measures.ts";
import type { MeasureTerm } from "../../src/estimators/win-statistics/measures.ts";
import { refuse } from "../../src/study/errors.ts";
import { ensured } from "../../src/study/validate.ts";
import { treatedShare } from "../shared/arms.ts";
import { powerOf, type Comparison } from "../core/power.ts";
import { meanOver } from "./categories.ts";
import { maoSlopes } from "./hierarchy/mao.ts";
import { hierarchyOf } from "./hierarchy/population.ts";
import { superSample } from "./hierarchy/super-sample.ts";
import { effectKeyOf, hasClusters, type WinStudy } from "./inputs.ts";
import { chancesIn, outcomeOf, rankIccIn, spreadsBetweenIn } from "./model.ts";

export const enrolled = (study: WinStudy): number =>
  hasClusters(study) ? ensured(study.clusters) * ensured(study.clusterSize) : ensured(study.n);

export const analysed = (study: WinStudy): number => enrolled(study) * (1 - study.attrition);

/** The design effect is 1 plus this times an ICC. */
const matesOf = ({ clusterSize = 1, clusterSizeCv = 0, attrition }: WinStudy): number =>
  Math.max(0, (1 + clusterSizeCv ** 2) * clusterSize * (1 - attrition) - 1);

/** An effect, measured from the null, and its variances times the number analysed. */
interface Signal {
  readonly effect: number;
  readonly variance: number;
  /** The variance that the test assumes, if it is not that under the effect. */
  readonly nullVariance?: number;
  readonly designEffect: number;
}

function effectOn(study: WinStudy, term: MeasureTerm): number {
  const chances = chancesIn(study);
  if (chances.win + chances.loss === 0) {
    const key = effectKeyOf(study);
    refuse(
      key,
      `With this \`${key}\` every pair is tied, so no trial can tell the arms apart. Some outcomes must differ.`,
    );
  }
  const effect = testedValue(term, chances) - nullOf(term);
  if (Number.isFinite(effect)) return effect;
  return refuse(
    "measure",
    `\`measure\` is "${study.measure}", which does not exist here, as the treated arm never ${chances.win > chances.loss ? "loses" : "wins"}. It must be "net-benefit" or "win-probability".`,
  );
}

/** Bebu and Lachin's variance, with each arm's term under its own design effect. */
function underAlternative(study: WinStudy, term: MeasureTerm): Signal {
  const effect = effectOn(study, term);
  const outcome = outcomeOf(study);
  const [slopes, share] = [slopesOf(term, outcome), treatedShare(study.allocation)];
  const overArms = ({ treated, control } = outcome.spreads): number =>
    varianceAlong(slopes, treated) / share + varianceAlong(slopes, control) / (1 - share);
  const individual = overArms();
  const between = study.latentIcc ? overArms(spreadsBetweenIn(study, study.latentIcc)) : (study.icc ?? 0) * individual;
  const variance = individual + matesOf(study) * between;
  return { effect, variance, designEffect: individual > 0 ? variance / individual : 1 };
}

export function signalOf(study: WinStudy): Signal {
  const term = termOf[study.measure];
  if (study.formula === "alternative") return underAlternative(study, term);
  const share = treatedShare(study.allocation);
  const designEffect = 1 + matesOf(study) * rankIccIn(study);
  const scale = designEffect / (share * (1 - share));
  if (study.formula === "rank-sum") {
    return {
      ...underAlternative(study, "winProbability"),
      nullVariance: scale * outcomeOf(study).pooledVariance(share),
    };
  }
  if (study.formula === "yu-ganju") {
    return {
      effect: effectOn(study, term),
      variance: scale * tieVariance(term, tieOf(chancesIn(study))),
      designEffect,
    };
  }
  const hierarchy = hierarchyOf(study);
  const logRatios = hierarchy.endpoints.map(({ hazardRatio }) => Math.log(ensured(hazardRatio)));
  return {
    effect: -meanOver(maoSlopes(hierarchy), logRatios),
    variance: scale * superSample(hierarchy).nullVariance,
    designEffect,
  };
}

export const parallelDf = (study: WinStudy): number =>
  study.test === "z" ? Infinity : (study.df ?? Math.max(1, (study.clusters ?? analysed(study)) - 2));

/** `inflation` multiplies the variance. */
export function parallelComparison(study: WinStudy, inflation = 1): Comparison {
  const { effect, variance, nullVariance = variance } = signalOf(study);
  const size = analysed(study) / inflation;
  // Arms that do not overlap leave no variance at all.
  const information = size / Math.max(variance, 1e-8 * effect ** 2, 1e-280);
  const testInformation = nullVariance === variance ? information : size / nullVariance;
  return { effect, information, testInformation, df: parallelDf(study), farTail: false, t: "noncentral" };
}

export const parallelPower = (study: WinStudy, inflation = 1): number =>
  powerOf(parallelComparison(study, inflation), study);

/**
 * Roughly the power of the test on cluster scores, whose variance grows with the effect. A cluster's score is its size
 * times a mean that is not 0, so unequal sizes add to it. The allowance for a large win ratio is fitted to simulations.
 */
export function clusterScorePower(study: WinStudy): number {
  const { effect, variance } = signalOf(study);
  const { win, loss } = chancesIn(study);
  const share = treatedShare(study.allocation);
  const sizeNoise =
    (ensured(study.clusterSizeCv) ** 2 * ((1 - share) ** 2 / share + share ** 2 / (1 - share))) /
    ensured(study.clusters);
  const fromSizes = variance > 0 ? (sizeNoise * effect ** 2 * analysed(study)) / variance : 0;
  const fromEffect = ((win - loss) / (win + loss)) ** 2 * (study.formula === "yu-ganju" ? 1 : 0.5);
  return parallelPower(study, 1 + fromSizes + fromEffect);
}
