import type { Comparison } from "../../calculators/core/power.ts";
import { armLevels, armsOfTotal, distanceFromNull, effectiveArms } from "../../calculators/shared/parallel/effect.ts";
import type { TwoArmDetails } from "../../calculators/two-arm/formula.ts";
import { explainedShare, isAdjusted, type TwoArm } from "../../calculators/two-arm/inputs.ts";
import { restrictedRisks, type ByArm } from "../../src/models/glm/restricted-risks.ts";
import { formatChance, formatInput } from "../../src/study/format.ts";
import { aside, given, step, type Step } from "../equations/steps.ts";
import { unpublished, type Accounting } from "./account.ts";
import { arms, effectSteps, estimandOn, howRandomised, personTime, survivalGeneration } from "./parallel.ts";
import { hasCalendar } from "../../calculators/two-arm/calendar.ts";
import { duration } from "../../calculators/shared/wording.ts";
import { calendarGeneration, calendarSteps, expectedEvents, restrictedMeanSteps } from "./calendar.ts";
import { powerSteps } from "./power-steps.ts";
import { structureGeneration, structureInputs, withStructure } from "./structure.ts";
import { isPaired, pairing } from "../../calculators/shared/parallel/strata.ts";
import { harmonicSizes } from "../../calculators/shared/analysed-sizes.ts";
import { groupIccs, groupSizes, isGrouped } from "../../calculators/two-arm/groups.ts";

function sizeSteps(study: TwoArm, analysed: ByArm): Step[] {
  if (isPaired(study)) {
    const { arms: sizes, differences } = pairing(study, study.n, 1 - study.attrition);
    return [
      given("J", "the effective number of strata that keep both arms", differences),
      ...arms.map((arm, at) => given(`n_${at}`, `the effective number analysed ${arm}`, sizes[at])),
    ];
  }
  const enrolled = armsOfTotal(study.n, study.allocation);
  return [
    given("a", "the share lost", study.attrition),
    ...arms.flatMap((arm, at) => {
      if (study.randomisation === "simple")
        return given(
          `n_${at}`,
          `the harmonic mean, over simple randomisations, of the number analysed ${arm}`,
          analysed[at],
        );
      if (study.attrition === 0) return given(`n_${at}`, `the participants ${arm}`, analysed[at]);
      return [
        given(`N_${at}`, `the participants enrolled ${arm}`, enrolled[at]),
        step(`n_${at}`, `the number analysed ${arm}`, `N_${at} * (1 - a)`),
      ];
    }),
  ];
}

function spreadSteps(study: TwoArm): Step[] {
  const meaning = "the share of the variance that the baseline measurement explains";
  return [
    ...structureInputs(study),
    given("r", "the correlation with the baseline", study.baselineCorrelation),
    study.baseline
      ? step("R", meaning, study.baseline === "ancova" ? "r^2" : "2 * r - 1")
      : given("R", meaning, study.r2Individual),
    given("σ_1", "the standard deviation under treatment", study.treatedSd),
  ];
}

function groupSteps(study: TwoArm): Step[] {
  const enrolled = effectiveArms(study, armsOfTotal(study.n, study.allocation));
  return [
    ...spreadSteps(study),
    ...arms.flatMap((arm, at) => {
      const size = groupSizes(study)[at];
      const { kept, mean } = harmonicSizes([{ mean: size, cv: 0 }, study.attrition]);
      const total =
        study.outcome === "binary" ? `p_${at} * (1 - p_${at})` : at === 1 && study.treatedSd ? "σ_1^2" : "σ^2";
      const within = `${total} * (1 - ρ_${at})${explainedShare(study) ? " - R * σ^2" : ""}`;
      return [
        given(`ρ_${at}`, `the correlation within a group ${arm}`, groupIccs(study)[at]),
        given(`m_${at}`, `the harmonic mean of the number analysed in a group ${arm}`, mean),
        given(`G_${at}`, `the groups that give data ${arm}`, (enrolled[at] / size) * kept),
        step(`t_${at}`, `the variance of the mean ${arm}`, `(${total} * ρ_${at} + (${within}) / m_${at}) / G_${at}`),
      ];
    }),
  ];
}

function varianceSteps(study: TwoArm, analysed: ByArm, variance: number): Step[] {
  const V = (formula: string): Step => step("V", "the variance of the estimated effect", formula, variance);
  if (isGrouped(study)) return [...groupSteps(study), V("t_0 + t_1")];
  switch (study.outcome) {
    case "continuous": {
      const [left, explained] = study.r2Strata ? ["(1 - R_s) * ", "(R_s + (1 - R_s) * R)"] : ["", "R"];
      const isReduced = explainedShare(study) !== 0 || left !== "";
      const plain =
        study.treatedSd === undefined
          ? `σ^2 * ${left}${explainedShare(study) ? "(1 - R) * " : ""}(1/n_0 + 1/n_1)`
          : isReduced
            ? `σ^2 * (1 - ${explained}) / n_0 + (σ_1^2 - ${explained} * σ^2) / n_1`
            : "σ^2 / n_0 + σ_1^2 / n_1";
      return [
        ...spreadSteps(study),
        given("q", "the number of covariates", 1),
        V(withStructure(study, plain, study.randomisation === "matched" && isAdjusted(study) && study.test === "t")),
      ];
    }
    case "binary": {
      const atMargin = restrictedRisks(armLevels(study), analysed, study.margin ?? 0);
      return [
        V("p_0 * (1 - p_0) / n_0 + p_1 * (1 - p_1) / n_1"),
        step("p", "the pooled risk", "(n_0 * p_0 + n_1 * p_1) / (n_0 + n_1)"),
        ...arms.map((arm, at) =>
          given(`q_${at}`, `the likeliest risk ${arm} if the difference were at the margin`, atMargin[at]),
        ),
      ];
    }
    case "count":
      if (study.dropoutRate)
        return [given("V", "the variance of the estimated effect, over the exposures that dropout leaves", variance)];
      return [given("κ", "the dispersion", study.dispersion), V("(1/(r_0 * t) + κ) / n_0 + (1/(r_1 * t) + κ) / n_1")];
    case "survival":
      return [
        step("D", "the expected number of events", "n_0 * E_0 + n_1 * E_1"),
        aside(step("V", "Schoenfeld's variance of the log hazard ratio", "(n_0 + n_1)^2 / (n_0 * n_1 * D)", variance)),
      ];
  }
}

function stepsOf(study: TwoArm, { variance }: TwoArmDetails, comparison: Comparison): Step[] {
  const analysed = effectiveArms(study, armsOfTotal(study.n, study.allocation), 1 - study.attrition);
  const ofRisks = ["p * (1 - p) * (1/n_0 + 1/n_1)", "q_0 * (1 - q_0) / n_0 + q_1 * (1 - q_1) / n_1"];
  return [
    ...(hasCalendar({ ...study }) ? calendarSteps(study) : effectSteps(study)).map((each) =>
      each.symbol === "δ" ? aside(each) : each,
    ),
    ...sizeSteps(study, analysed),
    ...(isPaired(study) && comparison.df < Infinity ? [given("ν", "the degrees of freedom", comparison.df)] : []),
    ...varianceSteps(study, analysed, variance),
    ...powerSteps(study, comparison, {
      effect: distanceFromNull(study),
      variance,
      how: "from integrating the log-rank statistic over follow-up",
      testVariance:
        study.outcome === "binary" && !isGrouped(study) ? ofRisks.slice(study.margin === undefined ? 0 : 1) : undefined,
    }),
  ];
}

const scales = {
  continuous: "difference",
  binary: "difference in risk",
  count: "log rate ratio",
  survival: "log hazard ratio",
} as const;

const account: Accounting<TwoArm> = ({ study, result, comparison }) => {
  const details = result?.details as TwoArmDetails | undefined;
  const isLogRank = study.formula === "log-rank";
  const simpler = isLogRank && details?.formulas?.schoenfeld;
  return {
    ...estimandOn(
      study.formula === "rmst" ? "difference" : scales[study.outcome],
      study,
      study.aim === "subgroups" ? ", in the subgroup less that in everyone else" : ", among all who are randomised",
    ),
    ...(study.formula === "rmst" && {
      estimand: `the difference between the arms in the mean time free of the event, up to ${duration(Number(study.landmark))}`,
    }),
    sentences: [hasCalendar({ ...study }) ? expectedEvents(study) : personTime(study, study.n)],
    steps:
      details &&
      comparison &&
      (study.formula === "rmst" ? restrictedMeanSteps(study, comparison) : stepsOf(study, details, comparison)),
    generation: [
      howRandomised(study, "The arms had fixed sizes."),
      {
        continuous: "Outcomes were normal.",
        binary: "Outcomes were independent Bernoulli draws.",
        count: `Counts were Poisson${study.dispersion ? ", with a gamma rate for each participant" : ""}${study.dropoutRate ? ", over an exposure that exponential dropout cut short" : ""}.`,
        survival: hasCalendar({ ...study }) ? calendarGeneration(study) : survivalGeneration(study),
      }[study.outcome],
      ...structureGeneration(study),
      isGrouped(study) && `Each group had ${study.outcome === "binary" ? "a beta risk" : "a normal effect"}.`,
    ],
    methods: [
      study.effectSd !== undefined && "The variance is that of Raudenbush and Liu (2000).",
      isGrouped(study)
        ? "The variance and its degrees of freedom are those of Roberts and Roberts (2005) and Moerbeek and Wong (2008)."
        : {
            continuous: `The power is the standard one for a ${study.test === "z" ? "z" : "t"} test of two means.`,
            binary: "The formula is that of Farrington and Manning (1990).",
            count: "The formula is the second of Zhu and Lakkis (2014).",
            survival: isLogRank
              ? "The mean of the log-rank statistic is that of Lakatos (1988)."
              : study.formula === "rmst"
                ? "The variance of a restricted mean is that of Royston and Parmar (2013)."
                : "The formula is that of Schoenfeld (1983).",
          }[study.outcome],
      unpublished(
        (isPaired(study) || isGrouped(study)) &&
          study.attrition > 0 &&
          "the allowance for strata or groups that losses shrink",
        study.outcome === "count" && study.dropoutRate && "the mean of the information over the exposures",
        isLogRank && "the statistic's standard deviation under the effect",
        study.treatedSd !== undefined && study.r2Individual && "Welch's degrees of freedom with a covariate",
      ),
      simpler &&
        `The simpler formula of Schoenfeld (1983), which holds for hazard ratios near 1, gives ${simpler.size === undefined ? `${formatChance(simpler.power)} power` : `${formatInput(simpler.size)} participants`}.`,
    ],
  };
};

export default account;
