// The treatment sequences of a protocol, and their exact values where only some people can respond to each treatment.
import { gaussHermite } from "../../../numerics/quadrature.ts";
import type { Protocol } from "./keys.ts";

/** How people with the same covariates respond. Treatments and stages count from 0. */
export interface ResponseLaw {
  /** P(z_a = i and z_b = j) at 2i + j, for two different treatments. */
  pair(a: number, b: number): ArrayLike<number>;
  /** The log odds of response without the subject effect. It is −Infinity if there can be none. */
  logit(treatment: number, stage: number, isResponsive: boolean): number;
  readonly subjectSd: number;
}

export interface Sequence {
  readonly name: string;
  /** The first; then those after a response and after none, or those after an early and after a late failure. */
  readonly treatments: readonly [number, number, number];
}

export function sequencesOf(protocol: Protocol, count: number, freeSwitch = false): Sequence[] {
  const all = Array.from({ length: count }, (_, treatment) => treatment);
  const isFull = protocol === "two-stage" || freeSwitch;
  return all
    .flatMap((a) => all.flatMap((b) => all.map((c) => [a, b, c] as const)))
    .filter(([a, b, c]) => protocol === "two-stage" || (a !== b && a !== c && (freeSwitch || b === c)))
    .map((treatments) => ({
      name: treatments
        .slice(0, isFull ? 3 : 2)
        .map((it) => it + 1)
        .join("-"),
      treatments,
    }));
}

/** The chances of the pairs of z, from those of whole subgroups, in which bit k is z_k. */
export function pairOf(shares: ArrayLike<number>, a: number, b: number): number[] {
  const pair = [0, 0, 0, 0];
  for (let z = 0; z < shares.length; z++) pair[2 * ((z >> a) & 1) + ((z >> b) & 1)] += shares[z];
  return pair;
}

export interface Valued {
  readonly values: Float64Array;
  /** Of the sequences within 1e-9 of the best value, the one with the fewest stages on average. */
  readonly best: number;
}

/** Every value is a sum of two parts, each of which involves the first treatment and only one other. */
export function valueSequences(
  law: ResponseLaw,
  protocol: Protocol,
  sequences: readonly Sequence[],
  count: number,
): Valued {
  const { nodes, weights } = gaussHermite(law.subjectSd === 0 ? 1 : law.subjectSd <= 0.5 ? 10 : 30);
  const size = nodes.length;
  const shifts = nodes.map((node) => Math.exp(-law.subjectSd * node));
  const chances = new Float64Array(8 * count * size);
  for (let cell = 0; cell < 8 * count; cell++) {
    if (protocol === "two-stage" && (cell & 3) > 1) continue;
    const against = Math.exp(-law.logit(cell >> 3, cell & 3, (cell & 4) > 0));
    for (let node = 0; node < size; node++) chances[cell * size + node] = 1 / (1 + against * shifts[node]);
  }
  const parts = new Float64Array(4 * count * count);
  for (let a = 0; a < count; a++) {
    for (let b = 0; b < count; b++) {
      if (a === b && protocol !== "two-stage") continue;
      const pair = law.pair(a, a === b ? (a + 1) % count : b);
      const at = 4 * (a * count + b);
      for (let cell = 0; cell < 4; cell++) {
        const first = (8 * a + 4 * (cell >> 1)) * size;
        const second = a === b ? first : (8 * b + 4 * (cell & 1)) * size;
        for (let node = 0; node < size; node++) {
          const weight = pair[cell] * weights[node];
          const a1 = chances[first + node];
          const b2 = chances[second + size + node];
          if (protocol === "two-stage") {
            parts[at] += (weight * a1 * (1 + b2)) / 2;
            parts[at + 1] += (weight * (1 - a1) * b2) / 2;
            continue;
          }
          const a2 = chances[first + size + node];
          const b3 = chances[second + 2 * size + node];
          parts[at] += weight * (a1 * a2 + (1 - a1) * b2 * b3);
          parts[at + 1] += weight * a1 * (1 - a2) * b3 * chances[second + 3 * size + node];
          parts[at + 2] += weight * (1 - a1) * b2;
          parts[at + 3] += weight * a1 * (1 - a2) * (1 + b3);
        }
      }
    }
  }
  const total = ({ treatments: [a, b, c] }: Sequence, part: number): number =>
    parts[4 * (a * count + b) + part] + parts[4 * (a * count + c) + part + 1];
  const values = new Float64Array(sequences.length).map((_, at) => total(sequences[at], 0));
  const enough = Math.max(...values) - 1e-9;
  let best = -1;
  for (let at = 0; at < values.length; at++)
    if (values[at] >= enough && (best < 0 || total(sequences[at], 2) < total(sequences[best], 2) - 1e-12)) best = at;
  return { values, best };
}
