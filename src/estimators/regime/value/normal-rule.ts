// The first stage's rule under the normality-based model: applied to new people, and put in words.
import { ColumnRegression } from "../../../models/linear/least-squares.ts";
import { combine } from "../../../numerics/columns/arithmetic.ts";
import { meanAbsolute } from "../../../numerics/folded-normal.ts";
import { FitError } from "../../../study/errors.ts";
import { formatChance, formatNumber } from "../../../study/format.ts";
import type { Table } from "../../../table/table.ts";
import type { NormalValueFit, PartFit } from "./normal-value.ts";
import {
  armInWords,
  groupsInWords,
  LinearRule,
  ruleOf,
  scoreInWords,
  shareInWords,
  sumInWords,
  termInWords,
  treatedShareOf,
  type Rule,
} from "../rules.ts";
import { stageColumns, type StagedData, type StageData } from "../staged-data.ts";

/** Its score has the sign of Q₁(1) − Q₁(−1), which is not linear. */
export function firstRule({ ofLevel, ofEffect, ofEligible, effectSd }: NormalValueFit): Rule {
  const { treatment, main, contrast } = ofLevel.model.stage;
  const next = ofEffect.model.stage;
  const direct = new LinearRule(treatment, contrast, [...ofLevel.coefficients.subarray(ofLevel.model.main.length)]);
  const level = new LinearRule(treatment, next.main, [...ofEffect.coefficients]);
  const effect = new LinearRule(treatment, next.contrast, [...ofEffect.coefficients.subarray(next.main.length + 1)]);
  const chances = ofEligible && [
    new LinearRule(treatment, main, [...ofEligible.coefficients]),
    new LinearRule(treatment, contrast, [...ofEligible.coefficients.subarray(main.length + 1)]),
  ];
  return {
    treatment,
    terms: [...new Set([...contrast, ...next.main, ...next.contrast, ...(chances ? main : [])])],
    score(people, into) {
      if (!scratch.has(people)) scratch.set(people, [into.slice(), into.slice(), into.slice(), into.slice()]);
      const [levels, effects, chance, shift] = scratch.get(people) ?? [];
      direct.score(people, into);
      level.score(people, levels);
      effect.score(people, effects);
      if (!chances) return addLaterGains(into, levels, effects, effectSd);
      chances[0].score(people, chance);
      chances[1].score(people, shift);
      for (let row = 0; row < into.length; row++) {
        const ifTreated = (chance[row] + shift[row]) * meanAbsolute(levels[row] + effects[row], effectSd);
        into[row] += (ifTreated - (chance[row] - shift[row]) * meanAbsolute(levels[row] - effects[row], effectSd)) / 2;
      }
    },
  };
}

/** Buffers for scoring a test population, which is scored once for every simulated trial. */
const scratch = new WeakMap<Table, Float64Array[]>();

/** Only a score's sign counts, and the second stage can move a half-score by at most the smaller of its two indices. */
function addLaterGains(scores: Float64Array, levels: Float64Array, effects: Float64Array, sd: number): void {
  for (let row = 0; row < scores.length; row++) {
    const level = levels[row];
    const effect = effects[row];
    if (Math.abs(scores[row]) > Math.min(Math.abs(level), Math.abs(effect))) continue;
    scores[row] += (meanAbsolute(level + effect, sd) - meanAbsolute(level - effect, sd)) / 2;
  }
}

const otherwise = (stage: StageData): string => `otherwise give ${armInWords(stage, false)}`;

/** With one variable, the intervals of it that are treated. Each cut lies midway between two rows. */
function bandsInWords(stage: StageData, scores: Float64Array): string {
  const values = stage.contrast[1];
  const order = [...values.keys()].sort((a, b) => values[a] - values[b]);
  const bands: string[][] = scores[order[0]] > 0 ? [[]] : [];
  order.slice(1).forEach((row, before) => {
    if (scores[row] > 0 === scores[order[before]] > 0) return;
    const cut = formatNumber((values[row] + values[order[before]]) / 2);
    if (scores[row] > 0) bands.push([`above ${cut}`]);
    else bands[bands.length - 1].push(`below ${cut}`);
  });
  const where = bands.map((limits) => limits.join(" and ")).join(", or ");
  return `give ${armInWords(stage, true)} if ${termInWords(stage.stage.contrast[0])} is ${where}; ${otherwise(stage)}`;
}

/** The nearest linear rule, if it nearly always agrees. */
function standInWords(stage: StageData, scores: Float64Array): string | undefined {
  try {
    const coefficients = new ColumnRegression(stage.contrast).weigh().fit(scores);
    const agreeing =
      combine(stage.contrast, coefficients).filter((score, row) => score > 0 === scores[row] > 0).length /
      scores.length;
    const reach = agreeing === 1 ? "every row" : `${formatChance(agreeing)} of the rows`;
    return agreeing < 0.95
      ? undefined
      : `${scoreInWords(stage, ruleOf(stage, coefficients))}. This linear rule agrees with the fitted one in ${reach}`;
  } catch (error) {
    if (error instanceof FitError) return undefined;
    throw error;
  }
}

function formulaInWords(stage: StageData, { ofLevel, ofEffect, ofEligible, effectSd }: NormalValueFit): string {
  const effectOf = ({ model, coefficients }: PartFit): string =>
    sumInWords(model.stage.contrast, coefficients.subarray(model.main.length));
  const parts = `D = ${effectOf(ofLevel)}, L = ${sumInWords(ofEffect.model.stage.main, ofEffect.coefficients)}, S = ${effectOf(ofEffect)}`;
  const [score, chances] = ofEligible
    ? [
        "2D + (P + R) G(L + S) − (P − R) G(L − S)",
        `, P = ${sumInWords(ofEligible.model.stage.main, ofEligible.coefficients)}, R = ${effectOf(ofEligible)}`,
      ]
    : ["2D + G(L + S) − G(L − S)", ""];
  return `give ${armInWords(stage, true)} if ${score} is above 0; ${otherwise(stage)}. Here ${parts}${chances}, and G(m) is the mean absolute value of a normal variable with mean m and SD ${formatNumber(effectSd, 4)}`;
}

/** The simplest words that are faithful to the rule, whose `terms` are all that it reads. */
export function describeFirstRule(
  data: StagedData,
  fit: NormalValueFit,
  terms: readonly string[],
): { sentence: string; share: number } {
  const [first] = data.stages;
  const stage = {
    ...first,
    stage: { ...first.stage, contrast: terms },
    contrast: stageColumns(data.table, first.eligible, terms),
  };
  const scores = fit.advantages;
  const share = treatedShareOf(stage, scores);
  if (share === 0 || share === 1)
    return { share, sentence: `Stage 1: give ${armInWords(stage, share === 1)} to everyone like those in these data.` };
  const words =
    groupsInWords(data, stage, scores) ??
    (terms.length === 1 ? bandsInWords(stage, scores) : (standInWords(stage, scores) ?? formulaInWords(stage, fit)));
  return { share, sentence: `Stage 1: ${words}. ${shareInWords(stage, share)}` };
}
