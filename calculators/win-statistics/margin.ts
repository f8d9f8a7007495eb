// Non-inferiority on a win statistic: the effect is measured from a margin, and its standard error stays as it was.
import {
  isRatio,
  nullOf,
  termOf,
  testedValue,
  type MeasureTerm,
} from "../../src/estimators/win-statistics/measures.ts";
import { findRoot } from "../../src/numerics/roots.ts";
import { refuse, unlessRefused } from "../../src/study/errors.ts";
import type { Fields } from "../../src/study/fields.ts";
import { formatNumber, formatShare, formatStated } from "../../src/study/format.ts";
import { groups } from "../../src/study/keys.ts";
import { whenIs } from "../../src/study/outcome-keys.ts";
import type { Calculation, Study } from "../../src/study/results.ts";
import { ensured } from "../../src/study/validate.ts";
import { conflicting } from "../../src/trial/combinations.ts";
import type { Design, Formula, Narrative } from "../core/design.ts";
import { criticalValue, powerOf, type Comparison, type TestDetails } from "../core/power.ts";
import { adding, answering, narrativeBy } from "../shared/additions/adding.ts";
import { quotesNoPower } from "../shared/additions/narrowing.ts";
import { inParts, powerPhrase, testPhrase } from "../shared/wording.ts";
import { effectKeyOf, fields, kindOf, type WinStudy } from "./inputs.ts";
import { chancesIn } from "./model.ts";
import { publishedComparison } from "./parallel-power.ts";
import { summaryChances, valueOfNet } from "./summary.ts";

export const marginFields = {
  margin: {
    kind: "number",
    above: -1,
    max: 1e6,
    defaultText: "none: a test of superiority",
    applies: whenIs("assignment", "individual", "cluster"),
    group: groups.test,
    label: "Non-inferiority margin",
    help: "The value of the measure to test that is to be ruled out, such as 0.8 for a win ratio or 0.42 for a win probability.",
  },
} as const satisfies Fields;

export type WithMargin = WinStudy & { readonly margin: number };

const asWin = (study: Study): WithMargin => study as unknown as WithMargin;

export const onTestScale = (term: MeasureTerm, value: number): number => (isRatio(term) ? Math.log(value) : value);

export const measureName = ({ measure }: WinStudy): string => fields[termOf[measure]].label.toLowerCase();

export function distanceFromMargin(study: WithMargin): number {
  const term = termOf[study.measure];
  const distance = testedValue(term, chancesIn(study)) - onTestScale(term, study.margin);
  return Math.abs(distance) < 1e-12 ? 0 : distance;
}

const noEffect = Object.fromEntries(
  [...Object.values(termOf), "treatedProbabilities", "oddsRatio", "latentShift"].map((key) => [key, undefined]),
);

/** The study whose measure is at the margin: with the same share of ties, or by a common odds ratio. A hierarchy has none. */
export function atMargin(study: WithMargin, key: "oddsRatio" | "latentShift" = "oddsRatio"): WithMargin | undefined {
  if (kindOf(study) === "hierarchy") return undefined;
  if (kindOf(study) === "summary") return { ...study, ...noEffect, [termOf[study.measure]]: study.margin };
  const at = (x: number): WithMargin => ({ ...study, ...noEffect, [key]: key === "oddsRatio" ? Math.exp(2 * x) : x });
  if (!(distanceFromMargin(at(-4.5)) < 0 && distanceFromMargin(at(4.5)) > 0)) return undefined;
  return at(findRoot((x) => distanceFromMargin(at(x)), -4.5, 4.5, 1e-13));
}

/** The value of an effect's key that puts the measure at the margin. */
function valueAtMargin(study: WithMargin, key: string): number {
  if (key === "oddsRatio" || key === "latentShift")
    return (
      atMargin(study, key)?.[key] ??
      refuse("margin", `No \`${key}\` gives the \`margin\` of ${study.margin}. Move it nearer to no effect.`)
    );
  const { win, loss } = summaryChances(ensured(atMargin(study)));
  return valueOfNet(key as MeasureTerm, win - loss, win + loss);
}

function comparison(given: Study): Comparison {
  const study = asWin(given);
  return { ...publishedComparison(study), effect: distanceFromMargin(study) };
}

function marginFormula(plain: Formula<Study>): Formula<Study> {
  return {
    ...plain,
    comparison,
    power: (study) => powerOf(comparison(study), asWin(study)),
    unknown(study, key) {
      const search = plain.unknown(study, key);
      if (search.kind === "effect") return { ...search, none: valueAtMargin(asWin(study), key) };
      const message = `The effect that \`${effectKeyOf(study)}\` gives is too near \`margin\`, or the trial too small.`;
      return { ...search, advice: () => ({ key: "margin", message }) };
    },
    details(given) {
      const [study, { effect, information, df }] = [asWin(given), comparison(given)];
      const [term, side] = [termOf[study.measure], effect < 0 ? -1 : 1];
      const critical =
        onTestScale(term, study.margin) + (side * criticalValue({ ...study, df })) / Math.sqrt(information);
      return {
        ...plain.details(given),
        ...{ formulas: undefined, waldPower: undefined, rejectionSide: side < 0 ? "lower" : "upper" },
        criticalEffect: isRatio(term) ? Math.exp(Math.min(700, critical)) : critical,
      };
    },
    warnings(given) {
      const [study, term] = [asWin(given), termOf[asWin(given).measure]];
      const message = `\`margin\` is not below both no effect and the assumed one, so this is no test of non-inferiority. A lower ${measureName(study)} is the worse one.`;
      const isUsual = onTestScale(term, study.margin) <= nullOf(term) && distanceFromMargin(study) >= 0;
      return [
        ...(isUsual ? [] : [{ code: "effect-beyond-margin", message, key: "margin" }]),
        ...plain.warnings(given).filter((each) => quotesNoPower(each) && each.key !== effectKeyOf(study)),
      ];
    },
  };
}

function check(study: WithMargin): void {
  const [term, { margin }] = [termOf[study.measure], study];
  const [least, most] = isRatio(term) ? [0, Infinity] : [term === "netBenefit" ? -1 : 0, 1];
  const isPossible = kindOf(study) !== "summary" || unlessRefused(() => summaryChances(ensured(atMargin(study))));
  if (!(margin > least && margin < most && isPossible))
    refuse(
      "margin",
      `\`margin\` is ${margin}, but must be a ${measureName(study)} that these ties allow, such as ${isRatio(term) ? 0.8 : term === "netBenefit" ? -0.1 : 0.42}. It is on the scale of \`measure\`.`,
    );
  const isSizing = ["n", "clusters", "clusterSize"].includes(study.solveFor);
  if (isSizing && !study.endpoints && distanceFromMargin(study) === 0)
    refuse(
      "margin",
      `\`margin\` is ${margin}, the very effect that \`${effectKeyOf(study)}\` gives, so no size has power. The two must differ.`,
    );
}

function narrate(result: Calculation, plain: Narrative): Narrative {
  const [study, details, parts] = [asWin(result.study), result.details as unknown as TestDetails, ensured(plain.parts)];
  const test = testPhrase({ ...study, alpha: study.alpha / study.sides }, { ...details, rejectionSide: "both" });
  const [size] = parts.power.split(", a one-sided");
  const critical = result.details.criticalEffect;
  const side = details.rejectionSide === "lower" ? "below" : "above";
  return {
    ...plain,
    remarks: [
      `The trial is to show a ${measureName(study)} ${side} ${formatNumber(study.margin, 4)}, at the one-sided ${formatShare(study.alpha / study.sides)} level.`,
      ...(typeof critical === "number" ? [`The result would be just significant at ${formatNumber(critical)}.`] : []),
      ...plain.remarks,
    ],
    ...inParts({
      ...parts,
      trial: parts.trial.replace("The effect to detect is", "The effect that we assume is"),
      power: `${size}, ${test.replace("two-sided", "one-sided")} has ${powerPhrase(result)} to show that the ${measureName(study)} lies ${side} the margin of ${formatStated(study.margin)} {sources.margin}, a lower value being worse.`,
    }),
  };
}

export function withMargin(plain: Design): Design {
  const design = adding(plain, marginFields, {
    conflicts: conflicting(
      "margin",
      "formula=rank-sum formula=mao",
      'That formula is for a test of no difference. Use "alternative".',
    ),
  });
  return answering(design, ({ margin }) => margin !== undefined, {
    check(study) {
      plain.check?.(study);
      check(asWin(study));
    },
    formula: (study, context) => marginFormula(plain.formula(study, context)),
    analysesToCompare: (study) =>
      Object.fromEntries(
        Object.entries(plain.analysesToCompare?.(study) ?? {}).filter(
          ([, { method, variance }]) => method === "pairwise-comparisons" && variance !== "null",
        ),
      ),
    narrate: (result) => narrate(result, narrativeBy(plain, result)),
  });
}
