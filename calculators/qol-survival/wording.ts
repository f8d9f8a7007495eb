import { formatChance, formatStated, formatNumber, formatShare, listed } from "../../src/study/format.ts";
import type { Calculation } from "../../src/study/results.ts";
import { armSizes } from "../shared/arms.ts";
import type { Narrative } from "../core/design.ts";
import { duration, powerFigure, software, solvedFirst, testPhrase, workingsOf } from "../shared/wording.ts";
import { formula, type QolDetails } from "./formula.ts";
import type { QolSurvival } from "./inputs.ts";

function assumptions(study: QolSurvival): string {
  if (study.scenario) return `the model of scenario ${study.scenario.at(-1)} of Martinussen et al. (2026)`;
  const { hazardRatio = 1, controlMean = 0, difference = 0, sd = 1, attrition = 0, missing = 0, shape = 1 } = study;
  const { baselineCorrelation: correlation, prognosticHazardRatio: prognosis = 1 } = study;
  return listed([
    `survival of ${formatShare(study.controlSurvival ?? 0)} under control`,
    `a hazard ratio of death of ${formatNumber(hazardRatio, 4)}${shape === 1 ? "" : ` with a Weibull shape of ${formatStated(shape)}`}`,
    `a mean score of ${formatStated(controlMean)} (standard deviation ${formatStated(sd)}) that treatment shifts by ${formatNumber(difference, 4)}`,
    ...(correlation ? [`a correlation of ${formatStated(correlation)} with the baseline score`] : []),
    ...(prognosis === 1
      ? []
      : [`a hazard ratio of ${formatStated(prognosis)} per standard deviation of the baseline score`]),
    attrition > 0 ? `${formatShare(attrition)} lost to follow-up` : "no loss to follow-up",
    missing > 0 ? `${formatShare(missing)} of survivors without a score` : "a score for every survivor",
  ]);
}

const compared = { joint: "the share alive and well", survival: "the share alive", both: "either share" };

function savingRemark(study: QolSurvival): string[] {
  if (!study.scenario && !study.baselineCorrelation && study.prognosticHazardRatio === 1) return [];
  const other = formatChance(formula.power({ ...study, adjusted: !study.adjusted }));
  return [`${study.adjusted ? "Without" : "With"} adjustment for baseline, this trial would have ${other} power.`];
}

export function narrate(result: Calculation<QolSurvival>): Narrative {
  const { study, solved } = result;
  const details = formula.details(study) as QolDetails;
  const isRandomised = study.scenario !== "martinussen-3";
  const { control, treated } = armSizes(study.n, study.allocation ?? 0.5);
  const arms =
    control === treated
      ? `${formatStated(control)} in each arm`
      : `${formatStated(treated)} treated, ${formatStated(control)} control`;
  const change = (from: number, to: number): string => `${formatChance(from)} to ${formatChance(to)}`;
  const joint = change(details.jointControl, details.jointTreated);
  const survival = change(details.survivalControl, details.survivalTreated);
  const test =
    study.estimand === "both"
      ? `a Wald test on 2 degrees of freedom at the ${formatShare(study.alpha)} level`
      : testPhrase(study, details);
  const analysis = study.adjusted
    ? "the one-step estimator of Martinussen et al. (2026), adjusted for baseline"
    : "the Kaplan-Meier estimate times the share of survivors who are well";
  return {
    figures: solvedFirst(study.solveFor, {
      n: { label: "Participants", value: formatStated(study.n), ...(isRandomised && { note: arms }) },
      ...(solved.key === "difference" && {
        difference: { label: "Gain in mean score", value: formatNumber(study.difference ?? 0) },
      }),
      ...(solved.key === "hazardRatio" && {
        hazardRatio: { label: "Hazard ratio", value: formatNumber(study.hazardRatio ?? 1) },
      }),
      power: powerFigure(result),
      joint: {
        label: "Alive and well",
        value: formatChance(details.jointTreated),
        note: `against ${formatChance(details.jointControl)} under control`,
      },
      survival: {
        label: "Alive",
        value: formatChance(details.survivalTreated),
        note: `against ${formatChance(details.survivalControl)} under control`,
      },
    }),
    remarks: isRandomised ? savingRemark(study) : [],
    paragraph: [
      `We will ${isRandomised ? `randomise ${formatStated(study.n)} participants to {treatment} or {control} (${arms})` : `enrol ${formatStated(study.n)} participants`}, and count as “alive and well” those alive at ${duration(study.landmark ?? 730)} with a score above ${formatStated(study.threshold ?? 45)} on {outcome}.`,
      `We assume ${assumptions(study)}${study.scenario ? "" : ". These figures rest on {sources.effect}"}.`,
      `Treatment then takes the share alive and well from ${joint}, and the share alive from ${survival}.`,
      `The trial has ${powerFigure(result).value} power to detect a difference in ${compared[study.estimand]}, by ${test}.`,
      `The calculation used ${isRandomised ? "the estimator's large-sample variance" : "simulation"}, in ${software}.`,
      `The analysis will use ${study.analyses ? "{analysis}" : analysis}, and report both shares.`,
    ].join(" "),
    workings: workingsOf({
      "Unrounded solution": solved.exact,
      "Difference in the share alive and well": details.joint,
      "Standard error of that difference": isRandomised ? details.jointSe : undefined,
      "Difference in the share alive": details.survival,
      "Standard error of the difference in survival": isRandomised ? details.survivalSe : undefined,
    }),
  };
}
