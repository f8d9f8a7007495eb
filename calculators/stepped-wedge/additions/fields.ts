// Every key of a stepped wedge: the plain design's, widened, and those of the additions. None of these has a default
// until it is in use, so that a plain study reads alike with and without them.
import { wedgeKeys } from "../../../src/estimators/stepped-wedge/keys.ts";
import { choices, validValues, type Condition, type CustomField, type Draft } from "../../../src/study/fields.ts";
import type { Field, Fields, NumberField } from "../../../src/study/fields.ts";
import { groups, keys } from "../../../src/study/keys.ts";
import { outcomeKeys, whenIs } from "../../../src/study/outcome-keys.ts";
import { readValue } from "../../../src/study/validate.ts";
import { clusterAttrition, stratifiedKeys, subclusterKeys } from "../../../src/trial/cluster-keys.ts";
import { landmarkFields } from "../../shared/landmark/inputs.ts";
import { isSurvival, outcomeFields, testFields } from "../../shared/parallel/inputs.ts";
import { fields, populationFields, withoutScenario } from "../inputs.ts";
import { lengthOf } from "../layout-keys.ts";

export const mostRows = 500;

/** The field, where it applied before and this holds too. Its type still says what the usual study has. */
function only<F extends Field>(field: F, words: string, holds: Condition["when"]): F {
  const { applies = withoutScenario } = field;
  const both = applies === withoutScenario ? `${words}, and ${applies.only}` : `${applies.only}, and ${words}`;
  return { ...field, applies: { ...applies, only: both, when: (draft: Draft) => applies.when(draft) && holds(draft) } };
}

const unlessSurvival = <F extends Field>(field: F): F =>
  only(field, 'unless `outcome` is "survival"', (draft) => draft.outcome !== "survival");

const unlessConditional = <F extends Field>(field: F): F =>
  only(field, 'unless `formula` is "conditional"', (draft) => draft.formula !== "conditional");

const withoutSubclusters = <F extends Field>(field: F): F =>
  only(field, "without `subclusters`", (draft) => draft.subclusters === undefined);

type Numbers = number | readonly number[];

/** One number, or a list of them. */
function oneOrList(
  item: NumberField,
  maxLength: number,
): Omit<CustomField, "read"> & { read(value: unknown, path: string): Numbers } {
  const list = { ...item, kind: "list", item, minLength: 1, maxLength, default: undefined } as const;
  return {
    ...item,
    kind: "custom",
    valid: `${validValues(item)}, or a list of up to ${maxLength} such numbers`,
    read: (value, path) => readValue(Array.isArray(value) ? list : item, value, path) as Numbers,
  };
}

const inBatches: Condition = { only: "with two or more `batches`", when: ({ batches }) => Number(batches) > 1 };
const wholeCount = { kind: "number", whole: true, advanced: true, group: groups.design } as const;

const batchKeys = {
  batches: {
    ...wholeCount,
    min: 1,
    max: 50,
    defaultText: "1",
    applies: withoutScenario,
    label: "Batches",
    help: "Copies of the layout that start one after another, each with its own clusters.",
  },
  batchOffset: {
    ...oneOrList(
      {
        ...wholeCount,
        min: 0,
        max: 119,
        label: "Periods between the starts of batches",
        help: "One number, or a list with one for each batch after the first.",
      },
      49,
    ),
    defaultText: "the layout's periods, so that batches do not overlap",
    applies: inBatches,
  },
  batchPeriodEffects: { ...wedgeKeys.batchPeriodEffects, applies: inBatches, group: groups.design },
} as const satisfies Fields;

const survivalKeys = {
  controlMedian: outcomeFields.controlMedian,
  controlSurvival: {
    ...landmarkFields.controlSurvival,
    required: false,
    applies: isSurvival,
    help: "The share of controls still free of the event at the landmark time.",
  },
  landmark: {
    ...landmarkFields.landmark,
    default: undefined,
    required: true,
    applies: { only: "with `controlSurvival`", when: (draft) => draft.controlSurvival !== undefined },
    group: groups.effect,
    help: "The time at which that share is known. It stops nobody's follow-up.",
  },
  followUp: {
    ...outcomeFields.followUp,
    label: "Shortest follow-up",
    help: "Of the last person to enter in a period.",
  },
  accrualTime: {
    ...outcomeFields.accrualTime,
    label: "Further follow-up of the first to enter",
    help: "Follow-up is spread evenly over this range. 0 means that all are followed equally long.",
  },
  dropout: {
    kind: "object",
    fields: {
      share: { ...keys.attrition, default: undefined, required: true, label: "Share who drop out" },
      time: {
        ...landmarkFields.landmark,
        default: undefined,
        required: true,
        label: "By this time",
        help: "Since entry.",
      },
    },
    applies: isSurvival,
    advanced: true,
    group: groups.effect,
    label: "Dropout, as a share by a time",
    help: "Such as 5% in 12 months, in place of a rate.",
  },
  dropoutRate: only(outcomeFields.dropoutRate, "without `dropout`", (draft) => draft.dropout === undefined),
} as const satisfies Fields;

const canNest: Condition = {
  only: 'without an open cohort, a time to an event or `formula` "conditional"',
  when: (draft) =>
    withoutScenario.when(draft) &&
    draft.sampling !== "open-cohort" &&
    draft.outcome !== "survival" &&
    draft.formula !== "conditional",
};

const nestingKeys = {
  subclusters: {
    ...oneOrList({ ...subclusterKeys.subclusters, max: 1000 }, 2),
    applies: canNest,
    help: "Such as 4 wards in a hospital, or 5, 15 for 5 wards of 15 nurses. The ICC is then that of two people in different wards.",
  },
  subclusterSize: { ...subclusterKeys.subclusterSize, help: "In one unit of the lowest level, in one period." },
} as const satisfies Fields;

const correlationKeys = {
  clusterSd: {
    kind: "number",
    min: 0,
    max: 3,
    applies: whenIs("formula", "conditional"),
    group: groups.size,
    label: "Standard deviation between clusters, on the link's scale",
    help: "Of a cluster-period's whole random effect. Risks and rates are then the median cluster's. A latent ICC ρ is a variance of (π²/3)ρ/(1 − ρ).",
  },
  kendallTau: {
    kind: "number",
    min: 0,
    max: 0.8,
    required: true,
    applies: isSurvival,
    group: groups.size,
    label: "Kendall's τ within a cluster and period",
    help: "The rank correlation of two people's times to the event. It is not the ICC.",
  },
  subclusterIcc: {
    ...oneOrList(subclusterKeys.subclusterIcc, 2),
    applies: subclusterKeys.subclusterIcc.applies,
    help: "Of two people in the same one and period, for each level. It includes the ICC, and so is never below it.",
  },
  subclusterCac: {
    ...oneOrList(
      {
        ...fields.cac,
        default: undefined,
        label: "Subcluster autocorrelation",
        help: "The share of a level's own effect that is left in another period. 0 if its units are new each period.",
      },
      2,
    ),
    defaultText: "the same as `cac`",
    applies: subclusterKeys.subclusterIcc.applies,
  },
} as const satisfies Fields;

const sizeEffect = {
  kind: "number",
  min: -1e15,
  max: 1e15,
  defaultText: "0",
  applies: whenIs("outcome", "continuous"),
  advanced: true,
  group: groups.size,
  label: "Change in the effect with a cluster's size",
  help: "What a cluster of twice the mean size adds to the effect, in the units in which that is given.",
} as const;

const fill = {
  kind: "choice",
  choices: choices({
    equal: "Equally",
    "near-equal": "As equally as the total allows",
    best: "Wherever they add most",
  }),
  defaultText: '"equal"',
  applies: {
    only: "without `clustersPerSequence`, `clusterSizes` or `scenario`",
    when: (draft) => (draft.clustersPerSequence ?? draft.clusterSizes ?? draft.scenario) === undefined,
    idle: "equal",
  },
  advanced: true,
  group: groups.size,
  label: "Fill the sequences",
  help: "One cluster at a time, any total will do, which can save many when there are many sequences.",
} as const satisfies Field;

const formulaChoices = [...fields.formula.choices, ...choices({ conditional: "Logistic or Poisson mixed model" })];
const isModelBased = whenIs("formula", "gls", "marginal", "conditional");

/** The plain design's keys, as the additions change them. */
const widened = {
  sequences: {
    ...fields.sequences,
    default(draft: Draft): number | undefined {
      const each = Number(lengthOf(draft.clustersPerSequence)) / Number(draft.batches ?? 1);
      return Number.isInteger(each) && each > 1 ? each : undefined;
    },
  },
  randomisation: {
    ...fields.randomisation,
    choices: [...fields.randomisation.choices, ...choices({ stratified: "In blocks, within strata" })],
  },
  blockSize: stratifiedKeys.blockSize,
  outcome: { ...fields.outcome, choices: outcomeKeys.outcome.choices },
  controlRate: { ...outcomeFields.controlRate, help: "A person's mean count, or for a time to an event the hazard." },
  direction: {
    ...fields.direction,
    default: outcomeFields.direction.default,
    defaultText: outcomeFields.direction.defaultText,
  },
  formula: unlessSurvival({
    ...fields.formula,
    applies: withoutScenario,
    choices: formulaChoices,
    open: ({ outcome }: Draft) =>
      formulaChoices.filter(({ value }) => outcome !== "continuous" || value === "gls" || value === "ancova"),
    default: (draft: Draft): string => (draft.sizeEffect ? "ancova" : fields.formula.default(draft)),
    defaultText: `"ancova" with \`sizeEffect\`; otherwise ${fields.formula.defaultText}`,
  }),
  link: {
    ...fields.link,
    default: (draft: Draft): string =>
      draft.outcome === "binary" && draft.margin !== undefined ? "identity" : fields.link.default(draft),
    defaultText: '"logit"; "identity" for a risk with a `margin`; "log" for counts',
  },
  estimand: {
    ...fields.estimand,
    applies: {
      only: 'when `formula` is "ancova", or with `sizeEffect` or `scenario`',
      when: (draft: Draft) => fields.estimand.applies.when(draft) || Boolean(draft.sizeEffect),
    },
  },
  binaryVariance: unlessConditional(fields.binaryVariance),
  varianceRatio: unlessConditional(fields.varianceRatio),
  effectCurve: unlessSurvival(fields.effectCurve),
  effectModel: { ...fields.effectModel, applies: isModelBased },
  timeModel: { ...fields.timeModel, applies: isModelBased },
  r2Cluster: withoutSubclusters(fields.r2Cluster),
  r2Individual: withoutSubclusters(fields.r2Individual),
  clusters: { ...fields.clusters, help: "In all sequences and batches together." },
  clustersPerSequence: { ...fields.clustersPerSequence, maxLength: mostRows },
  clusterSize: { ...fields.clusterSize, required: isSurvival.when },
  clusterSizes: unlessSurvival(withoutSubclusters(fields.clusterSizes)),
  clusterSizeCv: unlessSurvival({ ...fields.clusterSizeCv, below: 2 }),
  sizeAdjustment: {
    ...fields.sizeAdjustment,
    choices: [...fields.sizeAdjustment.choices, ...choices({ sampled: "Power averaged over sampled sizes" })],
    default: ({ clusterSizeCv }: Draft): string => (Number(clusterSizeCv) >= 1 ? "sampled" : "inflated"),
    defaultText: '"sampled" from a CV of 1, else "inflated"',
    applies: {
      only: `without \`clusterSizes\`, ${isModelBased.only}`,
      when: (draft: Draft) => isModelBased.when(draft) && draft.clusterSizes === undefined,
      idle: "inflated",
    },
    help: "The first two are no bound on the power, and fail from a CV of 1.",
  },
  // The mixed model's own standard deviation may stand in for it.
  icc: unlessSurvival({
    ...fields.icc,
    required: (({ formula }: Draft) => formula !== "conditional") as unknown as true,
  }),
  correlation: unlessSurvival(fields.correlation),
} as const satisfies Fields;

/** By the key that they follow, since conditions read the keys in order and the form shows them so. */
const added = {
  finalPeriods: batchKeys,
  blockSize: { strata: stratifiedKeys.strata, stratumSize: stratifiedKeys.stratumSize },
  treatedRisk: { hazardRatio: outcomeFields.hazardRatio },
  relativeReduction: survivalKeys,
  clustersPerSequence: { fill, ...nestingKeys },
  sizeAdjustment: { sizeEffect },
  icc: correlationKeys,
  attrition: {
    clusterAttrition: unlessSurvival({
      ...clusterAttrition,
      default: undefined,
      defaultText: "0",
      applies: { ...withoutScenario, idle: 0 },
    }),
  },
  sides: { margin: { ...testFields.margin, applies: withoutScenario } },
} as const;

type Added = typeof batchKeys &
  typeof survivalKeys &
  typeof correlationKeys &
  (typeof added)["blockSize"] &
  (typeof added)["treatedRisk"] &
  (typeof added)["clustersPerSequence"] &
  (typeof added)["sizeAdjustment"] &
  (typeof added)["attrition"] &
  (typeof added)["sides"];

export const wholeFields = Object.fromEntries(
  Object.entries({ ...fields, ...widened }).flatMap(([key, field]) => [
    [key, field],
    ...Object.entries((added as Partial<Record<string, Fields>>)[key] ?? {}),
  ]),
) as Omit<typeof fields, keyof typeof widened> & typeof widened & Added;

export const wholePopulationFields: Fields = {
  ...populationFields,
  effectSd: unlessSurvival(unlessConditional(populationFields.effectSd)),
  // No formula for a time to an event allows for it, but such a trial may still meet it.
  clusterAttrition: { ...wholeFields.clusterAttrition, applies: withoutScenario },
};
