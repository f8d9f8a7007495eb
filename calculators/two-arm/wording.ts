import { formatChance, formatStated, listed } from "../../src/study/format.ts";
import type { Calculation } from "../../src/study/results.ts";
import type { Narrative } from "../core/design.ts";
import { solvedEffectFigure } from "../shared/effect.ts";
import {
  armsPhrase,
  lossPhrase,
  marginRemarks,
  outcomeAssumptions,
  outcomeNouns,
  powerClause,
} from "../shared/parallel/wording.ts";
import { analysisSentence, eventsFigure, powerFigure, software, solvedFirst, workingsOf } from "../shared/wording.ts";
import { randomisationSentences } from "../shared/randomisation.ts";
import type { TwoArmDetails } from "./formula.ts";
import type { TwoArm } from "./inputs.ts";

function methodOf(study: TwoArm): { formula: string; analysis: string } {
  if (study.outcome === "binary") {
    return {
      formula: "the formula of Farrington and Manning (1990), without a continuity correction",
      analysis: study.margin === undefined ? "Pearson's chi-squared test" : "the score test of the risk difference",
    };
  }
  if (study.outcome === "count")
    return { formula: "the second formula of Zhu and Lakkis (2014)", analysis: "negative binomial regression" };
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
    analysis: study.r2Individual ? adjusted : isWelch ? "Welch's t test" : "the two-sample t test",
  };
}

function paragraph(result: Calculation<TwoArm>, details: TwoArmDetails): string {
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
    lossPhrase(study),
  ];
  const analysed = `${study.attrition > 0 ? "about " : ""}${formatStated(Math.round(details.analysedParticipants))} analysed`;
  const events = details.events === undefined ? "" : ` and ${formatStated(Math.round(details.events))} events expected`;
  return [
    `We will randomise ${formatStated(study.n)} participants to {treatment} or {control} (${armsPhrase([details.control, details.treated])}) and compare ${outcomeNouns[study.outcome]} {outcome}.`,
    ...randomisationSentences(study),
    `We assume ${listed(assumptions)}.`,
    `With ${analysed}${events}, ${powerClause(result, details)}.`,
    `The calculation used ${formula}, in ${software}.`,
    analysisSentence(study, analysis),
  ].join(" ");
}

/** A reviewer who checks the size is likely to use Schoenfeld's formula. */
function schoenfeldRemarks(study: TwoArm, { formulas }: TwoArmDetails): string[] {
  if (study.formula !== "log-rank" || !formulas) return [];
  const { size, power } = formulas.schoenfeld;
  const figure = size === undefined ? `${formatChance(power)} power` : `${formatStated(size)} participants`;
  return [`Schoenfeld's simpler formula, which is for hazard ratios near 1, gives ${figure}.`];
}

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
    remarks: [...marginRemarks(study, details), ...schoenfeldRemarks(study, details)],
    paragraph: paragraph(result, details),
    workings: workingsOf({
      "Unrounded solution": solved.exact,
      "Standard error of the effect": Math.sqrt(details.variance),
      "Chance of an observed event": details.eventProbability,
      "Degrees of freedom": details.df,
    }),
  };
}
