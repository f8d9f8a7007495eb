import alea from "seedrandom/lib/alea.js";
import { normalDensity, normalCdf } from "../numerics/distributions.ts";

// Marsaglia and Tsang's ziggurat: 128 layers of equal area under the half-normal curve.
const layers = 128;
const tailStart = 3.442619855899;
const layerArea = tailStart * normalDensity(tailStart) + normalCdf(-tailStart);
const edges = new Float64Array(layers + 1);
edges[0] = layerArea / normalDensity(tailStart);
edges[1] = tailStart;
for (let layer = 2; layer < layers; layer++) {
  const height = layerArea / edges[layer - 1] + normalDensity(edges[layer - 1]);
  edges[layer] = Math.sqrt(-2 * Math.log(height / normalDensity(0)));
}
const heights = edges.map(normalDensity);

/** Random draws that depend on (seed, index, purpose) alone, so that a replicate is the same wherever it runs. */
export class Stream {
  private readonly next: () => number;

  /** Seeding takes time in proportion to the length of `purpose`: keep it short. */
  constructor(seed: number, index = 0, purpose = "") {
    this.next = alea(`${seed}/${index}${purpose}`);
  }

  /** In (0, 1), ends excluded, so that its log and its quantiles are finite. */
  uniform(): number {
    return this.next() + 2 ** -33;
  }

  chance(probability: number): boolean {
    return this.next() < probability;
  }

  /** A whole number from 0 to count − 1. */
  index(count: number): number {
    return Math.floor(this.next() * count);
  }

  /** Puts the items in random order, in place. */
  shuffle<Items extends { length: number; [index: number]: unknown }>(items: Items): Items {
    for (let last = items.length - 1; last > 0; last--) {
      const other = this.index(last + 1);
      const kept = items[last];
      items[last] = items[other];
      items[other] = kept;
    }
    return items;
  }

  exponential(): number {
    return -Math.log(this.uniform());
  }

  normal(): number {
    for (;;) {
      // The top 7 bits of one draw pick the layer, and the other 25 the signed position in it.
      const scaled = this.uniform() * layers;
      const layer = scaled | 0;
      const z = (2 * (scaled - layer) - 1) * edges[layer];
      if (Math.abs(z) < edges[layer + 1]) return z;
      if (layer === 0) return Math.sign(z) * this.normalTail();
      if (heights[layer] + this.next() * (heights[layer + 1] - heights[layer]) < normalDensity(z)) return z;
    }
  }

  private normalTail(): number {
    for (;;) {
      const excess = this.exponential() / tailStart;
      if (2 * this.exponential() > excess * excess) return tailStart + excess;
    }
  }

  /** Scale 1, by Marsaglia and Tsang's method. */
  gamma(shape: number): number {
    if (shape < 1) return this.gamma(shape + 1) * this.uniform() ** (1 / shape);
    const d = shape - 1 / 3;
    const c = 1 / Math.sqrt(9 * d);
    for (;;) {
      const z = this.normal();
      const root = 1 + c * z;
      if (root <= 0) continue;
      const cube = root * root * root;
      const u = this.uniform();
      const square = z * z;
      if (u < 1 - 0.0331 * square * square || Math.log(u) < square / 2 + d * (1 - cube + Math.log(cube))) {
        return d * cube;
      }
    }
  }

  chiSquare(df: number): number {
    return df > 0 ? 2 * this.gamma(df / 2) : 0;
  }

  /** Worked in logs, since with shapes far below 1 both gamma draws can underflow. */
  beta(a: number, b: number): number {
    const logGammaDraw = (shape: number): number => Math.log(this.gamma(shape + 1)) - this.exponential() / shape;
    return 1 / (1 + Math.exp(logGammaDraw(b) - logGammaDraw(a)));
  }

  binomial(trials: number, probability: number): number {
    if (probability > 0.5) return trials - this.binomial(trials, 1 - probability);
    if (trials * probability > 40) {
      // The middle order statistic of the uniforms is beta, and settles half of the trials at once.
      const rank = Math.ceil(trials / 2);
      const middle = this.beta(rank, trials + 1 - rank);
      return middle < probability
        ? rank + this.binomial(trials - rank, (probability - middle) / (1 - middle))
        : this.binomial(rank - 1, probability / middle);
    }
    const odds = probability / (1 - probability);
    let mass = (1 - probability) ** trials;
    let count = 0;
    for (let rest = this.uniform() - mass; rest > 0 && count < trials; rest -= mass) {
      mass *= (odds * (trials - count)) / ++count;
    }
    return count;
  }

  poisson(mean: number): number {
    if (mean > 40) {
      // The time of a late arrival is gamma, and settles the count up to it at once.
      const arrivals = Math.floor(0.875 * mean);
      const time = this.gamma(arrivals);
      return time < mean ? arrivals + this.poisson(mean - time) : this.binomial(arrivals - 1, mean / time);
    }
    let mass = Math.exp(-mean);
    let count = 0;
    for (let rest = this.uniform() - mass; rest > 0; rest -= mass) mass *= mean / ++count;
    return count;
  }
}
