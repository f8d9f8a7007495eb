import { Stream } from "./stream.ts";

function firstPrimes(count: number): number[] {
  const primes: number[] = [];
  for (let candidate = 2; primes.length < count; candidate++) {
    if (primes.every((prime) => candidate % prime !== 0)) primes.push(candidate);
  }
  return primes;
}

/**
 * A fixed set of evenly spread points in the open unit cube, one point after another. Each digit of Halton's sequence
 * is permuted at random, since plain coordinates in neighbouring large bases run in step.
 */
export function haltonPoints(count: number, dimensions: number): Float64Array {
  const points = new Float64Array(count * dimensions);
  firstPrimes(dimensions).forEach((base, dimension) => {
    const stream = new Stream(0, dimension, "h");
    let [period, width] = [1, 1];
    for (; period < count; period *= base) {
      const digits = stream.shuffle(Array.from({ length: base }, (_, digit) => digit));
      width /= base;
      for (let point = 0; point < count; point++) {
        points[point * dimensions + dimension] += width * digits[Math.floor(point / period) % base];
      }
    }
    for (let point = 0; point < count; point++) points[point * dimensions + dimension] += width / 2;
  });
  return points;
}
