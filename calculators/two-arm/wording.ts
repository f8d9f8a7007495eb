import { formatChance, formatStated, listed } from "../../src/study/format.ts";
import type { Calculation } from "../../src/study/results.ts";
import type { Narrative, ParagraphParts } from "../core/design.ts";
import { solvedEffectFigure } from "../shared/effect.ts";
import {
  armsPhrase,
  criticalRemarks,
  lossPhrase,
  marginRemarks,
  outcomeAssumptions,
  outcomeNouns,
  powerClause,
} from "../shared/parallel/wording.ts";
import {
  analysisSentence,
  eventsFigure,
  inParts,
  powerFigure,
  software,
  solvedFirst,
  workingsOf,
} from "../shared/wording.ts";
import { isPaired } from "../shared/parallel/strata.ts";
import { comparedPhrase, randomisationText, structureAssumptions } from "../shared/parallel/structure-wording.ts";
import { groupIccs, groupSizes, isGrouped } from "./groups.ts";
import type { TwoArmDetails } from "./formula.ts";
import { isAdjusted, type TwoArm } from "./inputs.ts";

function plainMethod(study: TwoArm): { formula: string; analysis: string } {
  if (study.formula === "fisher")
    return { formula: "the exact chance of each possible table", analysis: "Fisher's exact test" };
  if (study.formula === "continuity-corrected")
    return {
      formula: "the formula of Fleiss, Tytun and Ury (1980)",
      analysis: "the chi-squared test with Yates's correction",
    };
  if (study.outcome === "binary") {
    return {
      formula: "the formula of Farrington and Manning (1990), without a continuity correction",
      analysis: study.margin === undefined ? "Pearson's chi-squared test" : "the score test of the risk difference",
    };
  }
  if (study.outcome === "count")
    return { formula: "the second formula of Zhu and Lakkis (2014)", analysis: "negative binomial regression" };
  if (study.formula === "rmst")
    return {
      formula: "the variance of Royston and Parmar (2013)",
      analysis: "the difference in restricted mean survival, from the Kaplan-Meier curves",
    };
  if (study.formula === "schoenfeld") return { formula: "the formula of Schoenfeld (1983)", analysis: "a Cox model" };
  if (study.formula === "log-rank") {
    return {
      formula: "the mean of the log-rank statistic as Lakatos (1988) gives it",
      analysis: "the log-rank test, with the hazard ratio from a Cox model",
    };
  }
  const isWelch = study.treatedSd !== undefined;
  const adjusted = `analysis of covariance${isWelch ? " with a variance for each arm" : ""}`;
  return {
    formula:
      study.test === "z"
        ? "the normal approximation"
        : `the noncentral t distribution${isWelch ? " on Welch and Satterthwaite's degrees of freedom" : ""}`,
    analysis: isAdjusted(study) ? adjusted : isWelch ? "Welch's t test" : "the two-sample t test",
  };
}

function methodOf(study: TwoArm): { formula: string; analysis: string } {
  const plain = plainMethod(study);
  const change = study.baseline === "change" ? ", on the change from baseline" : "";
  const adjusted = isAdjusted(study) ? ", adjusted for the baseline" : change;
  if (isGrouped(study))
    return {
      formula: "the variance of Roberts and Roberts (2005)",
      analysis: `Welch's t test of the groups' means${adjusted}`,
    };
  if (study.effectSd !== undefined)
    return {
      formula: "the formula of Raudenbush and Liu (2000)",
      analysis: `a t test of the sites' differences${adjusted}`,
    };
  if (isPaired(study)) return { ...plain, analysis: `the paired t test${adjusted}` };
  const within = study.randomisation === "stratified" ? ", within strata" : "";
  if (study.aim === "subgroups")
    return { ...plain, analysis: `linear regression with an interaction of treatment and subgroup${within}` };
  if (within && study.outcome === "binary" && study.margin === undefined)
    return { ...plain, analysis: "the Cochran-Mantel-Haenszel test" };
  return { ...plain, analysis: plain.analysis + change + within };
}

function groupAssumptions(study: TwoArm): string[] {
  return groupSizes(study)
    .flatMap((size, arm) => {
      const [name, key] = arm === 0 ? ["control", "controlIcc"] : ["treatment", "treatedIcc"];
      return size > 1
        ? `groups of ${size} under ${name} with a correlation of ${formatStated(groupIccs(study)[arm])} within them {sources.${key}}`
        : [];
    })
    .reverse();
}

function paragraph(result: Calculation<TwoArm>, details: TwoArmDetails): ParagraphParts {
  const { study } = result;
  const { formula, analysis } = methodOf(study);
  const assumptions = [
    ...outcomeAssumptions(study),
    ...(study.outcome === "continuous"
      ? [
          study.treatedSd === undefined
            ? "the same standard deviation in both arms"
            : `a standard deviation of ${formatStated(study.treatedSd)} under treatment and ${formatStated(study.sd ?? 1)} under control`,
        ]
      : []),
    ...(study.outcome === "count"
      ? [`a dispersion of ${formatStated(study.dispersion ?? 0)} {sources.dispersion}`]
      : []),
    ...(study.baseline
      ? [
          `a correlation of ${formatStated(Number(study.baselineCorrelation))} with the baseline measurement {sources.baselineCorrelation}`,
        ]
      : []),
    ...structureAssumptions(study, "participants"),
    ...groupAssumptions(study),
    lossPhrase(study),
  ];
  const analysed = `${study.attrition > 0 ? "about " : ""}${formatStated(Math.round(details.analysedParticipants))} analysed`;
  const events = details.events === undefined ? "" : ` and ${formatStated(Math.round(details.events))} events expected`;
  return {
    trial: `We will randomise ${formatStated(study.n)} participants to {treatment} or {control} (${armsPhrase([details.control, details.treated])}) and compare ${comparedPhrase(study, `${outcomeNouns[study.outcome]} {outcome}`)}.`,
    randomisation: randomisationText(study, study.n),
    assumptions: `We assume ${listed(assumptions)}.`,
    power: `With ${analysed}${events}, ${powerClause(result, details)}.`,
    method: `The calculation used ${formula}, in ${software}.`,
    analysis: analysisSentence(study, analysis),
  };
}

/** A reviewer who checks the size is likely to use Schoenfeld's formula. */
function schoenfeldRemarks(study: TwoArm, { formulas }: TwoArmDetails): string[] {
  if (study.formula !== "log-rank" || !formulas || !("schoenfeld" in formulas)) return [];
  const { size, power } = formulas.schoenfeld;
  const figure = size === undefined ? `${formatChance(power)} power` : `${formatStated(size)} participants`;
  return [`Schoenfeld's simpler formula, which is for hazard ratios near 1, gives ${figure}.`];
}

const groupRemarks = ({ allocation }: TwoArm, { optimalAllocation: best = allocation }: TwoArmDetails): string[] =>
  Math.abs(best - allocation) < 0.02
    ? []
    : [`With these groups, treating ${Math.round(100 * best)}% of participants would give the most precision.`];

export function narrate(result: Calculation<TwoArm>): Narrative {
  const { study, solved } = result;
  const details = result.details as unknown as TwoArmDetails;
  return {
    figures: solvedFirst(study.solveFor, {
      ...solvedEffectFigure(study),
      n: { label: "Participants", value: formatStated(study.n), note: armsPhrase([details.control, details.treated]) },
      ...(study.attrition > 0 && {
        analysed: {
          label: "Analysed",
          value: formatStated(Math.round(details.analysedParticipants)),
          note: "expected after losses",
        },
      }),
      ...eventsFigure(details.events),
      power: powerFigure(result),
    }),
    remarks: [
      ...marginRemarks(study, details),
      ...schoenfeldRemarks(study, details),
      ...groupRemarks(study, details),
      ...criticalRemarks(study, details.criticalEffect),
    ],
    ...inParts(paragraph(result, details)),
    workings: workingsOf({
      "Unrounded solution": solved.exact,
      "Standard error of the effect": Math.sqrt(details.variance),
      "Chance of an observed event": details.eventProbability,
      "Degrees of freedom": details.df,
    }),
  };
}
