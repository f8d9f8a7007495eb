import { restrictedRisks, riskDifferenceVariance, type ByArm } from "../../src/models/glm/restricted-risks.ts";
import { ensured } from "../../src/study/validate.ts";
import { wholeArms } from "../shared/arms.ts";
import type { Formula } from "../core/design.ts";
import { armLevels, armsOfTotal, describeTest, distanceFromNull, effectiveArms } from "../shared/parallel/effect.ts";
import { largerEffect, powerTest, searchForEffect } from "../shared/parallel/effect.ts";
import { anyOf, noEventChance } from "../shared/failures.ts";
import { integrate } from "../../src/numerics/quadrature.ts";
import { criticalEffect, estimateAt } from "../shared/parallel/effect.ts";
import { hasVaryingEffect } from "../shared/parallel/hazards.ts";
import { analysisDate, eventProbability, logRankComparison, restrictedMeans, rmstComparison } from "./survival.ts";
import { criticalValue, powerOf, type Comparison, type TestDetails } from "../core/power.ts";
import { smallestSize, type Unknown, type UnknownSize } from "../core/solver.ts";
import { imbalance, isPaired, pairing, strataCount, stratifiedRange } from "../shared/parallel/strata.ts";
import { combinedDf } from "../../src/estimators/parallel/satterthwaite.ts";
import { hasStrata } from "../../src/trial/strata.ts";
import { fewestInGroups, groupMeans, groupSizes, isGrouped, wholeGroups } from "./groups.ts";
import { fields, isAdjusted, residualVariances, type TwoArm } from "./inputs.ts";
import { warnings } from "./warnings.ts";

function analysedArms({ n, allocation, attrition }: TwoArm): ByArm {
  const [control, treated] = armsOfTotal(n, allocation);
  return [control * (1 - attrition), treated * (1 - attrition)];
}

/** Apart from those of strata. */
const coefficientCount = (study: TwoArm): number => 2 + Number(isAdjusted(study)) + (study.aim === "subgroups" ? 2 : 0);

/** In a site the covariate's slope comes from people in one arm, and costs the sites' differences nothing. */
const pairCovariates = (study: TwoArm): number => Number(study.randomisation === "matched" && isAdjusted(study));

function groupsOf(study: TwoArm): ReturnType<typeof groupMeans> {
  const { sd = 1, treatedSd = sd } = study;
  const totals =
    study.outcome === "binary" ? armLevels(study).map((p) => p * (1 - p)) : [sd * sd, treatedSd * treatedSd];
  const residuals = study.outcome === "binary" ? totals : residualVariances(study);
  return groupMeans(study, effectiveArms(study, armsOfTotal(study.n, study.allocation)), totals, residuals);
}

function pairedVariance(study: TwoArm): number {
  const [{ arms, siteVariance }, [control, treated]] = [
    pairing(study, study.n, 1 - study.attrition),
    residualVariances(study),
  ];
  return (
    (siteVariance + control / arms[0] + treated / arms[1]) * imbalance(pairCovariates(study), degreesOfFreedom(study))
  );
}

const armsInVariance = (study: TwoArm): ByArm =>
  effectiveArms(study, armsOfTotal(study.n, study.allocation), 1 - study.attrition);

/** One over what a participant's count says of a log rate. Those who drop out are seen for an exponential time. */
export function countVariance({ exposure = 1, dispersion = 0, dropoutRate = 0 }: TwoArm, rate: number): number {
  if (dropoutRate === 0) return 1 / (rate * exposure) + dispersion;
  // Over the share of the information that a time gives, in which the integrand is bounded and smooth.
  const timeAt = (information: number): number => information / (rate * (1 - dispersion * information));
  const seen = Math.min(exposure, 40 / dropoutRate);
  const most = 1 / (1 / (rate * seen) + dispersion);
  return 1 / (most * integrate((share) => Math.exp(-dropoutRate * timeAt(share * most)), 0, 1));
}

function variance(study: TwoArm): number {
  if (isGrouped(study)) return groupsOf(study).reduce((total, { t }) => total + t, 0);
  if (isPaired(study)) return pairedVariance(study);
  const [n0, n1] = armsInVariance(study);
  const levels = armLevels(study);
  if (study.outcome === "binary") return riskDifferenceVariance(levels, [n0, n1]);
  if (study.formula === "rmst") return 1 / rmstComparison(study, [n0, n1]).information;
  if (study.outcome === "survival") return (1 / n0 + 1 / n1) / eventProbability(study, [n0, n1]);
  const [control, treated] =
    study.outcome === "count" ? levels.map((rate) => countVariance(study, rate)) : residualVariances(study);
  const { subgroupShare: share } = study;
  return (control / n0 + treated / n1) / (share ? share * (1 - share) : 1);
}

function degreesOfFreedom(study: TwoArm): number {
  if (study.test === "z") return Infinity;
  if (study.df !== undefined) return study.df;
  if (isPaired(study))
    return Math.max(1, pairing(study, study.n, 1 - study.attrition).strata - 1 - pairCovariates(study));
  if (isGrouped(study)) {
    const groups = groupsOf(study);
    return combinedDf(
      groups.map(({ t }) => t),
      groups.map(({ G }) => Math.max(1, G - 1)),
    );
  }
  const arms = analysedArms(study);
  const residual = Math.max(1, arms[0] + arms[1] - coefficientCount(study) - (strataCount(study, study.n) - 1));
  if (study.treatedSd === undefined) return residual;
  // Welch and Satterthwaite's, with a covariate's degree of freedom shared between the arms.
  const [v0, v1] = residualVariances(study).map((spread, arm) => spread / arms[arm]);
  return ((v0 + v1) ** 2 / (v0 ** 2 / (arms[0] - 1) + v1 ** 2 / (arms[1] - 1))) * (residual / (arms[0] + arms[1] - 2));
}

const signal = (study: TwoArm): number => Math.abs(distanceFromNull(study)) / Math.sqrt(variance(study));

/** The variance that the test divides by: a score test's under the null, or a pooled one when the arms' SDs differ. */
function testVariance(study: TwoArm, isPooled: boolean): number {
  if (isGrouped(study) || isPaired(study)) return variance(study);
  const arms = armsInVariance(study);
  if (study.outcome === "binary")
    return riskDifferenceVariance(restrictedRisks(armLevels(study), arms, study.margin ?? 0), arms);
  if (!isPooled || study.treatedSd === undefined) return variance(study);
  const [[n0, n1], [v0, v1]] = [arms, residualVariances(study)];
  return (((n0 - 1) * v0 + (n1 - 1) * v1) / (n0 + n1 - 2)) * (1 / n0 + 1 / n1);
}

/** Welch's test is used only if the plan itself expects unequal SDs. */
function comparison(study: TwoArm, plan = study): Comparison {
  if (study.formula === "log-rank") return logRankComparison(study, armsInVariance(study));
  if (study.formula === "rmst") return rmstComparison(study, armsInVariance(study));
  const isPooled = plan.treatedSd === undefined;
  return {
    ...powerTest(study, degreesOfFreedom(isPooled && !isGrouped(study) ? { ...study, treatedSd: undefined } : study)),
    effect: distanceFromNull(study),
    information: 1 / variance(study),
    testInformation: 1 / testVariance(study, isPooled),
  };
}

/** Enough to leave, after losses, a degree of freedom; and for Welch's test, one in each arm. */
export function fewestParticipants(study: TwoArm): number {
  const kept = 1 - study.attrition;
  if (isGrouped(study)) return fewestInGroups(study);
  if (study.randomisation === "matched") return 2 * Math.ceil((2 + pairCovariates(study)) / kept ** 2 - 1e-9);
  const smallerShare = Math.min(study.allocation, 1 - study.allocation);
  const forWelch = study.treatedSd === undefined ? 0 : (2 / kept - 0.001) / smallerShare;
  return Math.ceil(Math.max((coefficientCount(study) + 1) / kept - 1e-9, forWelch));
}

export function sizeRange(study: TwoArm): UnknownSize {
  const arms = wholeArms(study.allocation, fields.n.max, fewestParticipants(study));
  const range = isGrouped(study) ? wholeGroups(study, arms) : stratifiedRange(study, arms);
  return { ...range, realFrom: range.least };
}

function unknown(study: TwoArm, key: string): Unknown {
  if (key === "n") return { ...sizeRange(study), advice: () => largerEffect(study) };
  return {
    ...searchForEffect(study, key, (value) => signal({ ...study, [key]: value })),
    advice: () => ({ key: "n", message: `Raise \`n\` from ${study.n}, or try the other \`direction\`.` }),
  };
}

export type TwoArmDetails = TestDetails & {
  readonly treated: number;
  readonly control: number;
  readonly analysedParticipants: number;
  readonly variance: number;
  readonly strata?: number;
  readonly treatedGroups?: number;
  readonly controlGroups?: number;
  /** With groups: the share treated that would give the least variance. */
  readonly optimalAllocation?: number;
  readonly eventProbability?: number;
  readonly events?: number;
  /** The date of the final analysis. */
  readonly duration?: number;
  readonly controlRmst?: number;
  readonly treatedRmst?: number;
  /** The estimate that would be just significant. */
  readonly criticalEffect?: number;
  /** What each formula for a time to an event gives: its power at this size, and its size if one was solved for. */
  readonly formulas?: Readonly<Record<string, { readonly power: number; readonly size?: number }>>;
};

function everyFormula(study: TwoArm): TwoArmDetails["formulas"] {
  const names = hasVaryingEffect(study) ? (["log-rank"] as const) : (["log-rank", "schoenfeld"] as const);
  const entries = names.map((formula) => {
    const powerAt = (n: number): number => powerOf(comparison({ ...study, formula, n }), study);
    const size = study.solveFor === "n" ? smallestSize(powerAt, study.power, sizeRange(study)) : undefined;
    return [formula, { power: powerAt(study.n), size }] as const;
  });
  return Object.fromEntries(entries);
}

/** A rate ratio has no estimate if an arm has no events. */
function failureChance(study: TwoArm): number | undefined {
  if (study.outcome !== "count") return undefined;
  const means = armLevels(study).map((rate) => rate * ensured(study.exposure));
  return anyOf(
    analysedArms(study).map((n, arm) => noEventChance(n * means[arm], 1 + ensured(study.dispersion) * means[arm])),
  );
}

function groupDetails(study: TwoArm): Partial<TwoArmDetails> {
  const [enrolled, sizes] = [armsOfTotal(study.n, study.allocation), groupSizes(study)];
  const [control, treated] = groupsOf(study).map(({ t }, arm) => Math.sqrt(t * enrolled[arm]));
  return {
    treatedGroups: enrolled[1] / sizes[1],
    controlGroups: enrolled[0] / sizes[0],
    optimalAllocation: treated / (control + treated),
  };
}

function justSignificant(study: TwoArm): number | undefined {
  const test = comparison(study);
  if (study.formula === "rmst")
    return ((test.effect < 0 ? -1 : 1) * criticalValue({ ...study, df: Infinity })) / Math.sqrt(test.information);
  if (study.outcome === "survival")
    return estimateAt(study, criticalValue({ ...study, df: Infinity }) * Math.sqrt(variance(study)));
  return criticalEffect(study, test, (changes) => {
    const { effect, information, testInformation = information } = comparison({ ...study, ...changes });
    return Math.abs(effect) * Math.sqrt(testInformation);
  });
}

function survivalDetails(study: TwoArm): Partial<TwoArmDetails> {
  const [chance, duration] = [eventProbability(study, armsOfTotal(study.n, study.allocation)), analysisDate(study)];
  const [control, treated] = study.formula === "rmst" ? restrictedMeans([study, duration]) : [];
  return {
    eventProbability: chance,
    events: study.events ?? chance * study.n * (1 - study.attrition),
    duration,
    formulas: everyFormula(study),
    ...(control && { controlRmst: control.mean, treatedRmst: treated.mean }),
  };
}

function details(study: TwoArm): TwoArmDetails {
  const [control, treated] = armsOfTotal(study.n, study.allocation);
  const [analysedParticipants, critical] = [study.n * (1 - study.attrition), justSignificant(study)];
  return {
    treated,
    control,
    analysedParticipants,
    variance: variance(study),
    ...(hasStrata(study) && { strata: strataCount(study, study.n) }),
    ...(isGrouped(study) && groupDetails(study)),
    ...(study.outcome === "survival" && survivalDetails(study)),
    criticalEffect: Number.isFinite(critical) ? critical : undefined,
    ...describeTest(study, degreesOfFreedom(study)),
    ...(study.formula === "rmst" && study.sides === 1 && { rejectionSide: Number(critical) < 0 ? "lower" : "upper" }),
  };
}

export function formula(plan?: TwoArm): Formula<TwoArm> {
  const power = (study: TwoArm): number => powerOf(comparison(study, plan), study);
  return {
    power,
    comparison: (study) => comparison(study, plan),
    unknown,
    failureChance,
    details,
    warnings: (study) => warnings(study, analysedArms(study), power),
    participants: ({ n }) => n,
  };
}
