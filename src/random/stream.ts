import { normalDensity } from "../numerics/distributions.ts";
import { exponential, halfNormal, layers } from "./ziggurat.ts";

const { edges: normalEdges, heights: normalHeights } = halfNormal;
const { edges: exponentialEdges, heights: exponentialHeights } = exponential;

/** A one-to-one map of 32-bit words in which each bit moves about half of the others. */
function scrambled(word: number): number {
  const once = Math.imul(word ^ (word >>> 16), 0x85ebca6b);
  const twice = Math.imul(once ^ (once >>> 13), 0xc2b2ae35);
  return twice ^ (twice >>> 16);
}

/** Random draws that depend on (seed, index, purpose) alone, so that a replicate is the same wherever it runs. */
export class Stream {
  /** Of Doty-Humphrey's generator sfc32: three words that mix, and a counter that rules out short cycles. */
  private readonly state = new Int32Array(4);

  /** The seed and the index are whole numbers below 2³². */
  constructor(seed: number, index = 0, purpose = "") {
    let label = 0;
    for (let at = 0; at < purpose.length; at++) label = scrambled(label) + purpose.charCodeAt(at);
    this.state[0] = scrambled(seed);
    this.state[1] = scrambled(index);
    this.state[2] = scrambled(label);
    this.state[3] = 1;
    for (let round = 0; round < 15; round++) this.word();
  }

  /** 32 random bits, as a signed integer. */
  word(): number {
    const { state } = this;
    const b = state[1];
    const c = state[2];
    const word = (state[0] + b + state[3]++) | 0;
    state[0] = b ^ (b >>> 9);
    state[1] = c + (c << 3);
    state[2] = ((c << 21) | (c >>> 11)) + word;
    return word;
  }

  /** In (0, 1), ends excluded, so that its log and its quantiles are finite. */
  uniform(): number {
    return (this.word() + (2 ** 31 + 0.5)) * 2 ** -32;
  }

  chance(probability: number): boolean {
    return this.uniform() < probability;
  }

  /** A whole number from 0 to count − 1. */
  index(count: number): number {
    return Math.floor(this.uniform() * count);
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

  // In both ziggurats a word's low 8 bits pick the layer, and the whole word the position in it. The rare cases
  // stand apart, which keeps the common one short enough for the engine to inline. Adding 0 tells it that they
  // give a number; it would otherwise put every draw on the heap.

  exponential(): number {
    const word = this.word();
    const layer = word & (layers - 1);
    const x = (word + (2 ** 31 + 0.5)) * 2 ** -32 * exponentialEdges[layer];
    return x < exponentialEdges[layer + 1] ? x : this.exponentialAtEdge(x, layer) + 0;
  }

  normal(): number {
    const word = this.word();
    const layer = word & (layers - 1);
    const z = (word + 0.5) * 2 ** -31 * normalEdges[layer];
    return Math.abs(z) < normalEdges[layer + 1] ? z : this.normalAtEdge(z, layer) + 0;
  }

  /** Fills a column with what as many calls of `normal` would give, but faster. */
  normals(into: Float64Array): Float64Array {
    for (let at = this.commonNormals(into, 0); at < into.length; at = this.commonNormals(into, at + 1)) {
      into[at] = this.normal();
    }
    return into;
  }

  /** Draws from `start` until a word is a rare case, which it leaves undrawn. With no calls, the state stays in registers. */
  private commonNormals(into: Float64Array, start: number): number {
    const { state } = this;
    let a = state[0];
    let b = state[1];
    let c = state[2];
    let counter = state[3];
    let at = start;
    for (; at < into.length; at++) {
      const word = (a + b + counter) | 0;
      const layer = word & (layers - 1);
      const z = (word + 0.5) * 2 ** -31 * normalEdges[layer];
      if (!(Math.abs(z) < normalEdges[layer + 1])) break;
      into[at] = z;
      a = b ^ (b >>> 9);
      b = (c + (c << 3)) | 0;
      c = (((c << 21) | (c >>> 11)) + word) | 0;
      counter = (counter + 1) | 0;
    }
    state[0] = a;
    state[1] = b;
    state[2] = c;
    state[3] = counter;
    return at;
  }

  private exponentialAtEdge(x: number, layer: number): number {
    if (layer === 0) return exponentialEdges[1] + this.exponential();
    return this.heightIn(exponentialHeights, layer) < Math.exp(-x) ? x : this.exponential();
  }

  private normalAtEdge(z: number, layer: number): number {
    if (layer > 0) return this.heightIn(normalHeights, layer) < normalDensity(z) ? z : this.normal();
    for (;;) {
      const excess = this.exponential() / normalEdges[1];
      if (2 * this.exponential() > excess * excess) return Math.sign(z) * (normalEdges[1] + excess);
    }
  }

  private heightIn(heights: Float64Array, layer: number): number {
    return heights[layer] + this.uniform() * (heights[layer + 1] - heights[layer]);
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
    let mass = Math.exp(trials * Math.log1p(-probability));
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
