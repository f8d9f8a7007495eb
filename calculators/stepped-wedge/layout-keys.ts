// Keys that say who is treated and who is measured, and when.
import { mostPeriods } from "../../src/estimators/stepped-wedge/keys.ts";
import { choices, type Fields } from "../../src/study/fields.ts";
import { groups, keys } from "../../src/study/keys.ts";
import { whenIs } from "../../src/study/outcome-keys.ts";
import { randomisationKeys } from "../../src/trial/keys.ts";
import { mostSequences, readLayout, validLayout } from "./layout.ts";

const hasSteps = whenIs("layout", "standard", "staircase");
const periodCount = {
  kind: "number",
  whole: true,
  min: 0,
  max: mostPeriods,
  advanced: true,
  group: groups.design,
} as const;

/** The count of sequences or clusters that a list implies. */
export const lengthOf = (list: unknown): number | undefined =>
  Array.isArray(list) && list.length > 1 ? list.length : undefined;

export const layoutKeys = {
  layout: {
    kind: "custom",
    valid: validLayout,
    read: readLayout,
    default: "standard",
    editor: "layout",
    group: groups.design,
    label: "Layout",
    help: "Each row is a sequence of clusters that switch together, and each column a period.",
  },
  sequences: {
    kind: "number",
    whole: true,
    min: 2,
    max: mostSequences,
    default: (draft): number | undefined => lengthOf(draft.clustersPerSequence),
    defaultText: "as many as `clustersPerSequence` has; else required",
    required: true,
    applies: hasSteps,
    group: groups.design,
    label: "Sequences",
    help: "The groups of clusters that switch to treatment at different times.",
  },
  periods: {
    ...periodCount,
    min: 1,
    default: 2,
    advanced: false,
    applies: whenIs("layout", "parallel", "parallel-baseline", "crossover"),
    label: "Periods",
    help: "The times at which each cluster is measured.",
  },
  baselinePeriods: {
    ...periodCount,
    default: 1,
    applies: whenIs("layout", "standard", "staircase", "parallel-baseline"),
    label: "Periods before the first switch",
    help: "In a staircase, the periods for which each sequence is measured before its own switch.",
  },
  periodsPerStep: {
    ...periodCount,
    min: 1,
    default: 1,
    applies: hasSteps,
    label: "Periods per step",
    help: "From one switch to the next.",
  },
  transitionPeriods: {
    ...periodCount,
    default: 0,
    applies: hasSteps,
    label: "Transition periods",
    help: "Unmeasured periods at each switch, while the treatment is put in place.",
  },
  finalPeriods: {
    ...periodCount,
    default: (draft): number => (Number.isInteger(draft.periodsPerStep) ? Number(draft.periodsPerStep) : 1),
    defaultText: "`periodsPerStep`",
    applies: hasSteps,
    label: "Periods after the last switch",
    help: "In a staircase, the periods for which each sequence is measured after its own switch.",
  },
  sampling: {
    kind: "choice",
    choices: choices({
      "cross-sectional": "New people in each period",
      "closed-cohort": "The same people throughout",
      "open-cohort": "Some stay, some are replaced",
    }),
    default: "cross-sectional",
    group: groups.design,
    label: "Who is measured?",
    help: "Measuring the same people again usually adds power.",
  },
  churn: {
    kind: "number",
    min: 0,
    max: 1,
    required: true,
    applies: whenIs("sampling", "open-cohort"),
    group: groups.design,
    label: "Churn",
    help: "The share of a cluster's people in one period who are gone in the next.",
  },
  churnModel: {
    kind: "choice",
    choices: choices({ core: "A core stays; the rest come once", geometric: "Anyone may leave in any period" }),
    default: "core",
    applies: whenIs("sampling", "open-cohort"),
    group: groups.design,
    label: "Who leaves?",
    help: "Without a core, two periods share fewer people the further apart they are.",
  },
  allocation: {
    ...keys.allocation,
    applies: { only: "as 0.5; `clustersPerSequence` allocates unequally", when: () => false },
  },
  randomisation: {
    ...randomisationKeys.randomisation,
    choices: choices({ blocked: "In blocks, which fills each sequence as planned" }),
    help: "Coins could leave a sequence with no clusters, so clusters are always dealt in blocks.",
  },
  blockSize: randomisationKeys.blockSize,
} as const satisfies Fields;
