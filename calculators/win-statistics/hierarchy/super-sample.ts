// A hierarchy's chances and variances, from one large sample that is the same every time.
import type { Chances } from "../../../src/estimators/win-statistics/measures.ts";
import { Stream } from "../../../src/random/stream.ts";
import { totalOf } from "../categories.ts";
import { remembering } from "../../core/memory.ts";
import type { Outcome } from "../outcome.ts";
import { Block, blockPeople, byScore, scoreNames, type ScoreName } from "./block.ts";
import { Covariances, spreadsFrom, type Covariance } from "./covariances.ts";
import type { Hierarchy } from "./population.ts";

export interface SuperSample extends Outcome {
  /** The shares of all pairs decided at each endpoint. */
  readonly levels: readonly Chances[];
  /** The variance of wins minus losses with no effect: Mao's ζ². */
  readonly nullVariance: number;
  /** Each score's regression on the participant's independent normals. */
  readonly loadings: Readonly<Record<ScoreName, Float64Array>>;
  readonly participants: number;
  /** The standard error of the net benefit, as a share of it. That of a size is twice this. */
  readonly relativeError: number;
}

/** The variances need fewer blocks than the net benefit does. */
const [varianceBlocks, blocks] = [40, 600];

function pooledVariance(of: Covariance, net: number, share: number): number {
  // Against everyone, a participant scores `own` times their net wins in their own arm, and the rest in the other.
  const meanSquare = (own: number, self: ScoreName, ahead: ScoreName, behind: ScoreName): number =>
    own ** 2 * of(self, self) +
    2 * own * (1 - own) * (of(self, ahead) - of(self, behind)) +
    (1 - own) ** 2 * (of(ahead, ahead) - 2 * of(ahead, behind) + of(behind, behind) + net ** 2);
  const treated = meanSquare(share, "treatedOwn", "treatedWin", "treatedLoss");
  const control = meanSquare(1 - share, "controlOwn", "controlLoss", "controlWin");
  return (share * treated + (1 - share) * control) / 4;
}

function addLoadings(loadings: SuperSample["loadings"], { scores, normals }: Block): void {
  for (const name of scoreNames) {
    const [loading, score] = [loadings[name], scores[name]];
    for (let person = 0; person < blockPeople; person++) {
      for (let at = 0; at < loading.length; at++) {
        loading[at] += (score[person] * normals[person * loading.length + at]) / (varianceBlocks * (blockPeople - 1));
      }
    }
  }
}

export const superSample = remembering((hierarchy: Hierarchy): SuperSample => {
  const block = new Block(hierarchy);
  const covariances = new Covariances();
  const loadings = byScore(() => new Float64Array(hierarchy.endpoints.length));
  const sums = hierarchy.endpoints.map(() => ({ win: 0, loss: 0 }));
  let [netSum, netSquares] = [0, 0];
  for (let index = 0; index < blocks; index++) {
    block.draw(new Stream(0, index, "w"));
    block.compareArms();
    let net = 0;
    sums.forEach((sum, depth) => {
      sum.win += block.wins[depth];
      sum.loss += block.losses[depth];
      net += block.wins[depth] - block.losses[depth];
    });
    if (index < varianceBlocks) {
      block.scoreRest(true);
      covariances.add(block, block);
      addLoadings(loadings, block);
    }
    netSum += net;
    netSquares += net * net;
  }
  const spread = Math.sqrt(Math.max(0, netSquares - netSum ** 2 / blocks));
  const relativeError = netSum === 0 ? 0 : spread / Math.abs(netSum);
  const levels = sums.map(({ win, loss }) => ({ win: win / blocks, loss: loss / blocks }));
  return {
    win: totalOf(levels.map(({ win }) => win)),
    loss: totalOf(levels.map(({ loss }) => loss)),
    levels,
    spreads: spreadsFrom(covariances.of),
    pooledVariance: (share) => pooledVariance(covariances.of, netSum / blocks, share),
    nullVariance: covariances.of("controlOwn", "controlOwn"),
    loadings,
    participants: blocks * blockPeople,
    relativeError,
  };
});
