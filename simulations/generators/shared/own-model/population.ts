// The best regime of a user's model, by backward induction over a tree of simulated futures.
import { normalQuantile } from "../../../../src/numerics/distributions.ts";
import { Stream } from "../../../../src/random/stream.ts";
import { Population, type Level } from "../regime/population.ts";
import type { ScenarioContext } from "../regime/scenario.ts";
import { inChunks, type Noise, type Variables } from "./evaluate.ts";
import { isHidden, outcomeName, type Expression, type Formula, type Model } from "./parse.ts";

/** Futures of the last decision, where the mean outcome has no closed form. */
const lastFutures = 48;
/** Sets of stratified noise are used again after this many numbers. */
const poolSize = 65_536;

/**
 * A person's futures have one number from each equal slice of every draw's distribution (a Latin hypercube), and both
 * arms share them. So a few futures give a steady difference between the arms.
 */
class StratifiedNoise {
  private readonly pools = new Map<Expression, Float64Array>();
  private readonly sets: number;

  constructor(
    private readonly stream: Stream,
    private readonly futures: number,
  ) {
    this.sets = Math.ceil(poolSize / futures);
  }

  /** `place` gives each row's person × futures + future. */
  at(place: (row: number) => number): Noise {
    return (into, draw) => {
      const pool = this.pools.get(draw) ?? this.pool(draw.distribution.noise === "normal");
      this.pools.set(draw, pool);
      for (let row = 0; row < into.length; row++) into[row] = pool[place(row) % pool.length];
    };
  }

  private pool(isNormal: boolean): Float64Array {
    const { stream, futures, sets } = this;
    const pool = new Float64Array(sets * futures);
    for (let set = 0; set < sets; set++) {
      const values = pool.subarray(set * futures, (set + 1) * futures);
      // Mirrored slices give symmetric noise a mean of exactly 0.
      for (let slice = 0; 2 * slice < futures; slice++) {
        const uniform = (slice + stream.uniform()) / futures;
        values[slice] = isNormal ? normalQuantile(uniform) : uniform;
        values[futures - 1 - slice] = isNormal ? -values[slice] : 1 - uniform;
      }
      stream.shuffle(values);
    }
    return pool;
  }
}

/** Whether the outcome's mean follows from putting each draw's mean in its place. */
function isLinearInNoise(formulas: readonly Formula[]): boolean {
  const degrees = new Map<string, number>();
  /** 0 if fixed, 1 if linear in the draws, and 2 otherwise. */
  const degreeOf = (expression: Expression): number => {
    if (expression.kind === "number") return 0;
    if (expression.kind === "variable") return degrees.get(expression.name) ?? 0;
    const inputs = expression.inputs.map(degreeOf);
    const highest = Math.max(...inputs);
    if (expression.kind === "draw")
      return inputs.every((degree, at) => degree <= Number(expression.distribution.linearIn.includes(at))) ? 1 : 2;
    if (["add", "subtract", "unaryMinus", "unaryPlus"].includes(expression.name)) return highest;
    if (expression.name === "multiply") return Math.min(2, inputs[0] + inputs[1]);
    if ((expression.name === "divide" && inputs[1] === 0) || (expression.name === "ifelse" && inputs[0] === 0))
      return highest;
    return highest === 0 ? 0 : 2;
  };
  for (const { name, expression } of formulas) degrees.set(name, degreeOf(expression));
  return (degrees.get(outcomeName) ?? 0) < 2;
}

/** What an outcome is worth, where it is not the mean that counts. More is better. */
type Utility = (outcome: number) => number;

/** The mean outcome of each row under each arm of the last decision. */
function lastValues(
  people: Variables,
  rows: number,
  last: Formula,
  rest: readonly Formula[],
  stream: Stream,
  utility?: Utility,
): Float64Array[] {
  const futures = !utility && isLinearInNoise(rest) ? 1 : lastFutures;
  const strata = new StratifiedNoise(stream, futures);
  const values = [new Float64Array(rows), new Float64Array(rows)];
  inChunks(rows, people, (part, evaluator, from) => {
    const own = { ...part };
    for (const { name } of [last, ...rest]) own[name] = new Float64Array(evaluator.rows);
    values.forEach((means, arm) => {
      const { eligible } = last.decision ?? {};
      if (arm === 1 && eligible) own[last.name].set(part[eligible]);
      else own[last.name].fill(arm);
      for (let future = 0; future < futures; future++) {
        const noise = futures > 1 ? strata.at((row) => (from + row) * futures + future) : undefined;
        for (const formula of rest) evaluator.fill(own[formula.name], formula, own, noise);
        const y = own[outcomeName];
        for (let row = 0; row < y.length; row++) means[from + row] += (utility ? utility(y[row]) : y[row]) / futures;
      }
    });
  });
  return values;
}

const even = (count: number): number => 2 * Math.ceil(count / 2);

/** Values are times `direction`, so that more is better, or else are those of `utility`. */
export function populationOf(
  { formulas }: Model,
  { seed, testSize }: ScenarioContext,
  direction: 1 | -1,
  utility?: Utility,
): Population {
  const stream = new Stream(seed, 0, "t");
  const decisions = formulas.filter(({ decision }) => decision);
  const branching = even(testSize ** (decisions.length === 2 ? 0.3 : 0.2));
  const roots = even(testSize / branching ** (decisions.length - 1));
  const levels: Level[] = [];
  let people: Variables = {};
  let rows = 1;

  decisions.forEach((decision, index) => {
    const earlier = index > 0 ? decisions[index - 1] : undefined;
    const [futures, fan] = earlier ? [branching, 2 * branching] : [roots, roots];
    rows *= fan;
    const parents = new Int32Array(rows).map((_, row) => Math.floor(row / fan));
    const arms = new Uint8Array(rows).map((_, row) => Number(row % fan >= futures));
    const column = (read: (row: number) => number): Float64Array => new Float64Array(rows).map((_, row) => read(row));
    people = Object.fromEntries(
      Object.entries(people).map(([name, values]) => [name, column((row) => values[parents[row]])]),
    );
    const eligible = earlier?.decision?.eligible;
    if (earlier) people[earlier.name] = column((row) => arms[row] * (eligible ? people[eligible][row] : 1));
    const block = formulas.slice(earlier ? formulas.indexOf(earlier) + 1 : 0, formulas.indexOf(decision) + 1);
    for (const { name } of block) people[name] = new Float64Array(rows);
    const strata = new StratifiedNoise(stream, futures);
    inChunks(rows, people, (part, evaluator, from) => {
      const noise = strata.at((row) => parents[from + row] * futures + ((from + row) % futures));
      for (const formula of block) evaluator.fill(part[formula.name], formula, part, noise);
    });
    const { [decision.name]: chances, ...known } = people;
    people = known;
    levels.push({
      people: { columns: Object.fromEntries(Object.entries(known).filter(([name]) => !isHidden(name))) },
      weights: new Float64Array(rows).fill(1 / roots / branching ** index),
      chances,
      eligible: decision.decision?.eligible ? known[decision.decision.eligible] : undefined,
      ...(earlier && { parents, arms }),
    });
  });

  const last = decisions[decisions.length - 1];
  let values = lastValues(people, rows, last, formulas.slice(formulas.indexOf(last) + 1), stream, utility).map(
    (means) => means.map((mean) => (utility ? mean : direction * mean)),
  );
  for (let index = levels.length - 1; ; index--) {
    const [untreated, treated] = values;
    const { parents, arms } = levels[index];
    levels[index] = { ...levels[index], effects: treated.map((value, row) => (value - untreated[row]) / 2) };
    const best = treated.map((value, row) => Math.max(value, untreated[row]));
    if (!parents || !arms) return new Population(levels, best.reduce((total, value) => total + value, 0) / roots);
    values = [0, 1].map(() => new Float64Array(levels[index - 1].weights.length));
    best.forEach((value, row) => (values[arms[row]][parents[row]] += value / branching));
  }
}
