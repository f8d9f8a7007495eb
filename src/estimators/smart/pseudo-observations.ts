// Without covariates, a fit and its sandwich are at most quadratic in each person's outcomes. The people of a block can
// then be replaced by a few pseudo-observations with the same mean and covariance, each of whom counts as several people.
import { zeros } from "../../numerics/columns/zeros.ts";
import type { VisitBlock } from "./visit-block.ts";

/** Each member's block, and their values one after another. */
export interface Members {
  readonly count: number;
  readonly blockOf: readonly VisitBlock[];
  readonly values: Float64Array;
  /** How many people each counts as. The default is one. */
  readonly copies?: Float64Array;
  /** For clusters: what each one's weight is multiplied by. */
  readonly sizes?: Float64Array;
}

/** A lower triangular root of a block's covariance, with a column of zeros where that is singular. */
function rootOfCovariance({ size, count, totals, products }: VisitBlock): Float64Array {
  const root = zeros(size * size);
  for (let j = 0; j < size; j++) {
    for (let k = 0; k <= j; k++) {
      let rest = (products[j * size + k] - (totals[j] * totals[k]) / count) / count;
      for (let l = 0; l < k; l++) rest -= root[j * size + l] * root[k * size + l];
      if (k < j) root[j * size + k] = root[k * size + k] > 0 ? rest / root[k * size + k] : 0;
      else if (rest > (1e-13 * products[j * size + j]) / count) root[j * size + j] = Math.sqrt(rest);
    }
  }
  return root;
}

/** Two for each visit of each block, or the people themselves if they are as few. The blocks must have their totals. */
export function pseudoObservations(people: Members, blocks: readonly VisitBlock[]): Members {
  const count = blocks.reduce((total, { size }) => total + 2 * size, 0);
  if (count >= people.count) return people;
  for (const block of blocks) block.products.fill(0);
  for (let person = 0, start = 0; person < people.count; person++) {
    const { size, products } = people.blockOf[person];
    for (let j = 0; j < size; j++) {
      for (let k = 0; k <= j; k++) products[j * size + k] += people.values[start + j] * people.values[start + k];
    }
    start += size;
  }

  const blockOf: VisitBlock[] = [];
  const copies = zeros(count);
  const values = zeros(blocks.reduce((total, { size }) => total + 2 * size * size, 0));
  let at = 0;
  for (const block of blocks) {
    const { size, totals } = block;
    const root = rootOfCovariance(block);
    for (let member = 0; member < 2 * size; member++) {
      const deviations = (member % 2 === 0 ? 1 : -1) * Math.sqrt(size);
      for (let j = 0; j < size; j++)
        values[at++] = totals[j] / block.count + deviations * root[j * size + (member >> 1)];
      copies[blockOf.push(block) - 1] = block.count / (2 * size);
    }
  }
  return { count, blockOf, values, copies };
}
