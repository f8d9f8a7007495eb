// The keys that can be added to a SMART of people or of clusters, and the usual ones as they then stand.
import { hasEffect } from "../../../src/estimators/smart/aims.ts";
import { openAims } from "../../../src/estimators/smart/keys.ts";
import { isCrossed, structureOf, type Layout } from "../../../src/estimators/smart/structure.ts";
import { analysedAims, marginKey, minPerCellKey, smartKeys } from "../../../src/estimators/smart/tree-keys.ts";
import { isSound, treeLimits } from "../../../src/estimators/smart/tree.ts";
import { choices, type Condition, type Draft, type Fields } from "../../../src/study/fields.ts";
import { groups } from "../../../src/study/keys.ts";
import { outcomeKeys, whenIs } from "../../../src/study/outcome-keys.ts";
import { byEffect, designKeys, effectKeys, hasVisits, isContinuous, riskKeys, visitKeys } from "./inputs.ts";
import { hasResponseRates } from "./plan.ts";
import { secondaryAimsKey } from "./secondary/rows.ts";

const aims = [...analysedAims, { value: "pilot", label: "Nothing: a pilot that fills every path" } as const];

const concernsAll = ({ aim }: Draft): boolean => aim === "best-regime" || aim === "omnibus";

export const byRegimeRisks = (draft: Draft): boolean => draft.outcome === "binary" && concernsAll(draft);

const mayHaveVisits: Condition = {
  only: 'for a continuous or binary outcome, when `aim` is "regimes" or "first-stage"',
  when: ({ outcome, aim }) => outcome !== "survival" && (aim === "regimes" || aim === "first-stage"),
};

const judgedOnOutcome: Condition = {
  only: "for a continuous outcome with three or more `times`",
  when: (draft) => isContinuous(draft) && visitKeys.changeTime.applies.when(draft),
};

export const needsResponseRate: Condition = {
  only: "where a first treatment has no response rate of its own in the `tree`",
  when: (draft) => !draft.tree || (isSound(draft) && !hasResponseRates({ tree: draft.tree } as Layout)),
  excuses: (given) => typeof given === "number",
};

const perRegime = {
  kind: "list",
  minLength: 2,
  maxLength: treeLimits.regimes,
  editor: "smart-regimes",
  group: groups.effect,
} as const;

export const addedKeys = {
  ...smartKeys,
  aim: { ...smartKeys.aim, choices: aims, open: (draft) => openAims(aims, draft) },
  minPerCell: { ...minPerCellKey, applies: whenIs("aim", "pilot") },
  // Against a margin the effect may be none.
  effectSize: {
    ...effectKeys.effectSize,
    not: undefined,
    help: `${effectKeys.effectSize.help} In screening, the least shortfall that must be excluded. In the omnibus test, the first regime's lead over all others.`,
  },
  difference: {
    ...effectKeys.difference,
    not: undefined,
    applies: {
      only: `${byEffect.only}, or in screening a binary outcome`,
      when: (draft) => byEffect.when(draft) || (draft.outcome === "binary" && draft.aim === "best-regime"),
    },
    help: `${effectKeys.difference.help} In screening a binary outcome, the least shortfall in risk that must be excluded, if not any.`,
  },
  relativeReduction: { ...riskKeys.relativeReduction, not: undefined },
  regimeGaps: {
    ...perRegime,
    item: { kind: "number", min: 0, max: 1000, label: "Gap", help: "In standard deviations." },
    // One regime cannot lead all others where it shares an option with some of them.
    required: (draft) => !draft.regimeCovariance && isSound(draft) && isCrossed(structureOf(draft).arms[0]),
    defaultText: "0, then the effect for each other regime",
    applies: {
      only: 'for a continuous outcome when `aim` is "best-regime" or "omnibus", without `cells`',
      when: (draft) => concernsAll(draft) && byEffect.when(draft),
    },
    label: "Each regime's shortfall from the best",
    help: "In standard deviations, with 0 for the best; higher outcomes are better. Regimes run through the arms, then the responders' options, then the non-responders'.",
  },
  regimeRisks: {
    ...perRegime,
    item: { ...outcomeKeys.controlRisk, label: "Risk", help: "Under one regime." },
    applies: { only: 'for a binary outcome when `aim` is "best-regime" or "omnibus"', when: byRegimeRisks },
    label: "Each regime's risk",
    help: "The share who would have the outcome under each regime: 0.4 for 40%.",
  },
  regimeCovariance: {
    kind: "list",
    item: {
      kind: "list",
      item: { kind: "number", min: -1e12, max: 1e12, label: "Covariance", help: "Of two regimes' means." },
      minLength: 2,
      maxLength: treeLimits.regimes,
      label: "Row",
      help: "One regime's covariances.",
    },
    minLength: 2,
    maxLength: treeLimits.regimes,
    defaultText: "from the design",
    applies: {
      only: 'for a continuous outcome when `aim` is "best-regime", without `cells`',
      when: (draft) => draft.aim === "best-regime" && byEffect.when(draft),
    },
    advanced: true,
    group: groups.effect,
    label: "Covariance of the regimes' means",
    help: "Their covariance in squared standard deviations, times the number randomised and analysed, such as [[4, 1], [1, 4]]. It cannot be simulated.",
  },
  baseline: {
    kind: "choice",
    choices: choices({ ancova: "Measured, and adjusted for" }),
    applies: mayHaveVisits,
    group: groups.effect,
    label: "Outcome at baseline",
    help: "The same as two visits, at the start and at the end.",
  },
  times: { ...visitKeys.times, applies: mayHaveVisits },
  baselineRisk: {
    ...outcomeKeys.controlRisk,
    required: false,
    default: ({ controlRisk }): number | undefined => (typeof controlRisk === "number" ? controlRisk : undefined),
    defaultText: "the risk under the second of the two compared",
    applies: {
      only: "for a binary outcome with `times` or a `baseline`",
      when: (draft) => draft.outcome === "binary" && hasVisits(draft),
    },
    label: "Risk at baseline",
    help: "The share who have the outcome at time 0.",
  },
  responseCorrelation: {
    kind: "number",
    min: -1,
    max: 1,
    defaultText: "0: response has nothing to do with it",
    applies: judgedOnOutcome,
    group: groups.simulation,
    label: "Response follows the outcome by",
    help: "1 if response is judged on the outcome at the last visit before re-randomisation, and −1 if low scores are the response. A value between is a correlation.",
  },
  responseBaseline: {
    kind: "number",
    min: 0,
    max: 10,
    defaultText: "0: its level",
    applies: judgedOnOutcome,
    group: groups.simulation,
    label: "Judged net of this much baseline",
    help: "0 for a level, 1 for a change from baseline, and 0.5 for a score that has halved.",
  },
  margin: marginKey,
  secondaryAims: {
    ...secondaryAimsKey,
    applies: { only: "outside a pilot", when: (draft) => hasEffect(draft) || concernsAll(draft) },
  },
  responseRate: { ...designKeys.responseRate, applies: needsResponseRate },
} as const satisfies Fields;

export const addedAssumptions = [
  ...["tree.responseRate", "regimeGaps", "regimeRisks", "baselineRisk", "responseCorrelation", "responseBaseline"],
];

/** The same fields, with some of them moved to stand before others. */
export function arranged<F extends Fields>(
  fields: F,
  before: Partial<Record<keyof F, readonly (keyof F & string)[]>>,
): F {
  const moved: readonly string[] = Object.values(before).flatMap((keys) => keys ?? []);
  const order = Object.keys(fields).flatMap((key) => (moved.includes(key) ? [] : [...(before[key] ?? []), key]));
  return Object.fromEntries(order.map((key) => [key, fields[key]])) as F;
}
