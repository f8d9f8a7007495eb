import { copyOf, zeros } from "./columns/zeros.ts";

/** Speeds up a fixed-point iteration by Anderson's method, with a memory of one round. */
export class Extrapolation {
  /** Where this round began, where the last one ended, and how far the last one moved. */
  private readonly start: Float64Array;
  private readonly end: Float64Array;
  private readonly moves: Float64Array;
  private hasRound = false;

  /** The iteration changes `values` in place. Only the first `watched` of them decide how far to go. */
  constructor(
    private readonly values: Float64Array,
    watched: number,
  ) {
    this.start = copyOf(values);
    this.end = zeros(values.length);
    this.moves = zeros(watched);
  }

  /**
   * Call after each round. It extrapolates along the line through the last two results, to where the change per round
   * is predicted to be smallest.
   */
  follow(mayExtrapolate: boolean): void {
    const { values, start, end, moves } = this;
    let [along, squares] = [0, 0];
    for (let j = 0; j < moves.length; j++) {
      const move = values[j] - start[j];
      along += move * (moves[j] - move);
      squares += (moves[j] - move) ** 2;
      moves[j] = move;
    }
    const factor = mayExtrapolate && this.hasRound && squares > 0 ? Math.max(-0.5, Math.min(3, along / squares)) : 0;
    for (let j = 0; j < values.length; j++) {
      const reached = values[j];
      start[j] = values[j] = reached + factor * (reached - end[j]);
      end[j] = reached;
    }
    this.hasRound = true;
  }
}
