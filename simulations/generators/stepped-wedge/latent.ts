import { dot } from "../../../src/numerics/cholesky.ts";
import { symmetricEigen } from "../../../src/numerics/eigen.ts";
import type { Stream } from "../../../src/random/stream.ts";

/** A normal vector whose covariance is the nearest possible to the one asked for. */
export class Latent {
  /** A row for each entry, and a column for each independent draw. */
  private readonly root: Float64Array[];
  readonly rank: number;
  readonly variances: number[];

  constructor(
    order: number,
    readonly asked: (j: number, k: number) => number,
  ) {
    const matrix = Float64Array.from({ length: order * order }, (_, entry) =>
      asked(Math.floor(entry / order), entry % order),
    );
    const { values, vectors } = symmetricEigen(matrix, order);
    const positive = values.filter((value) => value > 1e-10 * values[0] && value > 1e-14);
    this.rank = positive.length;
    this.root = Array.from({ length: order }, (_, j) =>
      positive.map((value, rank) => Math.sqrt(value) * vectors[rank * order + j]),
    );
    this.variances = this.root.map((row) => dot(row, row));
  }

  covariance(j: number, k: number): number {
    return dot(this.root[j], this.root[k]);
  }

  /** The largest gap from the covariance asked for, with entries j and k multiplied by `scales`. */
  shortfall(scales: readonly number[]): number {
    return Math.max(
      ...scales.map((a, j) =>
        Math.max(...scales.map((b, k) => Math.abs(this.covariance(j, k) - this.asked(j, k)) * a * b)),
      ),
    );
  }

  entry(j: number, draws: Float64Array, offset = 0): number {
    return dot(this.root[j], draws, offset);
  }

  /** Fills `into` with a new vector. `draws` is room to work in. */
  draw(stream: Stream, draws: Float64Array, into: Float64Array): void {
    for (let k = 0; k < this.rank; k++) draws[k] = stream.normal();
    for (let j = 0; j < into.length; j++) into[j] = this.entry(j, draws);
  }
}
