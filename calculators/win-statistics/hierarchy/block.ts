import { comparePair, type Sample } from "../../../src/estimators/win-statistics/pairs/sample.ts";
import { Scorer } from "../../../src/estimators/win-statistics/pairs/scorer.ts";
import type { Stream } from "../../../src/random/stream.ts";
import { Population, type Hierarchy } from "./population.ts";

export const blockPeople = 1024;

/** A participant's scores, as shares of the partners: the treated arm's wins and losses, then net wins against the own arm. */
export const scoreNames = [
  "treatedWin",
  "treatedLoss",
  "treatedOwn",
  "controlWin",
  "controlLoss",
  "controlOwn",
] as const;

export type ScoreName = (typeof scoreNames)[number];

export const byScore = <Value>(make: (name: ScoreName) => Value): Record<ScoreName, Value> =>
  Object.fromEntries(scoreNames.map((name) => [name, make(name)])) as Record<ScoreName, Value>;

const [controlRows, treatedRows] = [0, 1].map((arm) =>
  Int32Array.from({ length: blockPeople }, (_, at) => 2 * at + arm),
);

/** Some participants, each under both arms from the same draws, so that chance cancels between wins and losses. */
export class Block {
  /** Each participant's independent normals, one participant after another. */
  readonly normals: Float64Array;
  /** By participant, about the block's mean. */
  readonly scores = byScore(() => new Float64Array(blockPeople));
  /** By endpoint: the shares of pairs that the treated arm wins and loses there. */
  readonly wins: Float64Array;
  readonly losses: Float64Array;
  private readonly population: Population;
  private readonly sample: Sample;
  private readonly scorer = new Scorer(true);

  constructor(hierarchy: Hierarchy) {
    const size = 2 * blockPeople;
    this.population = new Population(hierarchy);
    this.population.allocate(size);
    const { levels } = this.population;
    this.sample = {
      size,
      levels,
      arms: new Float64Array(size).map((_, row) => row % 2),
      weights: new Float64Array(size).fill(1),
    };
    this.normals = new Float64Array(blockPeople * levels.length);
    this.wins = new Float64Array(levels.length);
    this.losses = new Float64Array(levels.length);
  }

  /** With `mates`, each participant shares a cluster with the one in the same place there. */
  draw(stream: Stream, mates?: Block, latentIcc = 0): void {
    const { population } = this;
    const width = population.normals.length;
    for (let person = 0; person < blockPeople; person++) {
      population.draw(stream, mates?.normals.subarray(person * width, (person + 1) * width), latentIcc);
      this.normals.set(population.normals, person * width);
      population.record(stream, 2 * person, 0);
      population.record(stream, 2 * person + 1, 1);
    }
    this.scorer.prepare(this.sample);
  }

  /** Sets `wins` and `losses`, and the treated arm's scores against the control arm. */
  compareArms(): void {
    const { scorer, sample, wins, losses } = this;
    scorer.score(sample, treatedRows, controlRows);
    this.keep("treatedWin", treatedRows, 1, 0);
    this.keep("treatedLoss", treatedRows, 0, 1);
    // Nobody is compared with their own other self, whom they resemble far more than a stranger.
    for (let person = 0; person < blockPeople; person++) {
      for (let depth = 0; depth < wins.length; depth++) {
        const result = comparePair(sample.levels[depth], treatedRows[person], controlRows[person]);
        if (result === 0) continue;
        (result > 0 ? scorer.levelWins : scorer.levelLosses)[depth]--;
        break;
      }
    }
    for (let depth = 0; depth < wins.length; depth++) {
      wins[depth] = scorer.levelWins[depth] / (blockPeople * (blockPeople - 1));
      losses[depth] = scorer.levelLosses[depth] / (blockPeople * (blockPeople - 1));
    }
  }

  /** Sets the other scores. Only the pooled variance needs the treated arm's against itself. */
  scoreRest(withTreatedOwn: boolean): void {
    const { scorer, sample } = this;
    scorer.score(sample, controlRows, treatedRows);
    this.keep("controlWin", controlRows, 0, 1);
    this.keep("controlLoss", controlRows, 1, 0);
    scorer.score(sample, controlRows, controlRows);
    this.keep("controlOwn", controlRows, 1, -1);
    if (!withTreatedOwn) return;
    scorer.score(sample, treatedRows, treatedRows);
    this.keep("treatedOwn", treatedRows, 1, -1);
  }

  private keep(name: ScoreName, rows: Int32Array, perWin: number, perLoss: number): void {
    const [scores, { wins, losses }] = [this.scores[name], this.scorer];
    let total = 0;
    for (let at = 0; at < blockPeople; at++)
      total += scores[at] = (perWin * wins[rows[at]] + perLoss * losses[rows[at]]) / blockPeople;
    for (let at = 0; at < blockPeople; at++) scores[at] -= total / blockPeople;
  }
}
