import { dot } from "../../../src/numerics/cholesky.ts";
import type { ArmSpreads } from "../outcome.ts";
import { blockPeople, byScore, scoreNames, type Block, type ScoreName } from "./block.ts";

export type Covariance = (first: ScoreName, second: ScoreName) => number;

/** The covariances of the scores in one block with those in another, or in itself, averaged over blocks. */
export class Covariances {
  private readonly sums = byScore(() => byScore(() => 0));
  private blocks = 0;

  add(first: Block, second: Block): void {
    for (const a of scoreNames) for (const b of scoreNames) this.sums[a][b] += dot(first.scores[a], second.scores[b]);
    this.blocks++;
  }

  readonly of: Covariance = (a, b) => (this.sums[a][b] + this.sums[b][a]) / (2 * this.blocks * (blockPeople - 1));
}

export function spreadsFrom(of: Covariance): ArmSpreads {
  const spread = (win: ScoreName, loss: ScoreName): ArmSpreads["treated"] => ({
    wins: of(win, win),
    losses: of(loss, loss),
    both: of(win, loss),
  });
  return { treated: spread("treatedWin", "treatedLoss"), control: spread("controlWin", "controlLoss") };
}
