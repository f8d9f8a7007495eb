// Equivalence: two one-sided tests must both reject (Schuirmann 1987). Each is the design's own test against one margin.
import { normalCdf } from "../../../src/numerics/distributions.ts";
import { meanOverSdUpTo } from "../../../src/numerics/estimated-sd.ts";
import { refuse, show } from "../../../src/study/errors.ts";
import type { Draft, Field, NumberField } from "../../../src/study/fields.ts";
import { formatNumber, formatShare, formatStated } from "../../../src/study/format.ts";
import type { Calculation, Study } from "../../../src/study/results.ts";
import { ensured } from "../../../src/study/validate.ts";
import { conflicting } from "../../../src/trial/combinations.ts";
import { sizeCurve } from "../../core/curve.ts";
import type { Design, Example, Formula, Narrative } from "../../core/design.ts";
import { criticalValue, powerOf, type Comparison } from "../../core/power.ts";
import { distanceFromNull, isRatio } from "../parallel/effect.ts";
import type { Parallel } from "../parallel/inputs.ts";
import { assumedEffect, estimatePhrase } from "../parallel/wording.ts";
import { inParts, powerPhrase } from "../wording.ts";
import { adding, answering, unitKeyOf } from "./adding.ts";
import { narrativeOfSimpler, plottedSize, quotesNoPower, solvingSizes } from "./narrowing.ts";

export interface EquivalenceAdded {
  readonly margin?: number | readonly number[];
}

const isPair = ({ margin }: Draft): boolean => Array.isArray(margin);

const atEachMargin = (study: Study): Study[] => (study.margin as number[]).map((margin) => ({ ...study, margin }));

const asParallel = (single: Design, study: Study): Study & Parallel =>
  (single.resolve?.(study) ?? study) as Study & Parallel;

/** The effect's distance from the lower margin and from the upper. Inside them the first is positive and the second negative. */
const distancesOf = (single: Design, study: Study): number[] =>
  atEachMargin(study).map((each) => distanceFromNull(asParallel(single, each)));

/** The upper, if they are as near. */
function atNearerMargin(single: Design, study: Study): Study {
  const [lower, upper] = distancesOf(single, study);
  return atEachMargin(study)[lower < -upper * (1 - 1e-9) ? 0 : 1];
}

function isInside(single: Design, study: Study): boolean {
  const [lower, upper] = distancesOf(single, study);
  return lower > 0 && upper < 0;
}

/** Phillips (1990): the two t tests divide by one estimate of the standard error. */
function sharedSdPower([lower, upper]: readonly Comparison[], study: Study & Parallel): number {
  const { df, information, testInformation = information } = lower;
  const c = criticalValue({ ...study, df }) * Math.sqrt(information / testInformation);
  const [λ1, λ2] = [lower.effect * Math.sqrt(information), -upper.effect * Math.sqrt(information)];
  const between = (s: number): number => normalCdf(λ2 - c * s) - normalCdf(c * s - λ1);
  return Math.min(1, meanOverSdUpTo(between, df, c > 0 ? (λ1 + λ2) / (2 * c) : Infinity));
}

function equivalenceFormula(single: Design, one: Formula<Study>): Formula<Study> {
  const nearer = (study: Study): Study => atNearerMargin(single, study);
  function power(study: Study): number {
    const [lower, upper] = atEachMargin(study).map((each) => ensured(one.comparison?.(each)));
    const level = study as Study & Parallel;
    const isOfMargin = unitKeyOf(study) === "clusters" && (study.outcome === "binary" || study.outcome === "count");
    if (lower.df < 1e8 && !isOfMargin && lower.information === upper.information)
      return sharedSdPower([lower, upper], level);
    return Math.max(0, powerOf({ ...lower, side: 1 }, level) + powerOf({ ...upper, side: -1 }, level) - 1);
  }
  function criticalPair(study: Study): number[] | undefined {
    if (!isInside(single, study)) return undefined;
    const pair = atEachMargin(study).map((each) => Number((one.details(each) as Draft).criticalEffect));
    return pair[0] < pair[1] ? pair : undefined;
  }
  const ofOneTest = ["minClusters", "maxPower", "waldPower", "balancedPower", "hayesBennettPerArm", "formulas"];
  return {
    power,
    unknown: (study, key) => one.unknown(nearer(study), key),
    failureChance: (study) => one.failureChance?.(nearer(study)),
    participants: (study) => one.participants(nearer(study)),
    details: (study) => ({
      ...Object.fromEntries(Object.entries(one.details(nearer(study))).filter(([key]) => !ofOneTest.includes(key))),
      criticalEffect: criticalPair(study),
      confidenceLevel: 1 - (2 * study.alpha) / (study.sides ?? 2),
      rejectionSide: "between",
    }),
    warnings: (study) =>
      one.warnings(nearer(study)).filter((each) => each.code !== "effect-beyond-margin" && quotesNoPower(each)),
  };
}

function check(single: Design, study: Study): void {
  const [lower, upper] = study.margin as number[];
  const given = `\`margin\` is ${show(study.margin)}`;
  if (lower >= upper) refuse("margin", `${given}, but the lower margin must be first, and below the upper.`);
  // Without a size the design would take an effect at a margin for a slip of its own kind.
  const isSizing = study.solveFor !== "power";
  if (isSizing && !distancesOf(single, study).some(Number.isNaN) && !isInside(single, study))
    refuse(
      "margin",
      `${given}, but no size shows equivalence unless the assumed effect lies between the margins. They are ${isRatio(study as Study & Parallel) ? "ratios, such as 0.8 and 1.25" : "differences, treated minus control"}.`,
    );
  for (const each of atEachMargin(study)) single.check?.(each);
}

function narrate(single: Design, result: Calculation): Narrative {
  const nearer = atNearerMargin(single, result.study);
  const [study, narrative] = [asParallel(single, nearer), narrativeOfSimpler(single, result, nearer)];
  const { criticalEffect, confidenceLevel, df } = result.details as Record<string, number | number[] | undefined>;
  const [lower, upper] = (result.study.margin as number[]).map((margin) =>
    study.outcome === "binary" ? formatNumber(100 * margin) : formatStated(margin),
  );
  const unit = study.outcome === "binary" ? " percentage points" : isRatio(study) ? "" : " {unit}";
  const scale = isRatio(study) ? "ratio (treated over control)" : "difference (treated minus control)";
  const tests = df === undefined ? "z tests" : `t tests with ${formatNumber(Number(df))} degrees of freedom`;
  const interval = `${formatShare(Number(confidenceLevel))} confidence interval`;
  const [size] = narrative.parts.power.split(", a one-sided");
  const power = `${size}, the trial has ${powerPhrase(result)} to show that the ${scale} lies between the margins of ${lower} and ${upper}${unit} {sources.margin}, given ${assumedEffect(study)}. Equivalence needs two one-sided ${tests} to reject, each at the ${formatShare(study.alpha / study.sides)} level (Schuirmann 1987), so the ${interval} must lie inside the margins.`;
  const limits = Array.isArray(criticalEffect) ? criticalEffect.map((each) => estimatePhrase(study, each)) : undefined;
  return {
    ...narrative,
    ...inParts({ ...narrative.parts, power }),
    remarks: [
      `Equivalence is shown if the ${interval} lies inside the margins.${study.sides === 2 ? " For the 90% interval of bioequivalence, make the test one-sided at 5%." : ""}`,
      ...(limits ? [`The estimate must then lie between ${limits[0]} and ${limits[1]}.`] : []),
    ],
    workings: narrative.workings.filter(([label]) => !label.startsWith("Power")),
  };
}

export function withEquivalence(single: Design, examples: readonly Example[] = []): Design {
  const item = single.fields.margin as NumberField;
  const margin: Field = {
    ...{ kind: "one-or-each", item, parts: ["Lower margin", "Upper margin"], editor: "margin" },
    ...{ group: item.group, defaultText: item.defaultText, label: "Margin" },
    help: `${item.help} A lower and an upper margin together test equivalence.`,
  };
  const design = adding(
    solvingSizes(single, isPair),
    { margin },
    {
      features: [{ id: "margin", title: "Non-inferiority or equivalence", keys: [] }],
      conflicts: conflicting("margin=pair", "clusterCost", "The cheapest design is found for one test only."),
      examples,
    },
  );
  const nearer = (study: Study): Study => atNearerMargin(single, study);
  return answering(design, isPair, {
    check: (study) => check(single, study),
    resolve: (study) => ({ ...asParallel(single, nearer(study)), margins: study.margin }),
    formula: (study, context) =>
      equivalenceFormula(
        single,
        single.formula(nearer(study), { ...context, plan: context.plan && nearer(context.plan) }),
      ),
    curve: (result, formula) =>
      sizeCurve(result, formula, plottedSize(design, result.study), [{ label: "Both tests" }]),
    narrate: (result) => narrate(single, result),
  });
}
