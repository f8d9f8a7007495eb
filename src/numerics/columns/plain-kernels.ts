// kernels.wat in TypeScript, for wherever WebAssembly is forbidden. Every rounding is the same, and so is every result.

/** A column is its address in bytes, and `bytes` is a positive multiple of 64. */
export interface Kernels {
  dot(a: number, b: number, bytes: number): number;
  fill(into: number, value: number, bytes: number): void;
  multiply(into: number, a: number, b: number, bytes: number): void;
  addScaled(into: number, a: number, scale: number, b: number, bytes: number): void;
  largest(a: number, bytes: number): number;
  exponential(into: number, scale: number, a: number, isLogistic: 0 | 1, bytes: number): void;
}

const largestExponent = 690;
const rounder = 1.5 * 2 ** 52 + 1023;
const logTwoParts = [0.6931471803691238, 1.9082149292705877e-10];

/** The numerator of the exponential's Padé approximant of degree 6, whose error here is below that of rounding. */
const evenTerms = [840, 75_600, 665_280];
const oddTerms = [42, 10_080, 332_640];

/** In the order in which kernels.wat reads them. */
export const constants = [
  largestExponent,
  -largestExponent,
  Math.LOG2E,
  rounder,
  ...logTwoParts,
  ...evenTerms,
  ...oddTerms,
];

const powersOfTwo = new Float64Array(2001).fill(1);
for (let k = 1; k <= 1000; k++) powersOfTwo[1000 - k] = 1 / (powersOfTwo[1000 + k] = 2 * powersOfTwo[999 + k]);

function exponentialOf(value: number, isLogistic: 0 | 1): number {
  const x = Math.max(Math.min(value, largestExponent), -largestExponent);
  const k = x * Math.LOG2E + rounder - rounder;
  const rest = x - k * logTwoParts[0] - k * logTwoParts[1];
  const square = rest * rest;
  const even = ((square + evenTerms[0]) * square + evenTerms[1]) * square + evenTerms[2];
  const odd = ((square * oddTerms[0] + oddTerms[1]) * square + oddTerms[2]) * rest;
  const below = even - odd;
  const above = (even + odd) * powersOfTwo[1000 + k];
  return isLogistic ? below / (below + above) : above / below;
}

export function plainKernels(cells: Float64Array): Kernels {
  const sums = new Float64Array(8);
  const at = (address: number): number => address >>> 3;
  return {
    dot(a, b, bytes) {
      sums.fill(0);
      for (let row = 0; row < at(bytes); row++) sums[row & 7] += cells[at(a) + row] * cells[at(b) + row];
      return sums[0] + sums[2] + (sums[4] + sums[6]) + (sums[1] + sums[3] + (sums[5] + sums[7]));
    },
    fill: (into, value, bytes) => void cells.fill(value, at(into), at(into + bytes)),
    multiply(into, a, b, bytes) {
      for (let row = 0; row < at(bytes); row++) cells[at(into) + row] = cells[at(a) + row] * cells[at(b) + row];
    },
    addScaled(into, a, scale, b, bytes) {
      for (let row = 0; row < at(bytes); row++) cells[at(into) + row] = cells[at(a) + row] + scale * cells[at(b) + row];
    },
    largest(a, bytes) {
      let most = 0;
      for (let row = 0; row < at(bytes); row++)
        if (Math.abs(cells[at(a) + row]) > most) most = Math.abs(cells[at(a) + row]);
      return most;
    },
    exponential(into, scale, a, isLogistic, bytes) {
      for (let row = 0; row < at(bytes); row++)
        cells[at(into) + row] = exponentialOf(scale * cells[at(a) + row], isLogistic);
    },
  };
}
