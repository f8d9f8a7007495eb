import {
  comparisonChoices,
  measureChoices,
  measureTerms,
  termOf,
} from "../../src/estimators/win-statistics/measures.ts";
import { refuse, show } from "../../src/study/errors.ts";
import { choices, type Choice, type Condition, type Draft, type Fields } from "../../src/study/fields.ts";
import { groups, keys } from "../../src/study/keys.ts";
import { whenIs } from "../../src/study/outcome-keys.ts";
import { valueAtPath } from "../../src/study/paths.ts";
import { departureKeys, randomisationKeys } from "../../src/trial/keys.ts";
import type { StudyInputOf, StudyOf } from "../core/design.ts";
import { endpointFields, oddsRatioField, sharesField } from "./endpoints.ts";

export type Kind = "summary" | "ordinal" | "hierarchy";

/** How the effect is given. */
export const kindOf = (draft: Draft): Kind =>
  draft.endpoints !== undefined ? "hierarchy" : draft.controlProbabilities !== undefined ? "ordinal" : "summary";

const uses = (draft: Draft, key: string): boolean => draft[key] !== undefined || draft.solveFor === key;

/** The key that holds the effect, or the one that is solved for. */
export const effectKeyOf = (draft: Draft): string =>
  ["endpoints", "treatedProbabilities", "oddsRatio", "latentShift", ...measureTerms].find((key) => uses(draft, key)) ??
  "winRatio";

const usualAssignment = (draft: Draft): string =>
  uses(draft, "clusters") || uses(draft, "clusterSize") ? "cluster" : "individual";

export const hasClusters = (draft: Draft): boolean => (draft.assignment ?? usualAssignment(draft)) !== "individual";

/** Whether some clusters hold both arms. */
export const splitsClusters = ({ assignment }: Draft): boolean =>
  assignment === "within-cluster" || assignment === "mixed";

const ofKind = (kind: Kind, only: string): Condition => ({ only, when: (draft) => kindOf(draft) === kind });
const summary = ofKind("summary", "without `controlProbabilities` or `endpoints`");
const ordinal = ofKind("ordinal", "with `controlProbabilities`");
const hierarchy = ofKind("hierarchy", "with `endpoints`");
const clustered = whenIs("assignment", "cluster", "within-cluster", "mixed");

const only = (all: readonly Choice[], ...values: string[]): Choice[] =>
  all.filter(({ value }) => values.includes(String(value)));

const assignments = choices({
  individual: "Individuals",
  cluster: "Whole clusters",
  "within-cluster": "Individuals within each cluster",
  mixed: "Some clusters whole, some within",
});

export const formulaChoices = choices({
  alternative: "Variance under the effect (Bebu and Lachin)",
  "yu-ganju": "From the share of ties (Yu and Ganju)",
  "rank-sum": "Rank-sum test (Happ)",
  mao: "Death, then one event (Mao)",
});

export type FormulaName = (typeof formulaChoices)[number]["value"];

function openFormulas(draft: Draft): readonly Choice[] {
  if (kindOf(draft) === "summary") return only(formulaChoices, "yu-ganju");
  if (splitsClusters(draft)) return only(formulaChoices, "alternative");
  return kindOf(draft) === "ordinal" ? formulaChoices.slice(0, 3) : formulaChoices;
}

function usualMeasure(draft: Draft): string {
  if (kindOf(draft) === "ordinal" || splitsClusters(draft)) return "win-probability";
  return measureChoices.find(({ value }) => termOf[value] === effectKeyOf(draft))?.value ?? "win-ratio";
}

const validCorrelation = "a number above −1 and below 1, or a symmetric matrix of such numbers with 1 on its diagonal";

function readCorrelation(value: unknown, path: string, draft: Draft): number | readonly (readonly number[])[] {
  const isCorrelation = (cell: unknown): cell is number => typeof cell === "number" && Math.abs(cell) < 1;
  if (isCorrelation(value)) return value;
  if (Array.isArray(value) && value.every((row) => Array.isArray(row) && row.length === value.length)) {
    const rows = value as number[][];
    const nameAt = (at: number): string => show(valueAtPath(draft, `endpoints[${at}].name`) ?? at + 1);
    rows.forEach((row, i) => {
      const j = row.findIndex((cell, column) => column > i && !isCorrelation(cell));
      if (j < 0) return;
      const fault = `is ${row[j] === undefined ? "missing" : show(row[j])}, but must be a number above −1 and below 1`;
      refuse(`${path}[${i}][${j}]`, `\`${path}\` for ${nameAt(i)} and ${nameAt(j)} ${fault}.`);
    });
    const fits = (cell: number, i: number, j: number): boolean =>
      i === j ? cell === 1 : isCorrelation(cell) && Math.abs(cell - rows[j][i]) < 1e-9;
    if (rows.every((row, i) => row.every((cell, j) => fits(cell, i, j)))) return rows;
  }
  return refuse(path, `\`${path}\` is ${show(value)}, but must be ${validCorrelation}.`);
}

const effect = { kind: "number", group: groups.effect } as const;
const time = { kind: "number", min: 0, max: 1e6, applies: hierarchy, group: "Follow-up" } as const;

export const fields = {
  assignment: {
    kind: "choice",
    choices: assignments,
    open: (draft) => (kindOf(draft) === "summary" ? assignments.slice(0, 2) : assignments),
    default: usualAssignment,
    defaultText: '"cluster" with `clusters` or `clusterSize`, else "individual"',
    group: groups.design,
    label: "Who is randomised",
    help: "Clusters that hold both arms need ordered categories or a hierarchy of endpoints.",
  },
  mixedShare: {
    kind: "number",
    min: 0.001,
    below: 1,
    default: 0.5,
    applies: whenIs("assignment", "mixed"),
    group: groups.design,
    label: "Share of clusters with both arms",
    help: "The other clusters are wholly treated or wholly control.",
  },
  comparison: {
    kind: "choice",
    choices: comparisonChoices,
    open: (draft) => (draft.assignment === "cluster" ? only(comparisonChoices, "between") : comparisonChoices),
    default: ({ assignment }) =>
      assignment === "cluster" ? "between" : assignment === "mixed" ? "combined" : "within",
    defaultText: '"between" for whole clusters, "combined" for mixed, else "within"',
    applies: clustered,
    advanced: true,
    group: groups.design,
    label: "Pairs compared",
    help: "Pairs from different clusters, pairs from one cluster, or both.",
  },
  allocation: keys.allocation,
  ...randomisationKeys,
  winRatio: {
    ...effect,
    min: 1e-6,
    max: 1e6,
    label: "Win ratio",
    help: "Pairs that the treated participant wins, over pairs lost.",
  },
  winOdds: {
    ...effect,
    min: 1e-6,
    max: 1e6,
    label: "Win odds",
    help: "Like the win ratio, with each tie counted as half a win and half a loss.",
  },
  netBenefit: {
    ...effect,
    above: -1,
    below: 1,
    label: "Net benefit",
    help: "The share of pairs won, minus the share lost.",
  },
  winProbability: {
    ...effect,
    above: 0,
    below: 1,
    label: "Win probability",
    help: "The share of pairs won plus half the share tied, also called the DOOR probability.",
  },
  tieProbability: {
    ...effect,
    min: 0,
    below: 1,
    default: 0,
    applies: summary,
    label: "Share of pairs tied",
    help: "If you do not know it, describe the categories or the endpoints, and it is worked out.",
  },
  controlProbabilities: {
    ...sharesField,
    group: groups.effect,
    label: "Shares under control",
    help: "The share in each category, best first. They must sum to 1.",
  },
  treatedProbabilities: {
    ...sharesField,
    applies: ordinal,
    group: groups.effect,
    label: "Shares under treatment",
    help: "The shares that would make the treatment worthwhile, in the same order.",
  },
  oddsRatio: { ...oddsRatioField, applies: ordinal, group: groups.effect },
  latentShift: {
    ...effect,
    min: -10,
    max: 10,
    applies: ordinal,
    label: "Shift of the latent score",
    help: "Of a normal score behind the categories, in standard deviations within a cluster. Above 0 is a benefit.",
  },
  endpoints: {
    kind: "list",
    item: { kind: "object", fields: endpointFields, label: "Endpoint", help: "One level of the hierarchy." },
    minLength: 1,
    maxLength: 8,
    editor: "endpoints",
    group: groups.effect,
    label: "Endpoints, most important first",
    help: "A pair goes to the next endpoint only if this one does not decide it. Use one unit of time throughout; rates are events per person in that unit.",
  },
  copula: {
    kind: "choice",
    choices: choices({ gaussian: "Gaussian copula", gumbel: "Gumbel copula" }),
    default: "gaussian",
    applies: hierarchy,
    advanced: true,
    group: groups.effect,
    label: "Dependence between endpoints",
    help: "Mao's formula needs the Gumbel copula. Clusters need the Gaussian.",
  },
  endpointCorrelation: {
    kind: "custom",
    valid: validCorrelation,
    read: readCorrelation,
    editor: "correlation",
    default: 0,
    applies: whenIs("copula", "gaussian"),
    group: groups.effect,
    label: "Correlation between endpoints",
    help: "Of their latent scores. Above 0, good outcomes go together. A matrix follows the order of the endpoints.",
  },
  kendallTau: {
    ...effect,
    min: 0,
    below: 1,
    default: 0,
    applies: whenIs("copula", "gumbel"),
    label: "Kendall's tau between endpoints",
    help: "0 makes them independent.",
  },
  accrualTime: {
    ...time,
    default: 0,
    label: "Recruitment period",
    help: "Participants enter evenly over this time. With 0, all are followed equally long.",
  },
  followUp: { ...time, default: 1, label: "Follow-up after the last entry", help: "The shortest planned follow-up." },
  dropoutRate: {
    ...time,
    default: 0,
    label: "Dropout rate",
    help: "Per person and unit of time. Those who drop out are censored.",
  },
  n: { ...keys.n, min: 4, applies: whenIs("assignment", "individual") },
  clusters: { ...keys.clusters, min: 4, applies: clustered, help: "Clinics, schools or other groups, in all." },
  clusterSize: { ...keys.clusterSize, applies: clustered },
  icc: {
    ...keys.icc,
    required: false,
    applies: clustered,
    label: "Rank ICC",
    help: "The correlation between the ranks of two people in one control cluster. Often 0.01 to 0.1.",
  },
  latentIcc: {
    ...keys.icc,
    required: false,
    applies: clustered,
    label: "Latent ICC",
    help: "The intracluster correlation of the normal score behind the outcome. It is above the rank ICC.",
  },
  clusterSizeCv: { ...keys.clusterSizeCv, applies: clustered },
  sizeAdjustment: {
    ...keys.sizeAdjustment,
    choices: choices({ inflated: "Cautious (1 + CV²)" }),
    applies: clustered,
    help: "Pairwise comparisons weight every participant alike, so only the cautious form fits them.",
  },
  attrition: keys.attrition,
  measure: {
    kind: "choice",
    choices: measureChoices,
    open: (draft) => (splitsClusters(draft) ? only(measureChoices, "win-probability") : measureChoices),
    default: usualMeasure,
    defaultText:
      'that of the effect\'s key; "win-probability" for categories and for clusters with both arms; else "win-ratio"',
    group: groups.test,
    label: "Measure to test",
    help: "All four are reported. Their tests need slightly different sizes.",
  },
  power: keys.power,
  alpha: keys.alpha,
  sides: keys.sides,
  formula: {
    kind: "choice",
    choices: formulaChoices,
    open: openFormulas,
    default: (draft) => (kindOf(draft) === "summary" ? "yu-ganju" : "alternative"),
    defaultText: '"yu-ganju" for a summary effect, else "alternative"',
    advanced: true,
    group: groups.test,
    label: "Formula",
    help: "The variance under the effect fits the recommended analysis. The rank-sum form fits the Wilcoxon and Finkelstein-Schoenfeld tests.",
  },
  test: {
    ...keys.test,
    default: (draft) => (hasClusters(draft) ? "t" : "z"),
    defaultText: '"t" with clusters, else "z"',
  },
  df: { ...keys.df, defaultText: "units randomised minus 2, or clusters with both arms minus 1" },
} as const satisfies Fields;

export const assumptions = [
  ...measureTerms,
  ...["tieProbability", "controlProbabilities", "treatedProbabilities", "oddsRatio", "latentShift", "copula"],
  ...["endpointCorrelation", "kendallTau", "dropoutRate", "icc", "latentIcc", "clusterSizeCv", "attrition"],
];

export const populationFields: Fields = {
  nonAdherence: departureKeys.nonAdherence,
  contamination: departureKeys.contamination,
};

/** Spelled out key by key, so that it can also be read as a draft. */
export type WinStudy = { [Key in keyof StudyOf<typeof fields>]: StudyOf<typeof fields>[Key] };

/** What a user writes, before any additions. */
export type PlainWinStudy = StudyInputOf<"win-statistics", typeof fields>;

export const sizeKeyOf = (study: WinStudy): "n" | "clusters" => (hasClusters(study) ? "clusters" : "n");
