// Keys of the clusters' sizes and correlations.
import { mostPeriods } from "../../src/estimators/stepped-wedge/keys.ts";
import { refuse, show } from "../../src/study/errors.ts";
import { choices, type Condition, type Fields, type NumberField } from "../../src/study/fields.ts";
import { groups, keys } from "../../src/study/keys.ts";
import { whenIs } from "../../src/study/outcome-keys.ts";
import { readValue } from "../../src/study/validate.ts";
import { isModelBased } from "./effect-keys.ts";
import { mostSequences } from "./layout.ts";

const correlation = { kind: "number", min: 0, group: groups.size } as const;

export const mostKnownSizes = 2000;
const validSizes = `a list of 2 to ${mostKnownSizes} whole numbers, one for each cluster, or of rows with one for each period`;

function readSizes(value: unknown, path: string): readonly number[] | readonly (readonly number[])[] {
  if (!Array.isArray(value) || value.length < 2 || value.length > mostKnownSizes) {
    refuse(path, `\`${path}\` is ${show(value)}, but must be ${validSizes}.`);
  }
  const size: NumberField = { ...keys.clusterSize, whole: true };
  const row = { ...size, kind: "list", item: { ...size, min: 0 }, maxLength: mostPeriods, default: undefined } as const;
  const item = Array.isArray(value[0]) ? row : size;
  return Array.from(value, (each, cluster) => readValue(item, each, `${path}[${cluster}]`)) as number[];
}

const withoutKnownSizes: Condition = {
  only: "without `clusterSizes` or `scenario`",
  when: (draft) => draft.clusterSizes === undefined && draft.scenario === undefined,
};

export const sizeKeys = {
  clustersPerSequence: {
    kind: "list",
    item: { ...keys.clusters, min: 1 },
    minLength: 2,
    maxLength: mostSequences,
    defaultText: "equal",
    group: groups.size,
    label: "Clusters in each sequence",
    help: "In the order of the layout's rows, such as 6, 3, 2, 5.",
  },
  clusterSize: {
    ...keys.clusterSize,
    required: false,
    label: "Participants per cluster per period",
    help: "The average number measured in one cluster in one period, before any are lost.",
  },
  clusterSizes: {
    kind: "custom",
    valid: validSizes,
    read: readSizes,
    group: groups.size,
    label: "Size of each cluster",
    help: "People per period, in sequence order, such as [15, 100, 35]. In a row for each cluster, 0 is not measured.",
  },
  clusterSizeCv: { ...keys.clusterSizeCv, max: undefined, below: 1, applies: withoutKnownSizes },
  sizeAdjustment: {
    ...keys.sizeAdjustment,
    applies: {
      only: 'without `clusterSizes`, when `formula` is "gls" or "marginal"',
      when: (draft) => isModelBased.when(draft) && withoutKnownSizes.when(draft),
    },
    help: "Neither is a bound on the power, so check by simulation.",
  },
  icc: { ...keys.icc, help: "How alike two people in one cluster are in the same period. Often 0.01 to 0.1." },
  cac: {
    ...correlation,
    max: 1,
    default: 1,
    label: "Cluster autocorrelation (CAC)",
    help: "The share of the ICC that is left between two periods. 1 is the most hopeful; 0.8 is a common choice.",
  },
  correlation: {
    advanced: true,
    kind: "choice",
    choices: choices({ nested: "Once, for any two periods", decay: "Again with each period apart" }),
    default: "nested",
    group: groups.size,
    label: "The correlation drops by the CAC",
    help: "Under decay, periods that are further apart are less alike.",
  },
  iac: {
    ...correlation,
    below: 1,
    default: 0,
    applies: whenIs("sampling", "closed-cohort", "open-cohort"),
    label: "Individual autocorrelation (IAC)",
    help: "How alike one person's outcomes in two periods are, apart from their cluster.",
  },
  attrition: { ...keys.attrition, help: "The share of measurements that are missed, each independently: 0.1 for 10%." },
} as const satisfies Fields;
