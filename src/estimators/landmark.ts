// What the analyses of survival to a landmark share: their options, the reading of follow-up, and cross-fitting.
import { tiesField } from "../models/cox.ts";
import { rowsWhere, type Rows } from "../models/predictions.ts";
import { Stream } from "../random/stream.ts";
import { FitError, refuse } from "../study/errors.ts";
import { choices, type Fields } from "../study/fields.ts";
import { formatInput, formatNumber } from "../study/format.ts";
import type { Warning } from "../study/results.ts";
import { armsOf, indicatorsOf, type ArmOptions } from "../table/codes.ts";
import { cellsOf, dropIncomplete, numbersOf, refuseCell } from "../table/columns.ts";
import type { Cell, Table } from "../table/table.ts";

export const landmarkKeys = {
  landmark: {
    kind: "number",
    above: 0,
    max: 1e15,
    required: true,
    label: "Landmark time",
    help: "The time at which the arms are compared, in the units of the time column.",
  },
  censoringModel: {
    kind: "choice",
    choices: choices({ marginal: "The same for everyone in an arm", cox: "Cox model on the covariates" }),
    default: "marginal",
    advanced: true,
    label: "Model for loss to follow-up",
    help: "Choose the Cox model if the covariates predict who is lost.",
  },
  ties: { ...tiesField, default: "efron" },
  folds: {
    kind: "number",
    whole: true,
    min: 1,
    max: 20,
    default: 1,
    advanced: true,
    label: "Folds for cross-fitting",
    help: "Above 1, each participant's predictions come from models fitted without their fold.",
  },
} as const satisfies Fields;

/** Generated columns are already numbers, and checking that is quicker than reading them as a file's cells. */
function isCoded(cells: ArrayLike<Cell>): cells is Float64Array {
  if (!(cells instanceof Float64Array)) return false;
  for (let row = 0; row < cells.length; row++) if (cells[row] !== 0 && cells[row] !== 1) return false;
  return true;
}

function isComplete(cells: ArrayLike<Cell>): boolean {
  if (!(cells instanceof Float64Array)) return false;
  for (let row = 0; row < cells.length; row++) if (Number.isNaN(cells[row])) return false;
  return true;
}

export function readArms(table: Table, name: string, options: ArmOptions): Float64Array {
  const cells = cellsOf(table, name);
  return options.treated === undefined && isCoded(cells) ? cells : armsOf(table, name, options);
}

export interface FollowUp {
  /** The rows that are complete in every column in use. */
  readonly table: Table;
  readonly time: Float64Array;
  readonly status: Float64Array;
  readonly warnings: Warning[];
}

export function readFollowUp(given: Table, names: { time: string; status: string }, others: string[]): FollowUp {
  const used = [names.time, names.status, ...others];
  const { table, warnings } = used.every((name) => isComplete(cellsOf(given, name)))
    ? { table: given, warnings: [] }
    : dropIncomplete(given, used);
  const time = numbersOf(table, names.time);
  for (let row = 0; row < time.length; row++) {
    if (time[row] < 0) refuseCell(table, names.time, row, "a time must be at least 0");
  }
  const cells = cellsOf(table, names.status);
  return { table, time, status: isCoded(cells) ? cells : indicatorsOf(table, names.status), warnings };
}

export const lastOf = (time: Float64Array): number => time.reduce((last, value) => Math.max(last, value), 0);

export function checkLandmark(time: Float64Array, landmark: number): void {
  if (landmark <= lastOf(time)) return;
  const [given, last] = [landmark, lastOf(time)].map(formatInput);
  refuse("landmark", `\`landmark\` is ${given}, but must be at most ${last}, the last time in the data.`);
}

/** Whether a group's survival is unknown at the landmark: its follow-up ends earlier, and with someone still alive. */
export function endsEarly(time: Float64Array, status: Float64Array, rows: Rows, landmark: number): boolean {
  let [lastLoss, lastDeath] = [-1, -1];
  for (const row of rows) {
    if (time[row] >= landmark) return false;
    if (status[row] === 0) lastLoss = Math.max(lastLoss, time[row]);
    else lastDeath = Math.max(lastDeath, time[row]);
  }
  return lastLoss >= 0 && lastLoss >= lastDeath;
}

/** The rows of the control arm and of the treated arm, each of which must be followed to the landmark. */
export function followedArms(arm: Float64Array, time: Float64Array, status: Float64Array, landmark: number): Rows[] {
  const arms: number[][] = [[], []];
  for (let row = 0; row < arm.length; row++) arms[arm[row] === 1 ? 1 : 0].push(row);
  if (arms.some((rows) => rows.length < 2)) throw new FitError("An arm has fewer than two participants.");
  if (arms.some((rows) => endsEarly(time, status, rows, landmark))) {
    throw new FitError("In one arm nobody was followed as far as `landmark`. Choose an earlier one.");
  }
  return arms;
}

export interface Fold {
  readonly fitted: Rows;
  readonly predicted: Rows;
}

/**
 * Random folds, balanced between the two values of `arm`. One fold is fitted and predicted on everyone. Rows are
 * dealt in the order of their `contents`, so that the order of a file changes nothing.
 */
export function foldsOf(arm: Float64Array, contents: readonly Float64Array[], count: number, seed: number): Fold[] {
  const everyone = rowsWhere(arm.length, () => true);
  if (count === 1) return [{ fitted: everyone, predicted: everyone }];
  if (arm.length < 4 * count) throw new FitError("There are fewer than four participants to a fold. Lower `folds`.");
  const stream = new Stream(seed, 0, "folds");
  const columns = [arm, ...contents];
  const byContents = (a: number, b: number): number => {
    const differing = columns.find((column) => !Object.is(column[a], column[b]));
    return !differing ? 0 : differing[a] < differing[b] || Number.isNaN(differing[a]) ? -1 : 1;
  };
  const places = new Float64Array(arm.length);
  for (const row of [...everyone].sort(byContents)) places[row] = arm[row] + stream.uniform();
  const fold = new Int32Array(arm.length);
  [...everyone].sort((a, b) => places[a] - places[b]).forEach((row, rank) => (fold[row] = rank % count));
  return Array.from({ length: count }, (_, held) => ({
    fitted: everyone.filter((row) => fold[row] !== held),
    predicted: everyone.filter((row) => fold[row] === held),
  }));
}

/** Refuses, at once, a sum over participants and times that would run for minutes. */
export function checkWork(participants: number, times: number): void {
  if (participants * times <= 1e9) return;
  refuse(
    "time",
    `This analysis sums over ${formatInput(participants)} participants at ${formatInput(times)} distinct times, and the limit is a billion pairs. Round \`time\` to coarser units.`,
  );
}

export const unboundedWeights = "A weight is infinite: the covariates all but determine the arm or who is observed.";

/** `largest` is the most participants that any one stands for. */
export function weightWarnings(largest: number, participants: number): Warning[] {
  if (largest <= Math.max(20, participants / 10)) return [];
  const message = `One participant is weighted to stand for ${formatNumber(largest)} of ${formatInput(participants)}, so the estimate is unstable. Use fewer covariates or an earlier landmark.`;
  return [{ code: "extreme-weights", message, key: "covariates" }];
}
