// The mean model of the mixed models and the GEE: period effects, the treatment's effects, then covariates.
import { allocateCells, type ClusterCells } from "../../models/cells.ts";
import { PersonEffects } from "../../models/mixed/person-effects.ts";
import { FitError, refuse } from "../../study/errors.ts";
import type { Warning } from "../../study/results.ts";
import type { CellGrid } from "./data.ts";
import { exposureShares, mostPeriods, type BatchPeriodEffects, type TimeModel } from "./keys.ts";
import { comparesTreatments, periodColumns, timeFor, type PeriodColumns } from "./periods.ts";

export const notCompared = "No period has clusters that differ in treatment, so its effect cannot be told from time's.";

export interface RegressionOptions {
  readonly timeModel: TimeModel;
  readonly batchPeriodEffects?: BatchPeriodEffects;
  readonly correlation: string;
  readonly effectModel?: string;
  readonly exposureWeights?: readonly number[];
}

export const timeWarnings = ({ timeModel }: { readonly timeModel?: TimeModel }): Warning[] =>
  timeModel === "none"
    ? [
        {
          code: "no-period-effects",
          message: "Without period effects, any change over time is mistaken for an effect of the treatment.",
          key: "timeModel",
        },
      ]
    : [];

/** Turns grids into a fitter's cells. It allocates only when the model's shape changes. */
export class Regression {
  cells: ClusterCells = allocateCells(0, 0, 0);
  contrast = new Float64Array(0);
  /** The column of each exposure time's effect, or −1 where it was never observed. An immediate effect has one. */
  effectColumns: number[] = [];
  private exposure = new Int32Array(0);
  /** Each grid cell's place among the fitter's cells. */
  private place = new Int32Array(0);
  private centre = new Float64Array(0);

  /** A linear model's variables are centred, which changes only its period effects and saves digits. */
  constructor(
    private readonly options: RegressionOptions,
    private readonly isCentred: boolean,
  ) {}

  fill(grid: CellGrid): void {
    const { clusters, periods, width: variables, size } = grid;
    const { timeModel, batchPeriodEffects = "batch" } = this.options;
    if (this.place.length !== size.length || this.centre.length !== variables) {
      [this.place, this.exposure] = [new Int32Array(size.length), new Int32Array(size.length)];
      this.centre = new Float64Array(variables);
    }
    const { count: measured, column: periodColumn } = this.checkPeriods(grid);
    // Without an effect for each period there is a level, and perhaps a slope, for the whole trial or for each batch.
    const ownLines = batchPeriodEffects === "batch" ? grid.batches : undefined;
    const lines = ownLines?.starts.length ?? 1;
    const perLine = timeModel === "linear" && measured > lines ? 2 : 1;
    const timeColumns = timeModel === "categorical" ? measured : lines * perLine;
    const shares = this.placeEffects(grid, timeColumns);
    const firstVariable = Math.max(...this.effectColumns) + 1;
    const order = firstVariable + variables - 1;
    if (this.cells.order !== order || this.cells.size.length !== size.length || this.cells.starts.length <= clusters) {
      this.cells = allocateCells(clusters, size.length, order);
      this.contrast = new Float64Array(order);
    }
    this.contrast.fill(0);
    this.effectColumns.forEach((column, time) => column >= 0 && (this.contrast[column] = shares[time]));
    if (this.isCentred) this.findCentre(grid);

    const { cells, centre } = this;
    const width = order + 1;
    cells.means.fill(0);
    cells.scatter.fill(0);
    cells.count = 0;
    cells.exposure = grid.exposure && new Float64Array(size.length);
    for (let cluster = 0, next = 0; cluster < clusters; cluster++) {
      for (let period = 0, at = cluster * periods; period < periods; period++, at++) {
        if (size[at] === 0) continue;
        const row = next * width;
        const line = ownLines ? perLine * ownLines.of[cluster] : 0;
        cells.means[row + (timeModel === "categorical" ? periodColumn[at] : line)] = 1;
        if (perLine === 2) cells.means[row + line + 1] = timeFor(grid, batchPeriodEffects, cluster, period);
        if (cells.exposure && grid.exposure) cells.exposure[next] = grid.exposure[at] / size[at];
        if (grid.treatment[at] > 0) cells.means[row + this.effectColumns[this.exposure[at]]] = grid.treatment[at];
        for (let a = 0; a < variables; a++) {
          cells.means[row + firstVariable + a] = grid.means[at * variables + a] - centre[a];
          const into = (cells.count * width + firstVariable + a) * width + firstVariable;
          for (let b = 0; b <= a; b++) cells.scatter[into + b] += grid.scatter[(at * variables + a) * variables + b];
        }
        cells.squares[next] = grid.scatter[(at + 1) * variables * variables - 1];
        cells.time[next] = this.options.correlation === "decay" ? grid.time[period] : period;
        cells.size[next] = size[at];
        this.place[at] = next++;
      }
      if (next > cells.starts[cells.count]) cells.starts[++cells.count] = next;
    }
  }

  /** The people of the grid that was last filled in, if it follows any. */
  people({ people, periods, clusters }: CellGrid): PersonEffects | undefined {
    if (!people) return undefined;
    const { cells, place, centre } = this;
    const { cell, person, variables } = people;
    const effects = new PersonEffects(cells, variables.length);
    // Chains link the rows of each cluster, then of each person in it, so that no order of rows is assumed.
    const nextRow = new Int32Array(cell.length);
    const clusterRow = new Int32Array(clusters).fill(-1);
    const personRow = new Int32Array(cell.length).fill(-1);
    for (let row = 0; row < cell.length; row++) {
      const cluster = Math.floor(cell[row] / periods);
      nextRow[row] = clusterRow[cluster];
      clusterRow[cluster] = row;
    }
    const totals = new Float64Array(periods + variables.length);
    // A cluster that lost everyone has no place among the fitter's.
    const firstRows = clusterRow.filter((row) => row >= 0);
    for (let cluster = 0; cluster < firstRows.length; cluster++) {
      const members: number[] = [];
      for (let row = firstRows[cluster], following; row >= 0; row = following) {
        following = nextRow[row];
        if (personRow[person[row]] < 0) members.push(person[row]);
        nextRow[row] = personRow[person[row]];
        personRow[person[row]] = row;
      }
      const start = cells.starts[cluster];
      const length = cells.starts[cluster + 1] - start;
      for (const member of members) {
        let visits = 0;
        for (let a = 0; a < length + variables.length; a++) totals[a] = 0;
        for (let row = personRow[member]; row >= 0; row = nextRow[row], visits++) {
          totals[place[cell[row]] - start]++;
          for (let a = 0; a < variables.length; a++) totals[length + a] += variables[a][row] - centre[a];
        }
        personRow[member] = -1;
        effects.add(cluster, visits, totals);
      }
    }
    return effects;
  }

  private findCentre({ size, means, width }: CellGrid): void {
    for (let a = 0; a < width; a++) {
      let [total, rows] = [0, 0];
      for (let at = 0; at < size.length; at++) {
        total += size[at] * means[at * width + a];
        rows += size[at];
      }
      this.centre[a] = total / rows;
    }
  }

  /** Refuses periods that cannot serve the model, and gives each cell its period's column. */
  private checkPeriods(grid: CellGrid): PeriodColumns {
    const { time } = grid;
    const { timeModel, correlation, effectModel } = this.options;
    const countsLags = correlation === "decay" || effectModel === "exposure-time";
    if (countsLags && !time.every((step) => Number.isInteger(step) && step < mostPeriods)) {
      const message = `\`period\` must count periods in equal steps, at most ${mostPeriods} of them, for a decaying correlation or exposure times. Number them 1, 2, 3 and so on.`;
      refuse("period", message);
    }
    const columns = periodColumns(grid, this.options.batchPeriodEffects);
    if (columns.count === 0) throw new FitError("Every participant was lost.");
    if (timeModel === "categorical" && !comparesTreatments(grid, columns)) throw new FitError(notCompared);
    return columns;
  }

  /** Finds each treated cell's exposure time, from 0, and gives the times' weights. */
  private placeEffects(grid: CellGrid, firstColumn: number): number[] {
    const { clusters, periods, size, treatment, time, measured = size } = grid;
    const { effectModel, exposureWeights } = this.options;
    this.effectColumns = [firstColumn];
    if (effectModel !== "exposure-time") return [1];
    const isSeen: boolean[] = [];
    for (let cluster = 0; cluster < clusters; cluster++) {
      for (let period = 0, at = cluster * periods, switched = -1; period < periods; period++, at++) {
        if (measured[at] === 0 || (treatment[at] === 0 && switched < 0)) continue;
        if (treatment[at] !== 1) {
          const message =
            '`effectModel` is "exposure-time", which needs a treatment of 0 or 1 that never returns to 0.';
          refuse("effectModel", message);
        }
        if (switched < 0) switched = time[period];
        isSeen[(this.exposure[at] = time[period] - switched)] ||= size[at] > 0;
      }
    }
    if (isSeen.length === 0) throw new FitError("No cluster was treated.");
    if (exposureWeights && exposureWeights.length !== isSeen.length) {
      throw new FitError(
        `\`exposureWeights\` must have ${isSeen.length} weights, one for each exposure time in the data.`,
      );
    }
    const shares = exposureShares(exposureWeights, isSeen.length);
    let column = firstColumn;
    this.effectColumns = shares.map((share, exposure) => {
      if (isSeen[exposure]) return column++;
      if (share === 0) return -1;
      throw new FitError(`Exposure time ${exposure + 1} was never observed. Give it 0 in \`exposureWeights\`.`);
    });
    return shares;
  }
}
