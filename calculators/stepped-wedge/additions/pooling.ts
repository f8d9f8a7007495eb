// A trial's information as a sum over its clusters, for the searches that try many sets of clusters.
import { dot, factorCholesky, solveCholesky } from "../../../src/numerics/cholesky.ts";
import { eliminate } from "../../../src/numerics/elimination.ts";
import { addInformation, flattened, linearPrecisions, meanModel, type Precisions, type SparseRow } from "../gls.ts";
import type { Wedge } from "../inputs.ts";
import { effectShare } from "../outcome.ts";
import { blockOf, type Group } from "../plan.ts";
import { conditionalPrecisions } from "./conditional.ts";

export const precisionsFor = ({ formula }: Wedge): Precisions =>
  formula === "conditional" ? conditionalPrecisions : linearPrecisions;

/** One cluster's X′V⁻¹X: the entries of its lower triangle that are not 0. */
export interface Part {
  readonly block: number;
  readonly places: Int32Array;
  readonly values: Float64Array;
}

export interface Estimate {
  /** Infinity where the effect cannot be estimated. */
  readonly variance: number;
  /** The share of the full effect that is found on average. */
  readonly share: number;
}

/** X has one more column here, each cell's true share of the effect, whose regression gives the expected estimate. */
export class Pooling {
  private readonly width: number;
  private readonly first: number;
  private readonly contrast: Float64Array;
  private readonly rows: readonly (readonly SparseRow[])[];
  private readonly precisionOf: (group: Group) => Float64Array;
  private readonly totals: Float64Array[];
  private readonly work: Float64Array;
  private readonly floors: Float64Array;
  /** The effects' information; then what each effect shares with the last column, and the information before any was lost. */
  private readonly corner: Float64Array;
  private readonly cross: Float64Array;
  private readonly gross: Float64Array;

  constructor(
    private readonly study: Wedge,
    private readonly groups: readonly Group[],
  ) {
    const { order, first, contrast, rows } = meanModel(study, groups);
    [this.width, this.first, this.contrast] = [order + 1, first, contrast.slice(first)];
    this.rows = groups.map(({ measured, row, exposure }, index) =>
      measured.map((period, j): SparseRow => {
        const entry = row[period];
        return entry ? [...rows[index][j], [order, entry * effectShare(study, exposure[period])]] : rows[index][j];
      }),
    );
    this.precisionOf = precisionsFor(study)(study, groups);
    const blocks = 1 + blockOf(study, groups[groups.length - 1]);
    [this.work, ...this.totals] = Array.from({ length: 1 + blocks }, () => new Float64Array(this.width ** 2));
    this.floors = new Float64Array(first);
    this.corner = new Float64Array((order - first) ** 2);
    [this.cross, this.gross] = [0, 1].map(() => new Float64Array(order - first));
  }

  /** For one cluster of a group, at the group's size or another. */
  partOf(index: number, size?: number): Part {
    const [group, { work }] = [this.groups[index], this];
    const precision = this.precisionOf(size === undefined ? group : { ...group, sizes: group.sizes.map(() => size) });
    addInformation(work.fill(0), precision, flattened(this.rows[index]), 1);
    const places: number[] = [];
    for (let place = 0; place < work.length; place++) if (work[place] !== 0) places.push(place);
    const values = Float64Array.from(places.map((place) => work[place]));
    return { block: blockOf(this.study, group), places: Int32Array.from(places), values };
  }

  clear(): void {
    for (const total of this.totals) total.fill(0);
  }

  add({ block, places, values }: Part, count = 1, into = this.totals[block]): void {
    for (let at = 0; at < places.length; at++) into[places[at]] += count * values[at];
  }

  /** From the clusters that have been added, and one more if it is given. */
  estimate(extra?: Part): Estimate {
    const { width, first, contrast, work, corner, cross, gross } = this;
    const effects = contrast.length;
    for (const sums of [corner, cross, gross]) sums.fill(0);
    this.totals.forEach((total, block) => {
      work.set(total);
      if (extra?.block === block) this.add(extra, 1, work);
      for (let j = 0; j < effects; j++) gross[j] += work[(first + j) * (width + 1)];
      eliminate(work, width, first, this.floors);
      for (let j = 0; j < effects; j++) {
        cross[j] += work[(width - 1) * width + first + j];
        for (let k = 0; k <= j; k++) corner[j * effects + k] += work[(first + j) * width + first + k];
      }
    });
    // An exposure time that no cluster reached does no harm if it has no weight.
    for (let j = 0; j < effects; j++) if (gross[j] === 0 && contrast[j] === 0) corner[j * (effects + 1)] = 1;
    const isEstimable =
      factorCholesky(corner, effects) && gross.every((whole, j) => corner[j * (effects + 1)] ** 2 > 1e-10 * whole);
    if (!isEstimable) return { variance: Infinity, share: 0 };
    gross.set(contrast);
    solveCholesky(corner, effects, gross);
    return { variance: dot(contrast, gross), share: dot(cross, gross) };
  }
}
