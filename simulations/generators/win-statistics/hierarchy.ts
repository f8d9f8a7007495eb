// Trials with a hierarchy of endpoints.
import { columnsOf, type Endpoint } from "../../../calculators/win-statistics/endpoints.ts";
import { directionOf } from "../../../calculators/win-statistics/hierarchy/margins.ts";
import { hierarchyOf, Population } from "../../../calculators/win-statistics/hierarchy/population.ts";
import type { WinStudy } from "../../../calculators/win-statistics/inputs.ts";
import { latentIccIn } from "../../../calculators/win-statistics/model.ts";
import type { EndpointColumns } from "../../../src/estimators/win-statistics/options.ts";
import type { Participants } from "../../../src/trial/participants.ts";
import { comparePair, type Sample } from "../../../src/estimators/win-statistics/pairs/sample.ts";
import { Stream } from "../../../src/random/stream.ts";
import { ensured } from "../../../src/study/validate.ts";
import type { Cell, Table } from "../../../src/table/table.ts";
import type { Hypothesis } from "../../../src/trial/stage.ts";
import { cellDrawer, designColumns, emptySample, type Trials } from "./cells.ts";

/** An endpoint as an analysis of the generated columns names it, with every default filled in. */
export function analysedAs(endpoint: Endpoint): EndpointColumns {
  const { name, type, threshold = 0, better = "lower" } = endpoint;
  const [first, second] = columnsOf(endpoint);
  if (type === "survival") return { name, type, time: first, status: second, threshold };
  if (endpoint.countRule === "shared")
    return { name, type: "recurrent", time: "time", eventTimes: second, tieBreak: "none" };
  return { name, type, outcome: first, ...(type === "count" && { time: "time" }), better, threshold };
}

/** Enough for a standard error of 0.001 in a share of ties, which enters an estimand only through those who switch. */
const tiePairs = 250_000;

export class HierarchyTrials implements Trials {
  private readonly drawCells: (stream: Stream) => Int32Array;
  private readonly population: Population;
  private readonly loading: number;
  private readonly shared: Float64Array;
  private sample: Sample;

  constructor(private readonly study: WinStudy) {
    this.drawCells = cellDrawer(study);
    this.population = new Population(hierarchyOf(study));
    this.loading = Math.sqrt(latentIccIn(study));
    this.shared = new Float64Array(this.population.normals.length);
    this.sample = this.allocate(0);
  }

  respond(trial: Participants, stream: Stream, hypothesis: Hypothesis): void {
    const { population, shared, loading } = this;
    const { size, received, plannedEnd, dropout } = trial;
    if (trial.rows > this.sample.arms.length) this.sample = this.allocate(Math.ceil(1.2 * trial.rows));
    for (let unit = 0, row = 0; unit < size.length; unit++) {
      if (loading > 0) stream.normals(shared);
      for (const end = row + size[unit]; row < end; row++) {
        population.drawScores(stream, shared, loading);
        population.follow(plannedEnd[row], dropout[row]);
        population.record(stream, row, hypothesis === "effect" ? received[row] : 0);
      }
    }
  }

  outcomeColumns({ rows: length }: Pick<Participants, "rows">): Table["columns"] {
    const rows = new Int32Array(length).map((_, row) => row);
    const outcomes = ensured(this.study.endpoints).flatMap((endpoint, at) => {
      const values = this.columnsAt(endpoint, at, rows);
      return columnsOf(endpoint).map((name, column) => [name, values[column]] as const);
    });
    return { time: this.population.times.slice(0, length), ...Object.fromEntries(outcomes) };
  }

  tiesWithin(arm: number): number {
    const [population, stream] = [new Population(hierarchyOf(this.study)), new Stream(0, arm, "ties")];
    population.allocate(2);
    let ties = 0;
    for (let pair = 0; pair < tiePairs; pair++) {
      for (let row = 0; row < 2; row++) {
        population.draw(stream);
        population.record(stream, row, arm);
      }
      if (population.levels.every((level) => comparePair(level, 0, 1) === 0)) ties++;
    }
    return ties / tiePairs;
  }

  draw(stream: Stream, hypothesis: Hypothesis): Sample {
    const { population, shared, loading } = this;
    const cells = this.drawCells(stream);
    const rows = cells.reduce((total, size) => total + size, 0);
    if (rows > this.sample.arms.length) this.sample = this.allocate(Math.ceil(1.2 * rows));
    const { arms, clusters } = this.sample;
    for (let cell = 0, row = 0; cell < cells.length; cell++) {
      if (cell % 2 === 0 && loading > 0) for (let at = 0; at < shared.length; at++) shared[at] = stream.normal();
      for (let left = cells[cell]; left > 0; left--, row++) {
        arms[row] = cell & 1;
        if (clusters) clusters.index[row] = cell >> 1;
        population.draw(stream, shared, loading);
        population.record(stream, row, hypothesis === "effect" ? cell & 1 : 0);
      }
    }
    this.sample.size = rows;
    return this.sample;
  }

  table(sample: Sample): Table {
    const rows = Int32Array.from({ length: sample.size }, (_, row) => row);
    return { columns: { ...designColumns(sample, rows), ...this.outcomeColumns({ rows: sample.size }) } };
  }

  private columnsAt(endpoint: Endpoint, at: number, rows: Int32Array): ArrayLike<Cell>[] {
    const level = this.population.levels[at];
    if (level.kind === "recurrent" || endpoint.type === "count") {
      const { starts, times } = this.population.events[at];
      return [
        Float64Array.from(rows, (row) => starts[row + 1] - starts[row]),
        Array.from(rows, (row) => times.subarray(starts[row], starts[row + 1]).join(";") || null),
      ];
    }
    const values = level.values.slice(0, rows.length);
    return level.events
      ? [values, level.events.slice(0, rows.length)]
      : [values.map((value) => directionOf(endpoint) * value + 0)];
  }

  private allocate(rows: number): Sample {
    this.population.allocate(rows);
    return { ...emptySample(this.study, rows), levels: this.population.levels };
  }
}
