// Follow-up cut at the landmark, with the scores of those who reached it.
import { flagged, type Rows } from "../../models/rows.ts";
import type { Columns } from "../../numerics/columns/arithmetic.ts";
import { zeros } from "../../numerics/columns/zeros.ts";
import type { Fields, Values } from "../../study/fields.ts";
import { counted } from "../../study/format.ts";
import { keys } from "../../study/keys.ts";
import type { Warning } from "../../study/results.ts";
import { armsOf } from "../../table/codes.ts";
import { numbersOf } from "../../table/columns.ts";
import type { Table } from "../../table/table.ts";
import { analysisKeys } from "../estimator.ts";
import { foldsOf, type Fold } from "../folds.ts";
import { armRows, checkFollowed, checkLandmark, readFollowUp } from "../follow-up.ts";
import { landmarkKeys } from "../landmark.ts";
import { survivalOptions } from "../parallel/options.ts";

export const sampleFields = {
  outcome: { ...analysisKeys.outcome, label: "Score", help: "The column of scores at the landmark, empty if none." },
  ...survivalOptions,
  covariates: analysisKeys.covariates,
  landmark: landmarkKeys.landmark,
} as const satisfies Fields;

export const modelFields = {
  censoringModel: landmarkKeys.censoringModel,
  ties: landmarkKeys.ties,
  folds: landmarkKeys.folds,
  seed: { ...keys.seed, help: "It decides the folds." },
  alpha: analysisKeys.alpha,
} as const satisfies Fields;

export type SampleOptions = Values<typeof sampleFields & typeof modelFields>;

export interface Sample {
  readonly landmark: number;
  readonly arm: Float64Array;
  readonly arms: readonly Rows[];
  readonly covariates: Columns;
  readonly time: Float64Array;
  /** Everyone is one of the first three. Only those seen alive can be scored. */
  readonly died: Float64Array;
  readonly lost: Float64Array;
  readonly alive: Float64Array;
  readonly scored: Float64Array;
  readonly score: Float64Array;
  readonly warnings: readonly Warning[];
}

/** In a simulation, follow-up that happens to end early is a failed trial, not bad input. */
export function readSample(given: Table, options: SampleOptions, isSimulated: boolean): Sample {
  const { landmark } = options;
  const { table, status, warnings, ...read } = readFollowUp(given, options, [options.treatment, ...options.covariates]);
  if (!isSimulated) checkLandmark(read.time, landmark);
  const arm = armsOf(table, options.treatment, options);
  const score = numbersOf(table, options.outcome);
  const [time, died, lost, alive, scored] = [0, 1, 2, 3, 4].map(() => zeros(arm.length));
  let strays = 0;
  for (let row = 0; row < time.length; row++) {
    const hasScore = Number(!Number.isNaN(score[row]));
    time[row] = Math.min(read.time[row], landmark);
    died[row] = status[row] * Number(read.time[row] <= landmark);
    lost[row] = (1 - status[row]) * Number(read.time[row] < landmark);
    alive[row] = 1 - died[row] - lost[row];
    scored[row] = hasScore * alive[row];
    strays += hasScore - scored[row];
  }
  if (strays > 0) {
    const message = `Ignored the scores of ${counted(strays, "participant")} who died or left before the landmark.`;
    warnings.push({ code: "scores-ignored", message, key: "outcome" });
  }
  checkFollowed(arm, read.time, status, landmark);
  const arms = armRows(arm);
  const covariates = options.covariates.map((name) => numbersOf(table, name));
  return { landmark, arm, arms, covariates, time, died, lost, alive, scored, score, warnings };
}

/** Without covariates there is nothing to overfit, and so one fold. */
export function sampleFolds({ arm, covariates, time, died, score }: Sample, { folds, seed }: SampleOptions): Fold[] {
  if (folds === 1 || covariates.length === 0) return foldsOf(arm, [], 1, seed);
  return foldsOf(arm, [time, ...covariates, score, died], folds, seed);
}

export function fewEventWarnings({ arms, died, scored }: Sample): Warning[] {
  const fewest = (flags: Float64Array): number => Math.min(...arms.map((rows) => flagged(rows, flags).length));
  const counts = [
    [fewest(died), "death"],
    [fewest(scored), "scored survivor"],
  ] as const;
  return counts
    .filter(([count]) => count < 5)
    .map(([count, noun]) => ({
      code: "few-events",
      message: `One arm has ${counted(count, noun)} at the landmark, too few for large-sample intervals to be trusted.`,
      key: "landmark",
    }));
}
