// A pilot's data, and how far an answer would move with another pilot.
import { pickRows, readTwoStages, type TwoStages } from "../../src/estimators/regime/value/two-stages.ts";
import { Stream } from "../../src/random/stream.ts";
import { FitError, refuse } from "../../src/study/errors.ts";
import { formatInput } from "../../src/study/format.ts";
import { rowCount, type Table } from "../../src/table/table.ts";
import { stagesOf, type OptimalRegime } from "./inputs.ts";
import { pilotTable } from "./pilot-table.ts";

export type Pilot = ReturnType<typeof readTwoStages>;

const mostRows = { normal: 100_000, projection: 5000 };

export function readPilot(study: OptimalRegime, data: Table | undefined): Pilot {
  if (!data) refuse("data", "`stages` describes a pilot, but no pilot data were given. Add the pilot's file.");
  if (rowCount(data) > mostRows[study.procedure]) {
    const [rows, most] = [rowCount(data), mostRows[study.procedure]].map(formatInput);
    refuse(
      "data",
      `The pilot has ${rows} rows, but this \`procedure\` takes at most ${most}. Use a random sample of them.`,
    );
  }
  const [stages, outcome] = [stagesOf(study), study.outcomeColumn ?? "y"];
  const { table, warnings } = pilotTable(data, stages, outcome);
  const pilot = readTwoStages(table, { stages, outcome, better: study.better });
  return { ...pilot, data: { ...pilot.data, warnings: [...warnings, ...pilot.data.warnings] } };
}

/** Answers from resamples of the pilot at its own size. A limit is absent where it has no finite answer. */
export interface OtherPilots {
  readonly count: number;
  /** The 10th, 50th and 90th percentiles. */
  readonly lower?: number;
  readonly median?: number;
  readonly upper?: number;
  readonly shareUnbounded: number;
}

/** `answerOn` gives Infinity for a pilot that leaves no answer. Pilots that cannot be fitted are passed over. */
export function otherPilots(
  pilot: TwoStages,
  count: number,
  seed: number,
  answerOn: (other: TwoStages, index: number, rows: Int32Array) => number,
): OtherPilots | undefined {
  const stream = new Stream(seed, 0, "p");
  const rows = new Int32Array(pilot.outcome.length);
  const answers: number[] = [];
  for (let index = 0; index < count; index++) {
    for (let row = 0; row < rows.length; row++) rows[row] = stream.index(rows.length);
    try {
      answers.push(answerOn(pickRows(pilot, rows), index, rows));
    } catch (error) {
      if (!(error instanceof FitError)) throw error;
    }
  }
  if (answers.length < Math.max(10, count / 2)) return undefined;
  const sorted = Float64Array.from(answers).sort();
  const [lower, median, upper] = [0.1, 0.5, 0.9]
    .map((share) => sorted[Math.round(share * (sorted.length - 1))])
    .map((it) => (it < Infinity ? it : undefined));
  return {
    count: sorted.length,
    lower,
    median,
    upper,
    shareUnbounded: answers.filter((it) => it === Infinity).length / sorted.length,
  };
}
