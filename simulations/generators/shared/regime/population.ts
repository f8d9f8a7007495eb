// A fixed test population with every treatment played out, on which regimes are scored.
import type { Rule } from "../../../../src/estimators/regime/rules.ts";
import { ColumnRegression } from "../../../../src/models/linear/least-squares.ts";
import { FitError } from "../../../../src/study/errors.ts";
import type { Table } from "../../../../src/table/table.ts";
import { modelColumns } from "../../../../src/table/terms.ts";

/** Everyone who can face one decision, with what is known of them then. */
export interface Level {
  readonly people: Table;
  /** Each row's chance if the treatments that lead to it are given. */
  readonly weights: Float64Array;
  /** After the first level: the row of the level before, and the arm there (1 or 0) that leads here. Rows are in that order. */
  readonly parents?: Int32Array;
  readonly arms?: Uint8Array;
  /** Half the true effect of treatment when later choices are the best, where that is known. */
  readonly effects?: Float64Array;
  /** Otherwise, for each arm, what someone whose story ends with it contributes to the value. */
  readonly payoffs?: readonly [untreated: Float64Array, treated: Float64Array];
  /** The chance of treatment in generated trials. The default is a half. */
  readonly chances?: ArrayLike<number>;
  /** 1 for the rows that face the decision, if not all do. The others have no effect. */
  readonly eligible?: Float64Array;
}

export interface Score {
  readonly value: number;
  /** The share given an optimal treatment: of those who face each decision, and of everyone at all of them. */
  readonly agreement: readonly number[];
  readonly agreementOnAll: number;
}

/** What one rule adds to the value, and the weight that it treats wrongly: in all, and for the first time. */
interface Outcome {
  readonly gain: number;
  readonly wrong: number;
  readonly newlyWrong: number;
}

/** An effect smaller than this is a tie. */
const negligible = 1e-12;

/** One level's share of the scoring. A regime is followed down the levels, and only the rows that it reaches are read. */
class LevelWalk {
  /** The rows that the regime reaches, and whether all their earlier choices were optimal. */
  private readonly reached: Int32Array;
  private readonly isFaultless: Uint8Array;
  private count: number;
  private readonly scores: Float64Array;
  /** The rows of the next level that follow row r and an arm run from `branches[2r + arm]` to the next entry. */
  private readonly branches: Int32Array;

  constructor(
    private readonly level: Level,
    next?: Level,
  ) {
    const rows = level.weights.length;
    this.reached = new Int32Array(rows).map((_, row) => row);
    this.isFaultless = new Uint8Array(rows).fill(1);
    this.count = rows;
    this.scores = new Float64Array(rows);
    this.branches = new Int32Array(next ? 2 * rows + 1 : 0);
    next?.parents?.forEach((parent, row) => this.branches[2 * parent + (next.arms?.[row] ?? 0) + 1]++);
    for (let at = 1; at < this.branches.length; at++) this.branches[at] += this.branches[at - 1];
  }

  apply(rule: Rule): Outcome {
    const { people, effects, payoffs } = this.level;
    rule.score(people, this.scores);
    const outcome = effects ? this.regrets(effects) : { gain: 0, wrong: 0, newlyWrong: 0 };
    return payoffs ? { ...outcome, gain: outcome.gain + this.payoff(...payoffs) } : outcome;
  }

  // Whom a rule treats is as good as random, so in these two loops arithmetic stands in for that branch.

  private payoff(untreated: Float64Array, treated: Float64Array): number {
    const { reached, scores, count } = this;
    const { weights } = this.level;
    let total = 0;
    for (let at = 0; at < count; at++) {
      const row = reached[at];
      const treats = +(scores[row] > 0);
      total += weights[row] * (treats * treated[row] + (1 - treats) * untreated[row]);
    }
    return total;
  }

  private regrets(effects: Float64Array): Outcome {
    const { reached, isFaultless, scores, count } = this;
    const { weights } = this.level;
    let lost = 0;
    let wrong = 0;
    let newlyWrong = 0;
    for (let at = 0; at < count; at++) {
      const row = reached[at];
      // Most rows are treated rightly, so this one branch is foreseen.
      if (scores[row] * effects[row] > 0) continue;
      const regret = (2 - 4 * +(scores[row] > 0)) * effects[row];
      const isWrong = +(regret > negligible);
      const weight = isWrong * weights[row];
      lost += weight * regret;
      wrong += weight;
      newlyWrong += weight * isFaultless[at];
      isFaultless[at] &= 1 - isWrong;
    }
    // Adding 0 stops the engine from keeping the totals on the heap all through the loop.
    return { gain: 0 - lost, wrong: wrong + 0, newlyWrong: newlyWrong + 0 };
  }

  /** The share of everyone who face this decision. */
  get facing(): number {
    const { eligible, weights } = this.level;
    if (!eligible) return 1;
    let total = 0;
    for (let at = 0; at < this.count; at++) total += weights[this.reached[at]] * eligible[this.reached[at]];
    return total;
  }

  /** Passes on the rows that follow from the rule just applied. */
  lead(next: LevelWalk): void {
    const { reached, isFaultless, scores, branches, count } = this;
    const { reached: following, isFaultless: staysFaultless } = next;
    let passed = 0;
    for (let at = 0; at < count; at++) {
      const parent = reached[at];
      const branch = 2 * parent + +(scores[parent] > 0);
      const end = branches[branch + 1];
      for (let row = branches[branch]; row < end; row++) {
        following[passed] = row;
        staysFaultless[passed++] = isFaultless[at];
      }
    }
    next.count = passed;
  }

  restart(): void {
    this.isFaultless.fill(1);
  }
}

export class Population {
  private readonly walks: readonly LevelWalk[];

  /** With `optimalValue`, a regime's value is that less its regret, which has far less noise than a mean outcome. */
  constructor(
    readonly levels: readonly Level[],
    readonly optimalValue?: number,
  ) {
    this.walks = levels.map((level, index) => new LevelWalk(level, levels.at(index + 1)));
  }

  score(rules: readonly Rule[]): Score {
    let [value, agreementOnAll] = [this.optimalValue ?? 0, 1];
    this.walks[0].restart();
    const agreement = this.walks.map((walk, index) => {
      if (index > 0) this.walks[index - 1].lead(walk);
      const { gain, wrong, newlyWrong } = walk.apply(rules[index]);
      value += gain;
      agreementOnAll -= newlyWrong;
      return wrong > 0 ? Math.max(0, 1 - wrong / walk.facing) : 1;
    });
    return { value, agreement, agreementOnAll: Math.max(0, agreementOnAll) };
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
