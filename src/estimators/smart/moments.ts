import type { MeanModel } from "./mean-model.ts";
import { allocateUnits, mostCells, type SmartUnits } from "./units.ts";

/**
 * Sums over the units that share a cell and a size, since the working covariance treats those alike. With equal
 * sizes, an update of the covariance then costs the same for any number of clusters.
 */
export class PooledMoments {
  /** The number of pools. */
  count = 0;
  readonly cell: Uint8Array;
  readonly size: Float64Array;
  /** For each pool, the sum over its units of uu′, where u = (1, the unit's centred means). */
  readonly between: Float64Array;
  /** For each cell, the sum of its units' scatter. */
  readonly within: Float64Array;
  /** Each variable's mean and standard deviation over all rows. */
  readonly centre: Float64Array;
  readonly spread: Float64Array;
  private readonly vector: Float64Array;
  private readonly poolOfKey = new Map<number, number>();
  private readonly lastPool = new Int32Array(mostCells);
  private readonly few: Required<SmartUnits>;

  constructor(capacity: number, width: number) {
    this.cell = new Uint8Array(capacity);
    this.size = new Float64Array(capacity);
    this.between = new Float64Array(capacity * (width + 1) ** 2);
    this.within = new Float64Array(mostCells * width * width);
    this.centre = new Float64Array(width);
    this.spread = new Float64Array(width);
    this.vector = new Float64Array(width + 1).fill(1);
    this.few = { ...allocateUnits(capacity, 1), copies: new Float64Array(capacity) };
  }

  load(units: SmartUnits, model: MeanModel): void {
    this.findCentre(units);
    const { between, within, centre, vector, lastPool } = this;
    const { width, means, scatter } = units;
    const side = width + 1;
    between.fill(0, 0, this.count * side * side);
    within.fill(0);
    this.poolOfKey.clear();
    lastPool.fill(-1);
    this.count = 0;

    for (let unit = 0; unit < units.count; unit++) {
      const cell = units.cell[unit];
      if (model.rowsOfCell[cell].length === 0) continue;
      if (lastPool[cell] < 0 || this.size[lastPool[cell]] !== units.size[unit])
        lastPool[cell] = this.poolOf(cell, units.size[unit]);
      const pool = lastPool[cell];
      if (width === 1) {
        // The usual case, written out since it is most of such a fit.
        const centred = means[unit] - centre[0];
        between[4 * pool]++;
        between[4 * pool + 2] = between[4 * pool + 1] += centred;
        between[4 * pool + 3] += centred * centred;
        within[cell] += scatter[unit];
        continue;
      }
      for (let j = 0; j < width; j++) vector[j + 1] = means[unit * width + j] - centre[j];
      for (let j = 0; j < side; j++) {
        for (let k = 0; k < side; k++) between[(pool * side + j) * side + k] += vector[j] * vector[k];
      }
      const area = width * width;
      for (let entry = 0; entry < area; entry++) within[cell * area + entry] += scatter[unit * area + entry];
    }
  }

  /**
   * Where the outcome is the only variable, a score is linear in the unit's mean. Two pseudo-observations for each pool, a standard
   * deviation either side of its mean, then give the sandwich that its units would.
   */
  pseudoObservations(): SmartUnits {
    const { few, between } = this;
    few.count = 0;
    for (let pool = 0; pool < this.count; pool++) {
      const units = between[4 * pool];
      const mean = between[4 * pool + 1] / units;
      const sd = units > 1 ? Math.sqrt(Math.max(0, between[4 * pool + 3] / units - mean * mean)) : 0;
      for (let side = units > 1 ? -1 : 1; side <= 1; side += 2) {
        few.cell[few.count] = this.cell[pool];
        few.size[few.count] = this.size[pool];
        few.means[few.count] = this.centre[0] + mean + side * sd;
        few.copies[few.count++] = Math.max(1, units / 2);
      }
    }
    return few;
  }

  private poolOf(cell: number, size: number): number {
    const key = (size * mostCells + cell) | 0;
    let pool = this.poolOfKey.get(key);
    if (pool === undefined) {
      this.poolOfKey.set(key, (pool = this.count++));
      this.cell[pool] = cell;
      this.size[pool] = size;
    }
    return pool;
  }

  private findCentre({ count, width, size, means, scatter }: SmartUnits): void {
    for (let j = 0; j < width; j++) {
      // Summing distances from the first unit gives a constant variable exactly its own value as its centre.
      const origin = means[j];
      let [rows, total, squares] = [0, 0, 0];
      for (let unit = 0; unit < count; unit++) {
        const distance = means[unit * width + j] - origin;
        rows += size[unit];
        total += size[unit] * distance;
        squares += size[unit] * distance * distance + scatter[(unit * width + j) * width + j];
      }
      this.centre[j] = origin + total / rows;
      this.spread[j] = Math.sqrt(Math.max(0, squares / rows - (total / rows) ** 2));
    }
  }
}
