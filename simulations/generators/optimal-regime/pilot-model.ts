// A generating model fitted to a pilot. It is a finite population of histories, so every regime's value is an exact sum.
//
// A history joins one pilot row's baseline to a donor row's first treatment. Its later covariates are their fit on the
// first stage's terms plus the donor's residual. The outcome is the second stage's fit plus a resampled residual.
// Whether it is randomised again is the donor's too. If it is not, its outcome is modelled as a later covariate is.
import type { Pilot } from "../../../calculators/optimal-regime/pilot.ts";
import { fitPart } from "../../../src/estimators/regime/value/normal-value.ts";
import type { StageInput } from "../../../src/estimators/regime/stage-keys.ts";
import { columnsUsed, type StageData } from "../../../src/estimators/regime/staged-data.ts";
import { coefficientCount, eligibleIn } from "../../../src/estimators/regime/value/two-stages.ts";
import { combine } from "../../../src/numerics/columns/arithmetic.ts";
import { sum } from "../../../src/numerics/sums.ts";
import { FitError, refuse } from "../../../src/study/errors.ts";
import { formatInput } from "../../../src/study/format.ts";
import { findColumn } from "../../../src/table/columns.ts";
import type { Table } from "../../../src/table/table.ts";
import { modelColumns, termValues } from "../../../src/table/terms.ts";
import { Population, type Level } from "../shared/regime/population.ts";
import { lazily, type Scenario } from "../shared/regime/scenario.ts";

const limits = { rows: 5000, historiesPerArm: 20_000, fewestDonors: 20 };
/** A column with no more values than this is a category, and is copied from the donor. */
const mostCategories = 5;

/** The numbers that stand for a stage's untreated and treated arm where it is used as a term. */
function codesOf(table: Table, { stage, treatment }: StageData): number[] {
  const values = termValues(table, stage.treatment);
  return [-1, 1].map((arm) => values[treatment.indexOf(arm)]);
}

interface Histories extends Level {
  readonly parents: Int32Array;
  readonly arms: Uint8Array;
  /** How many there are for each baseline row and arm. Those of a row are adjacent, the untreated first. */
  readonly perArm: readonly number[];
  /** The outcome of each history that is not randomised again. */
  readonly settled?: Float64Array;
}

function historiesOf(pilot: Pilot, baseline: readonly string[], later: readonly string[]): Histories {
  const [{ data, first, second }, eligible] = [pilot, eligibleIn(pilot)];
  const { rows, table } = data;
  const donors = [-1, 1].map((arm) => [...first.treatment.keys()].filter((row) => first.treatment[row] === arm));
  const perArm = donors.map(({ length }) =>
    Math.min(length, Math.max(limits.fewestDonors, Math.floor(limits.historiesPerArm / rows))),
  );
  const pairs = [...first.treatment.keys()].flatMap((row) =>
    donors.flatMap((pool, arm) =>
      Array.from({ length: perArm[arm] }, (_, turn) => ({
        row,
        arm,
        donor: pool[(row * perArm[arm] + turn) % pool.length],
      })),
    ),
  );
  const column = (read: (pair: (typeof pairs)[number]) => number): Float64Array => Float64Array.from(pairs, read);
  const copied = (name: string, from: "row" | "donor"): [string, Float64Array] => {
    const values = termValues(table, name);
    return [name, column((pair) => values[pair[from]])];
  };
  /** A donor outside `among` hands on their own value, which may be blank. */
  function fitted(values: Float64Array, among?: Float64Array): Float64Array {
    const known = among ? values.map((value, row) => (among[row] ? value : 0)) : values;
    const { level, effect, residuals } = fitPart(first, known, among);
    return column(({ row, arm, donor }) =>
      among?.[donor] === 0 ? values[donor] : level[row] + (2 * arm - 1) * effect[row] + residuals[donor],
    );
  }
  const modelled = (name: string): [string, Float64Array] => {
    const values = termValues(table, name);
    return new Set(values).size <= mostCategories ? copied(name, "donor") : [name, fitted(values, eligible)];
  };
  function settledOutcomes(others: Float64Array): Float64Array {
    try {
      return fitted(pilot.outcome, others);
    } catch (error) {
      // Too few were left alone to fit a model to them.
      if (error instanceof FitError) return column(({ donor }) => pilot.outcome[donor]);
      throw error;
    }
  }
  const faces = eligible && column(({ donor }) => eligible[donor]);
  const columns = [
    ...baseline.map((name) => copied(name, "row")),
    copied(first.stage.treatment, "donor"),
    ...later.map(modelled),
    ...(faces ? [[second.stage.eligible, faces]] : []),
  ];
  return {
    people: { columns: Object.fromEntries(columns) as Table["columns"] },
    eligible: faces,
    settled: eligible && settledOutcomes(eligible.map((is) => 1 - is)),
    weights: column(({ arm }) => 1 / (rows * perArm[arm])),
    parents: Int32Array.from(pairs, ({ row }) => row),
    arms: Uint8Array.from(pairs, ({ arm }) => arm),
    perArm,
  };
}

/** Gives the scenario for any shift of the outcome. Its population's values have more as better. */
export function pilotModel(pilot: Pilot, outcome: string, direction: 1 | -1): (shift: number) => Scenario {
  const { rows, table, stages } = pilot.data;
  if (rows > limits.rows) {
    refuse(
      "simulateFrom",
      `\`simulateFrom\` is "pilot", which takes at most ${formatInput(limits.rows)} rows, but the pilot has ${formatInput(rows)}.`,
    );
  }
  const [usedFirst, usedSecond] = stages.map(({ stage }) => [
    ...new Set(columnsUsed(stage, table).map((name) => findColumn(table, name) ?? name)),
  ]);
  const baseline = usedFirst.slice(1);
  const histories = historiesOf(
    pilot,
    baseline,
    usedSecond.slice(1).filter((name) => !usedFirst.includes(name)),
  );
  const { people, parents, arms, perArm, eligible, settled } = histories;

  const { stage, main } = pilot.second;
  const { coefficients, residuals } = fitPart(pilot.second, pilot.outcome);
  const levels = combine(modelColumns(people, stage.main), coefficients);
  const effects = combine(modelColumns(people, stage.contrast), coefficients, main.length);
  settled?.forEach((outcome, at) => {
    if (eligible?.[at] === 0) [levels[at], effects[at]] = [outcome, 0];
  });
  const noise = residuals
    .filter((_, row) => main[0][row] === 1)
    .map((residual, _, { length }) => residual * Math.sqrt(length / (length - coefficientCount(pilot.second))));
  const q1 = [new Float64Array(rows), new Float64Array(rows)];
  arms.forEach((arm, at) => (q1[arm][parents[at]] += (levels[at] + Math.abs(effects[at])) / perArm[arm]));
  const optimalValue = sum(q1[0].map((value, row) => Math.max(value, q1[1][row]))) / rows;
  const start: Level = {
    people: { columns: Object.fromEntries(baseline.map((name) => [name, termValues(table, name)])) },
    weights: new Float64Array(rows).fill(1 / rows),
    effects: q1[0].map((value, row) => (q1[1][row] - value) / 2),
  };

  const codes = stages.map((it) => codesOf(table, it));
  const known = Object.entries(people.columns as Record<string, Float64Array>);
  return (shift) => ({
    columns: [...known.map(([name]) => name), stage.treatment, outcome],
    stages: stages.map((it, index): StageInput => ({
      ...it.stage,
      treated: it.stage.treated === undefined ? undefined : codes[index][1],
      probability: 0.5,
    })),
    scales: stages.map(({ coding }) => direction * coding),
    hasNull: false,
    draw(stream, size) {
      const drawn = new Int32Array(size).map(() => {
        const arm = stream.index(2);
        return stream.index(rows) * (perArm[0] + perArm[1]) + arm * perArm[0] + stream.index(perArm[arm]);
      });
      const column = (read: (row: number) => number): Float64Array => new Float64Array(size).map((_, row) => read(row));
      const second = column(() => stream.index(2));
      const isSettled = (row: number): boolean => eligible?.[drawn[row]] === 0;
      const later = (row: number): number =>
        (2 * second[row] - 1) * effects[drawn[row]] + (isSettled(row) ? 0 : noise[stream.index(noise.length)]);
      const columns = {
        id: column((row) => row + 1),
        ...Object.fromEntries(known.map(([name, values]) => [name, column((row) => values[drawn[row]])])),
        [stage.treatment]: column((row) => (isSettled(row) ? NaN : codes[1][second[row]])),
        [outcome]: column((row) => direction * (shift + levels[drawn[row]] + later(row))),
      };
      return { columns };
    },
    population: lazily(() => new Population([start, { ...histories, effects }], optimalValue + shift)),
  });
}
