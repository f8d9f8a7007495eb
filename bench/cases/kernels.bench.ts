// Each WebAssembly kernel beside the loop that one would write in its place. Each should double the speed.
import { ColumnStore } from "../../src/numerics/columns/column-store.ts";
import { exp } from "../../src/numerics/exp.ts";
import { Stream } from "../../src/random/stream.ts";
import { formatNumber } from "../../src/study/format.ts";
import type { BenchCase } from "../case.ts";
import { batchOf, timesInTurn } from "../timing.ts";

const rows = 1000;
const stream = new Stream(1);
const [a, b, into] = [0, 1, 2].map(() => new Float64Array(rows).map(() => stream.normal()));

const loops = {
  dot(): void {
    let total = 0;
    for (let row = 0; row < rows; row++) total += a[row] * b[row];
    into[0] = total;
  },
  fill(): void {
    for (let row = 0; row < rows; row++) into[row] = 0.5;
  },
  multiply(): void {
    for (let row = 0; row < rows; row++) into[row] = a[row] * b[row];
  },
  addScaled(): void {
    for (let row = 0; row < rows; row++) into[row] = a[row] + 0.5 * b[row];
  },
  largest(): void {
    let most = 0;
    for (let row = 0; row < rows; row++) if (Math.abs(a[row]) > most) most = Math.abs(a[row]);
    into[0] = most;
  },
  expit(): void {
    for (let row = 0; row < rows; row++) into[row] = 1 / (1 + exp(-a[row]));
  },
};

async function measure(): Promise<string[]> {
  const store = new ColumnStore(rows, 3);
  store.putAll([a, b]);
  const kernels: typeof loops = {
    dot: () => store.dot(0, 1),
    fill: () => store.fill(2, 0.5),
    multiply: () => store.multiply(2, 0, 1),
    addScaled: () => store.addScaled(2, 0, 0.5, 1),
    largest: () => store.largest(0),
    expit: () => store.expit(2, 0),
  };
  const lines = [];
  for (const name of Object.keys(loops) as (keyof typeof loops)[]) {
    const [loop, kernel] = await timesInTurn([batchOf(loops[name], 15), batchOf(kernels[name], 15)]);
    lines.push(`${name}: ${formatNumber(loop / kernel, 2)} times the loop`);
  }
  return lines;
}

const cases: BenchCase[] = [{ name: "kernels: WebAssembly SIMD on columns of 1,000", measure }];

export default cases;
