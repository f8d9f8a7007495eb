import { sum } from "../../../src/numerics/sums.ts";
import type { Stream } from "../../../src/random/stream.ts";

/** Given their mean and sum of squares, normal outcomes lie uniformly on a sphere about that mean. */
export function drawOutcomes(stream: Stream, outcomes: Float64Array, mean: number, squares: number): void {
  for (let person = 0; person < outcomes.length; person++) outcomes[person] = stream.normal();
  const centre = sum(outcomes) / outcomes.length;
  const drawnSquares = outcomes.reduce((total, value) => total + (value - centre) ** 2, 0);
  const scale = drawnSquares > 0 ? Math.sqrt(squares / drawnSquares) : 0;
  for (let person = 0; person < outcomes.length; person++)
    outcomes[person] = mean + scale * (outcomes[person] - centre);
}
