// Decision rules: applied to new people, and put in words.
import { combine, innerProduct } from "../../numerics/columns/arithmetic.ts";
import { formatChance, formatInput, formatNumber, listed } from "../../study/format.ts";
import type { Table } from "../../table/table.ts";
import { factorsOf, lastingTermValues, termValues } from "../../table/terms.ts";
import type { StageData, StagedData } from "./staged-data.ts";

/** One stage's rule. It treats where its score is above 0. */
export interface Rule {
  readonly treatment: string;
  /** The terms that it reads. */
  readonly terms: readonly string[];
  /** Writes the score of each row of a table that never changes. */
  score(people: Table, into: Float64Array): void;
}

/** A rule whose score is linear in an intercept and some terms. */
export class LinearRule implements Rule {
  constructor(
    readonly treatment: string,
    readonly terms: readonly string[],
    readonly coefficients: readonly number[],
  ) {}

  score(people: Table, into: Float64Array): void {
    const { terms, coefficients } = this;
    const columns = terms.map((term) => lastingTermValues(people, term));
    combine(columns, coefficients, 1, into, coefficients[0]);
  }
}

/** The rule of a stage whose coefficients end with ψ. `direction` is −1 where lower outcomes are better. */
export function ruleOf({ stage, contrast }: StageData, coefficients: ArrayLike<number>, direction = 1): LinearRule {
  const offset = coefficients.length - contrast.length;
  return new LinearRule(
    stage.treatment,
    stage.contrast,
    contrast.map((_, term) => direction * coefficients[offset + term]),
  );
}

export const termInWords = (term: string): string => term.replaceAll(":", " × ");

/** Such as "0.46 + 0.1 × age − 0.53 × a1". */
export function sumInWords(terms: readonly string[], coefficients: ArrayLike<number>): string {
  const parts = terms.map((term, index) => {
    const coefficient = coefficients[index + 1];
    return ` ${coefficient < 0 ? "−" : "+"} ${formatNumber(Math.abs(coefficient), 4)} × ${termInWords(term)}`;
  });
  return formatNumber(coefficients[0], 4) + parts.join("");
}

export const armInWords = ({ stage, labels }: StageData, isTreated: boolean): string =>
  `${stage.treatment} = ${labels[Number(isTreated)]}`;

export const stageInWords = ({ stage, index }: StageData): string =>
  `Stage ${index + 1}${stage.eligible === undefined ? "" : `, for those with ${stage.eligible} = 1`}`;

const mostGroups = 8;

/** Where the tailoring variables make only a few kinds of people, what each kind gets. */
export function groupsInWords(data: StagedData, stage: StageData, scores: Float64Array): string | undefined {
  const names = [...new Set(stage.stage.contrast.flatMap((term) => factorsOf(term, data.table)))];
  const columns = names.map((name) => termValues(data.table, name));
  const valueInWords = (column: number, row: number): string => {
    const earlier = data.stages.find((it) => it.stage.treatment === names[column]);
    return earlier?.treatment[row]
      ? earlier.labels[Number(earlier.treatment[row] > 0)]
      : formatInput(columns[column][row]);
  };
  const firstRows = new Map<string, number>();
  for (let row = 0; row < scores.length && firstRows.size <= mostGroups; row++) {
    if (stage.eligible[row]) firstRows.set(columns.map((column) => column[row]).join(), row);
  }
  if (firstRows.size > mostGroups) return undefined;
  const groups = (isTreated: boolean): string[] =>
    [...firstRows.values()]
      .filter((row) => scores[row] > 0 === isTreated)
      .map((row) => listed(names.map((name, column) => `${name} is ${valueInWords(column, row)}`)))
      .sort();
  const [treated, others] = [groups(true), groups(false)];
  if (treated.length === 0 || others.length === 0) return `give ${armInWords(stage, treated.length > 0)} to everyone`;
  return `give ${armInWords(stage, true)} if ${treated.join(", or if ")}. Give ${armInWords(stage, false)} if ${others.join(", or if ")}`;
}

export function scoreInWords(stage: StageData, { terms, coefficients }: LinearRule): string {
  const [intercept, slope] = coefficients;
  const condition =
    terms.length === 1 && slope !== 0
      ? `${termInWords(terms[0])} is ${slope > 0 ? "above" : "below"} ${formatNumber(-intercept / slope, 4)}`
      : `${sumInWords(terms, coefficients)} is above 0`;
  return `give ${armInWords(stage, true)} if ${condition}; otherwise give ${armInWords(stage, false)}`;
}

/** The share of a stage's eligible rows with a score above 0. */
export const treatedShareOf = ({ eligible }: StageData, scores: Float64Array): number =>
  innerProduct(
    eligible,
    scores.map((score) => Number(score > 0)),
  ) / innerProduct(eligible, eligible);

export const shareInWords = (stage: StageData, share: number): string =>
  `In these data ${share === 0 ? "nobody" : share === 1 ? "everyone" : formatChance(share)} would get ${armInWords(stage, true)}.`;

/** A sentence for each of the last stages' rules on its stage's `contrast` terms, and the share that it treats. */
export function describeRules(
  data: StagedData,
  rules: readonly LinearRule[],
): { summary: string[]; treatedShare: Record<string, number> } {
  const described = data.stages.slice(-rules.length).map((stage, index) => {
    const scores = combine(stage.contrast, rules[index].coefficients);
    const share = treatedShareOf(stage, scores);
    const words = groupsInWords(data, stage, scores) ?? scoreInWords(stage, rules[index]);
    const reach = words.endsWith("to everyone") ? "" : ` ${shareInWords(stage, share)}`;
    return { name: stage.stage.treatment, share, sentence: `${stageInWords(stage)}: ${words}.${reach}` };
  });
  return {
    summary: described.map(({ sentence }) => sentence),
    treatedShare: Object.fromEntries(described.map(({ name, share }) => [name, share])),
  };
}
