// The data of a two-stage trial whose randomisations are 1:1, with the outcome's sign chosen so that higher is better.
import { ColumnRegression } from "../../../models/linear/least-squares.ts";
import { innerProduct, type Columns } from "../../../numerics/columns/arithmetic.ts";
import { sum } from "../../../numerics/sums.ts";
import { FitError, show } from "../../../study/errors.ts";
import { formatChance } from "../../../study/format.ts";
import type { Warning } from "../../../study/results.ts";
import type { Table } from "../../../table/table.ts";
import { factorsOf } from "../../../table/terms.ts";
import { directionOf, type RegimeOptions, type Stage } from "../stage-keys.ts";
import { designOf, readStages, singularTerm, stageColumns, type StagedData, type StageData } from "../staged-data.ts";

export type StageModel = Pick<StageData, "stage" | "index" | "treatment" | "main" | "contrast">;

export interface TwoStages {
  readonly outcome: Float64Array;
  readonly first: StageModel;
  /** The first stage's model of the second stage's effect. */
  readonly next: StageModel;
  readonly second: StageModel;
}

const nextStageOf = (stage: Stage): Stage => ({
  ...stage,
  main: stage.nextMain ?? stage.main,
  contrast: stage.nextContrast ?? stage.contrast,
});

export const regressionOf = (model: StageModel): ColumnRegression =>
  new ColumnRegression(designOf(model), singularTerm(model.stage, model.index));

export const coefficientCount = ({ main, contrast }: StageModel): number => main.length + contrast.length;

/** 1 for those who were randomised again, if not all were. It is the second stage's intercept. */
export const eligibleIn = ({ second }: TwoStages): Float64Array | undefined =>
  second.stage.eligible === undefined ? undefined : second.main[0];

export const eligibleShare = ({ second }: TwoStages): number => sum(second.main[0]) / second.treatment.length;

/** Whether some rows, marked 1, all had the same first treatment. */
export const isOneArm = ({ treatment }: StageModel, rows: Float64Array): boolean =>
  Math.abs(innerProduct(treatment, rows)) === sum(rows);

/** The outcome of those who were not randomised again, which no second-stage fit replaces; 0 for the rest. */
export const settledOutcome = ({ outcome, second }: TwoStages): Float64Array =>
  outcome.map((y, row) => y * (1 - second.main[0][row]));

export function readTwoStages(
  table: Table,
  options: Pick<RegimeOptions, "stages" | "outcome" | "better">,
): TwoStages & { readonly data: StagedData } {
  const data = readStages(table, options.stages, options.outcome);
  const [first, second] = data.stages;
  if (sum(second.eligible) <= coefficientCount(second)) {
    throw new FitError(`There are too few rows: the second stage's model needs more than ${coefficientCount(second)}.`);
  }
  if (data.outcome.every((y) => y === data.outcome[0])) {
    throw new FitError(`The outcome ${show(options.outcome)} is the same in every row.`);
  }
  const stage = nextStageOf(first.stage);
  const [main, contrast] = [stage.main, stage.contrast].map((terms) => stageColumns(data.table, first.eligible, terms));
  const outcome = directionOf(options) === 1 ? data.outcome : data.outcome.map((y) => -y);
  return { data, outcome, first, next: { ...first, stage, main, contrast }, second };
}

/** The same models on some of the rows, which may repeat. */
export function pickRows({ outcome, first, next, second }: TwoStages, rows: Int32Array): TwoStages {
  const pick = (column: Float64Array): Float64Array => new Float64Array(rows.length).map((_, at) => column[rows[at]]);
  const pickAll = (columns: Columns): Columns => columns.map(pick);
  const model = ({ stage, index, treatment, main, contrast }: StageModel): StageModel => ({
    stage,
    index,
    treatment: pick(treatment),
    main: pickAll(main),
    contrast: pickAll(contrast),
  });
  return { outcome: pick(outcome), first: model(first), next: model(next), second: model(second) };
}

/** Arms more unequal than a fair coin gives once in a thousand trials. */
function imbalanceWarnings({ first, second }: TwoStages): Warning[] {
  return [first, second].flatMap(({ stage, index, treatment, main: [eligible] }) => {
    const [excess, randomised] = [sum(treatment), sum(eligible)];
    if (Math.abs(excess) <= 3.3 * Math.sqrt(randomised)) return [];
    const share = formatChance((1 + excess / randomised) / 2);
    const message = `${share} of the rows are in the treated arm of ${show(stage.treatment)}. This method assumes 1:1 randomisation, and may mislead without it.`;
    return [{ code: "unequal-arms", message, key: `stages[${index}].treatment` }];
  });
}

/** Warnings of data for which either test would mislead. */
export function modelWarnings(trial: TwoStages): Warning[] {
  const { treatment } = trial.first.stage;
  if (isOneArm(trial.first, trial.second.main[0])) return imbalanceWarnings(trial);
  const isKept = trial.second.stage.main
    .flatMap((term) => factorsOf(term.toLowerCase()))
    .includes(treatment.toLowerCase());
  const key = "stages[1].main";
  const message = `\`${key}\` lacks the first treatment, ${show(treatment)}. Its effect is then lost, unless it acts through the second stage's terms. Add it.`;
  return [...imbalanceWarnings(trial), ...(isKept ? [] : [{ code: "earlier-effect-omitted", message, key }])];
}
