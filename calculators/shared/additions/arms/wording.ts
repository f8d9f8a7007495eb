import { formatChance, formatNumber, formatStated, listed } from "../../../../src/study/format.ts";
import { verbatim } from "../../../../src/study/names.ts";
import type { Calculation, Study } from "../../../../src/study/results.ts";
import type { Design, Narrative } from "../../../core/design.ts";
import { afterLosses, groundsForEffect, inParts, participantsFigure, solvedFirst } from "../../wording.ts";
import { unitKeyOf } from "../adding.ts";
import { hasEffect, namesOf, resolvedBy, type Tests } from "../family/family.ts";
import { atFirstLevel, type FamilyDetails } from "../family/formula.ts";
import { familyPowerFigure, familyRemarks, familyWorkings, powerSentence, ruleSentence } from "../family/wording.ts";
import { narrativeOfSimpler } from "../narrowing.ts";
import { armCounts, cellsOf, isPooled, type ArmHooks, type ArmsStudy } from "./comparisons.ts";

export type ArmsDetails = FamilyDetails & { readonly interactionPower?: number };

function trialSentence(result: Calculation, study: ArmsStudy, compared: string): string {
  const [key, names] = [unitKeyOf(study), namesOf(study.arms, "arm").map(verbatim)];
  const sizes = armCounts(study, Number(study[key])).map(formatStated);
  const people = formatStated(result.participants ?? 0);
  const units =
    key === "n"
      ? `${people} participants`
      : `${formatStated(Number(study.clusters))} clusters, with ${people} participants in all,`;
  const arms = listed(
    ["{control}", ...names].map((name, at) => `${name} (${sizes[at]})`),
    "or",
  );
  return study.factorial
    ? `In a 2 × 2 factorial trial we will randomise ${units} to ${arms}, and compare ${compared} between all who are given each of ${names[0]} and ${names[1]} and all who are not.`
    : `We will randomise ${units} to ${arms}, and compare ${compared} in each of the ${names.length} arms with that under {control}.`;
}

function marginSentence({ margin, sides, outcome }: ArmsStudy, { comparisons: [{ side }] }: Tests): string[] {
  if (margin === undefined) return [];
  const size =
    outcome === "binary" ? `${formatNumber(100 * Number(margin))} percentage points` : formatStated(Number(margin));
  return [
    `Each arm is to be shown to lie ${side === 1 ? "above" : "below"} the margin of ${size} {sources.margin}, a ${side === 1 ? "lower" : "higher"} value being worse${sides === 2 ? ", by a one-sided test at half of its two-sided level" : ""}.`,
  ];
}

export function narrateArms(single: Design, hooks: ArmHooks, result: Calculation, tests: Tests): Narrative {
  const [study, details] = [result.study as ArmsStudy, result.details as unknown as ArmsDetails];
  const [key, leading] = [unitKeyOf(study), tests.names.indexOf(details.weakest)];
  const resolved = (each: Study): Study => resolvedBy(single, each);
  const plain = narrativeOfSimpler(single, result, { ...atFirstLevel(tests, leading), solveFor: study.solveFor });
  const [names, cells] = [namesOf(study.arms, "arm"), cellsOf(study).map(resolved)];
  const effects = cells.map((cell, j) => {
    const isIdle = !study.factorial && study.margin === undefined && !hasEffect(tests.comparisons[j]);
    return `for ${verbatim(names[j])}, ${isIdle ? "no effect" : hooks.effectPhrase(cell)}`;
  });
  const mains = tests.studies.map((each, j) => `for ${verbatim(names[j])}, ${hooks.effectPhrase(resolved(each))}`);
  const { interactionPower, df } = details;
  const interaction =
    interactionPower === undefined
      ? []
      : [`The test of their interaction has ${formatChance(interactionPower)} power.`];
  const sizes = armCounts(study, Number(study[key]));
  const shares =
    new Set(sizes).size === 1
      ? `${formatStated(sizes[0])} in each of ${sizes.length} arms`
      : `${sizes.map(formatStated).join(" : ")}, control first`;
  const left = Number(study.attrition) > 0 ? afterLosses(details.analysedParticipants) : undefined;
  const isOfCluster = study.solveFor !== "power" && study.solveFor !== key;
  const fitted = isPooled(study)
    ? `All arms will be fitted in one model${df === undefined ? "" : `, whose t tests have ${formatNumber(df)} degrees of freedom`}.`
    : study.factorial
      ? "Each main effect will be tested on all participants."
      : "Each comparison will use its own two arms.";
  const withoutPairs = (text: string): string =>
    text.replace("in both arms", "in every arm").replace("the two-sample t test", "linear regression on the arms");
  const { accrualRate, accrual, stratumSize } = study;
  // A pair has only its share of the recruits and of a stratum, so the whole trial's are worded.
  const whole =
    (accrualRate ?? accrual ?? stratumSize) === undefined
      ? plain
      : narrativeOfSimpler(single, result, { ...cellsOf(study)[leading], solveFor: "power" });
  return {
    figures: solvedFirst(study.solveFor, {
      ...(isOfCluster && { [study.solveFor]: plain.figures[0] }),
      ...(key === "clusters" && {
        clusters: { label: "Clusters", value: formatStated(Number(study.clusters)), note: shares },
      }),
      n: participantsFigure(result, key === "n" ? [shares, left].filter(Boolean).join("; ") : (left ?? "in all")),
      power: familyPowerFigure(result),
    }),
    remarks: [
      ...familyRemarks(study, details, tests, (j, estimate) =>
        hooks.estimatePhrase(resolved(tests.studies[j]), estimate),
      ),
      ...interaction,
    ],
    ...inParts({
      trial: trialSentence(result, study, hooks.compared(cells[0])),
      randomisation: whole.parts.randomisation,
      assumptions: `${withoutPairs(whole.parts.assumptions)} Against {control} we assume, ${effects.join("; ")}. ${groundsForEffect.replace("This effect rests", "These effects rest")}.${study.factorial ? ` The main effects are then, ${mains.join("; and ")}.` : ""}`,
      power: [
        ...marginSentence(study, tests),
        ruleSentence(study, tests, details),
        powerSentence(study, details, tests.names),
        ...interaction,
      ].join(" "),
      method: `${plain.parts.method} The joint chances were integrated numerically.`,
      analysis: `${withoutPairs(plain.parts.analysis)} ${fitted}`,
    }),
    workings: familyWorkings(result, details),
  };
}
