import { ensured } from "../../../study/validate.ts";
import { floats, type OrderedLevel, type Sample, type Scores } from "./sample.ts";

/** Scores one ordinal endpoint from cumulative counts, in O(rows + categories). */
export class CountingPath {
  private below: Float64Array = new Float64Array(0);

  score(sample: Sample, people: Int32Array, partners: Int32Array, scores: Scores): void {
    const { weights } = sample;
    const { lowest, count } = ensured(sample.categories);
    const { values } = sample.levels[0] as OrderedLevel;
    const below = (this.below = floats(this.below, count + 1));
    for (let category = 0; category <= count; category++) below[category] = 0;
    for (let at = 0; at < partners.length; at++)
      below[(values[partners[at]] - lowest + 1) | 0] += weights[partners[at]];
    for (let category = 0; category < count; category++) below[category + 1] += below[category];

    for (let at = 0; at < people.length; at++) {
      const row = people[at];
      const category = (values[row] - lowest) | 0;
      scores.levelWins[0] += weights[row] * (scores.wins[row] = below[category]);
      scores.levelLosses[0] += weights[row] * (scores.losses[row] = below[count] - below[category + 1]);
    }
  }
}
