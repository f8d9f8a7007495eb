// A fixed test population with every treatment played out, on which regimes are scored.
import type { Rule } from "../../../src/estimators/regime/rules.ts";
import { ColumnRegression } from "../../../src/models/least-squares.ts";
import { FitError } from "../../../src/study/errors.ts";
import type { Table } from "../../../src/table/table.ts";
import { modelColumns } from "../../../src/table/terms.ts";

/** Everyone who can face one decision, with what is known of them then. */
export interface Level {
  readonly people: Table;
  /** Each row's chance if the treatments that lead to it are given. */
  readonly weights: ArrayLike<number>;
  /** After the first level: the row of the level before, and the arm there (1 or 0) that leads here. */
  readonly parents?: ArrayLike<number>;
  readonly arms?: ArrayLike<number>;
  /** Half the true effect of treatment when later choices are the best, where that is known. */
  readonly effects?: Float64Array;
  /** Otherwise, for each arm, what someone whose story ends with it contributes to the value. */
  readonly payoffs?: readonly [untreated: Float64Array, treated: Float64Array];
  /** The chance of treatment in generated trials. The default is a half. */
  readonly chances?: ArrayLike<number>;
}

export interface Score {
  readonly value: number;
  /** The share given an optimal treatment at each stage, and at all of them. */
  readonly agreement: readonly number[];
  readonly agreementOnAll: number;
}

/** An effect smaller than this is a tie. */
const negligible = 1e-12;
const unreached = 2;

export class Population {
  private readonly scores: readonly Float64Array[];
  /** The arm that the regime gives each row, and whether all its choices so far were optimal. */
  private readonly chosen: readonly Uint8Array[];
  private readonly isFaultless: readonly Uint8Array[];

  /** With `optimalValue`, a regime's value is that less its regret, which has far less noise than a mean outcome. */
  constructor(
    readonly levels: readonly Level[],
    readonly optimalValue?: number,
  ) {
    this.scores = levels.map(({ weights }) => new Float64Array(weights.length));
    this.chosen = levels.map(({ weights }) => new Uint8Array(weights.length));
    this.isFaultless = levels.map(({ weights }) => new Uint8Array(weights.length));
  }

  score(rules: readonly Rule[]): Score {
    let value = this.optimalValue ?? 0;
    let faulted = 0;
    const agreement: number[] = [];
    for (let index = 0; index < this.levels.length; index++) {
      const { people, weights, parents, arms, effects, payoffs } = this.levels[index];
      const [scores, chosen, isFaultless] = [this.scores[index], this.chosen[index], this.isFaultless[index]];
      const [before, wasFaultless] = [this.chosen[Math.max(0, index - 1)], this.isFaultless[Math.max(0, index - 1)]];
      rules[index].score(people, scores);
      let wrong = 0;
      for (let row = 0; row < scores.length; row++) {
        if (parents && arms && before[parents[row]] !== arms[row]) {
          chosen[row] = unreached;
          continue;
        }
        const arm = (chosen[row] = +(scores[row] > 0));
        isFaultless[row] = parents ? wasFaultless[parents[row]] : 1;
        if (payoffs) value += weights[row] * payoffs[arm][row];
        const regret = effects ? (2 - 4 * arm) * effects[row] : 0;
        if (regret <= negligible) continue;
        value -= weights[row] * regret;
        wrong += weights[row];
        faulted += weights[row] * isFaultless[row];
        isFaultless[row] = 0;
      }
      agreement.push(Math.max(0, 1 - wrong));
    }
    return { value, agreement, agreementOnAll: Math.max(0, 1 - faulted) };
  }

  /** The projection of a stage's true effect on an intercept and some terms, with the weight p(1 − p). */
  projection(index: number, terms: readonly string[]): Float64Array | undefined {
    const { people, weights, effects, chances } = this.levels[index];
    if (!effects) return undefined;
    const observed = Float64Array.from(weights, (weight, row) => {
      const chance = chances?.[row] ?? 0.5;
      return weight * chance * (1 - chance) * this.chanceOfArms(index, row);
    });
    try {
      const coefficients = new ColumnRegression(modelColumns(people, terms)).weigh(observed).fit(effects);
      return coefficients.map((value) => (Math.abs(value) < 1e-10 ? 0 : value));
    } catch (error) {
      if (error instanceof FitError) return undefined;
      throw error;
    }
  }

  private chanceOfArms(index: number, row: number): number {
    const { parents, arms } = this.levels[index];
    if (!parents || !arms) return 1;
    const chance = this.levels[index - 1].chances?.[parents[row]] ?? 0.5;
    return (arms[row] === 1 ? chance : 1 - chance) * this.chanceOfArms(index - 1, parents[row]);
  }
}
