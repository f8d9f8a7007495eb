import { summariseRows, type CellGrid } from "../../../src/estimators/stepped-wedge/data.ts";
import type { Table } from "../../../src/table/table.ts";

/** A trial's measurements as they are drawn. The buffers grow as needed, and are kept from one trial to the next. */
export class Rows {
  count = 0;
  private cell = new Int32Array(1024);
  private id = new Int32Array(1024);
  private values = { x1: new Float64Array(1024), x2: new Float64Array(1024), y: new Float64Array(1024) };

  constructor(private readonly covariates: readonly ("x1" | "x2")[]) {}

  /** `person` counts from 0, and never passes the number of rows. */
  add(cell: number, person: number, y: number, x1 = 0, x2 = 0): void {
    if (this.count === this.cell.length) this.grow();
    const { values } = this;
    const row = this.count++;
    this.cell[row] = cell;
    this.id[row] = person;
    values.y[row] = y;
    values.x1[row] = x1;
    values.x2[row] = x2;
  }

  /** Fills in a grid that already has its treatments, and gives it with these rows as its people. */
  summarise(grid: CellGrid): CellGrid {
    const cell = this.cell.subarray(0, this.count);
    const variables = [...this.covariates, "y" as const].map((name) => this.values[name].subarray(0, this.count));
    for (const figures of [grid.size, grid.means, grid.scatter]) figures.fill(0);
    for (let row = 0; row < cell.length; row++) grid.size[cell[row]]++;
    summariseRows(grid, cell, variables);
    return { ...grid, people: { cell, person: this.id.subarray(0, this.count), variables } };
  }

  table(grid: CellGrid, sequences: ArrayLike<number>): Table {
    const { batches } = grid;
    const [cluster, sequence, period, id, treatment] = Array.from({ length: 5 }, () => new Float64Array(this.count));
    for (let row = 0; row < this.count; row++) {
      const cell = this.cell[row];
      const index = Math.floor(cell / grid.periods);
      cluster[row] = index + 1;
      sequence[row] = sequences[index] + 1;
      period[row] = cell - index * grid.periods + 1;
      id[row] = this.id[row] + 1;
      treatment[row] = grid.treatment[cell];
    }
    const variables = [...this.covariates, "y" as const].map(
      (name) => [name, this.values[name].slice(0, this.count)] as const,
    );
    const batch = batches && { batch: cluster.map((label) => batches.of[label - 1] + 1) };
    return { columns: { cluster, ...batch, sequence, period, id, treatment, ...Object.fromEntries(variables) } };
  }

  private grow(): void {
    const doubled = <Buffer extends Int32Array | Float64Array>(
      old: Buffer,
      Kind: new (length: number) => Buffer,
    ): Buffer => {
      const larger = new Kind(2 * old.length);
      larger.set(old);
      return larger;
    };
    this.cell = doubled(this.cell, Int32Array);
    this.id = doubled(this.id, Int32Array);
    for (const name of ["x1", "x2", "y"] as const) this.values[name] = doubled(this.values[name], Float64Array);
  }
}
