// The paragraphs of the aims that do more than detect one effect: margins, the omnibus test, screening and pilots.
import { describeRegime } from "../../../../src/estimators/smart/names.ts";
import { structureOf } from "../../../../src/estimators/smart/structure.ts";
import { formatChance, formatNumber, formatShare, formatStated, listed } from "../../../../src/study/format.ts";
import type { Calculation } from "../../../../src/study/results.ts";
import type { Narrative } from "../../../core/design.ts";
import { effectPhrase } from "../../effect.ts";
import { analysisSentence, groundsForEffect, powerPhrase, targetNote, testPhrase } from "../../wording.ts";
import { isBinary, type SmartTrial } from "../study.ts";
import {
  assumedEffect,
  calculationSentence,
  effectSentences,
  markerOf,
  measureOf,
  smartNarrative,
} from "../wording.ts";
import type { UnitWords } from "../wording.ts";
import type { EffectDetails } from "./effect.ts";
import type { OmnibusDetails } from "./omnibus.ts";

type Result = Calculation<SmartTrial>;

const chanceLabels: Readonly<Record<string, string>> = {
  pilot: "Chance of filling every path",
  "best-regime": "Chance of excluding the inferior regimes",
};

export const chanceLabel = ({ aim }: SmartTrial): string => chanceLabels[aim] ?? "Power";

function marginFinding(result: Result, words: UnitWords): string {
  const [{ study }, details] = [result, result.details as unknown as EffectDetails];
  const [level, isRatio] = [study.alpha / study.sides, study.outcome === "survival"];
  const sizes = [study.margin ?? []].flat().map((margin) => formatStated(isBinary(study) ? 100 * margin : margin));
  const margins = `${listed(sizes)}${isBinary(study) ? " percentage points" : isRatio ? "" : " {unit}"} {sources.margin}`;
  const test = testPhrase(
    { ...study, alpha: level },
    { ...details, df: details.df ?? words.df, rejectionSide: "both" },
  );
  const estimand = isRatio
    ? "the hazard ratio (the first over the second)"
    : "the difference (the first minus the second)";
  const claim =
    sizes.length === 2
      ? `between the margins of ${margins}, so that its ${formatShare(1 - 2 * level)} confidence interval is inside them`
      : details.rejectionSide === "lower"
        ? `below the margin of ${margins}, a higher value being worse`
        : `above the margin of ${margins}, a lower value being worse`;
  const tests =
    sizes.length === 2
      ? test.replace(/^a two-sided (.) test/, "a pair of one-sided $1 tests")
      : test.replace("two-sided", "one-sided");
  return `${tests} has ${powerPhrase(result)} to show that ${estimand} lies ${claim}, given ${assumedEffect(result)}`;
}

/** What is assumed of the regimes, unless `cells` says it. `otherwise` is for a study that gives one effect alone. */
function regimeSentences(study: SmartTrial, otherwise: string): string[] {
  const { regimeGaps, regimeRisks, regimeCovariance, cells } = study;
  const names = structureOf(study).regimes.map((regime) => `“${describeRegime(regime, markerOf(study))}”`);
  const order = regimeCovariance ? "" : ` (in the order ${names.join(", ")})`;
  if (regimeRisks)
    return [
      `We assume that the regimes have risks of ${listed(regimeRisks.map(formatShare))}${order} {sources.regimeRisks}.`,
    ];
  if (regimeGaps)
    return [
      `We assume that the regimes fall short of the best by ${listed(regimeGaps.map(formatStated))} standard deviations${order} {sources.regimeGaps}.`,
    ];
  return cells ? [] : [otherwise];
}

const assumptionSentence = ({ cells }: SmartTrial, { assumptions }: UnitWords): string =>
  `We ${cells ? "" : "also "}assume ${listed(assumptions)}.`;

function omnibusSentences(result: Result, words: UnitWords): string[] {
  const [{ study }, { numeratorDf, df = words.df }] = [result, result.details as unknown as OmnibusDetails];
  const test =
    df === undefined
      ? `a chi-square test with ${numeratorDf}`
      : `an F test with ${numeratorDf} and ${formatNumber(df)}`;
  const lead = (study.effectSize ?? study.difference) === undefined ? "" : effectPhrase(study);
  return [
    `The primary aim is to test whether the ${structureOf(study).regimes.length} embedded regimes differ at all on ${measureOf(study)}.`,
    ...regimeSentences(study, `We assume that the first regime leads all the others by ${lead}. ${groundsForEffect}.`),
    assumptionSentence(study, words),
    `With ${words.size}, ${test} degrees of freedom at the ${formatShare(study.alpha)} level has ${powerPhrase(result)}.`,
    calculationSentence("the noncentrality of the Wald test after Ogbagaber, Karp and Wahed (2016)", words),
    analysisSentence(study, words.analysis),
  ];
}

function screeningSentences({ study, power }: Result, words: UnitWords): string[] {
  const least = !isBinary(study)
    ? effectPhrase(study)
    : study.difference && `${formatStated(100 * study.difference)} percentage points`;
  return [
    `The primary aim is to screen out the embedded regimes that are inferior on ${measureOf(study)}, where ${study.direction === "decrease" ? "lower" : "higher"} is better, by multiple comparisons with the best at the one-sided ${formatShare(study.alpha)} level.`,
    least
      ? `A regime is inferior if it falls short of the best by at least ${least}. This shortfall rests on {sources.effect}.`
      : "A regime is inferior if it falls short of the best at all.",
    ...regimeSentences(
      study,
      "We assume that the first regime is the best and every other falls short of it by just that much.",
    ),
    assumptionSentence(study, words),
    `With ${words.size}, the chance of excluding every inferior regime is ${formatChance(power ?? 0)}${targetNote(study)}.`,
    calculationSentence(
      "the method of Artman et al. (2018)",
      isBinary(study) ? { ...words, isInflated: false } : words,
    ),
  ];
}

const pilotSentences = ({ study, power }: Result, words: UnitWords): string[] => [
  `This pilot is sized to rehearse every treatment path, not to test an effect. Both randomisations will be blocked. We assume ${listed(words.assumptions)}.`,
  `With ${words.size}, the chance that every path gets at least ${formatStated(study.minPerCell ?? 0)} of the ${words.noun} is ${formatChance(power ?? 0)}${targetNote(study)}.`,
  calculationSentence("the method of Kim, Ionides and Almirall (2016)", { ...words, isInflated: false }),
];

function sentencesOf(result: Result, words: UnitWords): string[] {
  const { aim, margin } = result.study;
  const own = { omnibus: omnibusSentences, "best-regime": screeningSentences, pilot: pilotSentences }[aim];
  return (
    own?.(result, words) ??
    effectSentences(result, words, margin === undefined ? undefined : marginFinding(result, words))
  );
}

/** A margin's sign settles which direction is taken as worse, and a slip in it changes the size a great deal. */
function marginRemarks({ study: { margin, outcome }, details }: Result): string[] {
  if (typeof margin !== "number") return [];
  const [worse, better] = details.rejectionSide === "lower" ? ["higher", "lower"] : ["lower", "higher"];
  const [noun, mirrored] =
    outcome === "survival"
      ? ["hazard", formatNumber(1 / margin)]
      : [outcome === "binary" ? "risk" : "mean", formatStated(-margin)];
  return [
    `This takes a ${worse} ${noun} under the first of the two as worse. If a ${better} one is worse, the margin should be ${mirrored}.`,
  ];
}

export function narrateAnyAim(result: Result, words: UnitWords): Narrative {
  const narrative = smartNarrative(result, words, sentencesOf(result, words));
  const critical = result.details.criticalValues as number[] | undefined;
  return {
    ...narrative,
    figures: narrative.figures.map((figure) =>
      figure.label === "Power" ? { ...figure, label: chanceLabel(result.study) } : figure,
    ),
    remarks: [...marginRemarks(result), ...narrative.remarks],
    workings: [
      ...narrative.workings,
      ...(critical
        ? [["Critical value of each regime", critical.map((value) => formatNumber(value, 4)).join(", ")] as const]
        : []),
    ],
  };
}
