// A generating model, written once for one person, which gives both trials and the test population.
import { expits, filled } from "../../../../src/numerics/columns/arithmetic.ts";
import { Stream } from "../../../../src/random/stream.ts";
import type { Table } from "../../../../src/table/table.ts";
import type { Hypothesis } from "../../../../src/trial/stage.ts";
import { Population, type Level } from "./population.ts";
import type { Scenario, ScenarioContext } from "./scenario.ts";

export type People<Name extends string> = Readonly<Record<Name, Float64Array>>;

export interface Decision<Name extends string> {
  readonly treatment: Name;
  /** Fills in what is learnt before the decision. It returns false for someone whose story ends first. */
  observe(people: People<Name>, row: number, stream: Stream, hypothesis: Hypothesis): unknown;
  /** The column that is 1 for those who face it, if not all do. The others need `logOdds` of −∞ and an `effect` of 0. */
  readonly eligible?: Name;
  /** Of treatment. The default is 0. */
  logOdds?(people: People<Name>, row: number): number;
  /** Half the true effect of treatment, when later choices are the best. */
  effect?(people: People<Name>, row: number): number;
}

export interface Mechanism<Name extends string> {
  /** In time order. */
  readonly columns: readonly Name[];
  /** The code of the untreated arm. The default is −1, and the treated arm is 1. */
  readonly untreated?: 0 | -1;
  readonly decisions: readonly Decision<Name>[];
  /** Fills in the outcome of someone who has had every treatment. */
  finish(people: People<Name>, row: number, stream: Stream, hypothesis: Hypothesis): void;
}

export const blankPeople = <Name extends string>(columns: readonly Name[], size: number): People<Name> =>
  Object.fromEntries(columns.map((name) => [name, new Float64Array(size).fill(NaN)])) as People<Name>;

function observeAll<Name extends string>(
  decision: Decision<Name>,
  people: People<Name>,
  isActive: Uint8Array,
  stream: Stream,
  hypothesis: Hypothesis,
): void {
  for (let row = 0; row < isActive.length; row++) {
    if (isActive[row] === 1 && decision.observe(people, row, stream, hypothesis) === false) isActive[row] = 0;
  }
}

function findChances<Name extends string>(
  decision: Decision<Name>,
  people: People<Name>,
  into: Float64Array,
): Float64Array {
  if (!decision.logOdds) return filled(into, 0.5);
  for (let row = 0; row < into.length; row++) into[row] = decision.logOdds(people, row);
  return expits(into, into);
}

/** Replaces each chance of treatment by the code of an arm that is drawn with it. */
function treatAll(column: Float64Array, isActive: Uint8Array, stream: Stream, untreated: number): void {
  // A look-up, since a branch on a coin flip is mispredicted half of the time.
  const codes = Float64Array.of(untreated, 1);
  for (let row = 0; row < column.length; row++)
    column[row] = isActive[row] === 1 ? codes[+stream.chance(column[row])] : NaN;
}

function finishAll<Name extends string>(
  mechanism: Mechanism<Name>,
  people: People<Name>,
  isActive: Uint8Array,
  stream: Stream,
  hypothesis: Hypothesis,
): void {
  for (let row = 0; row < isActive.length; row++)
    if (isActive[row] === 1) mechanism.finish(people, row, stream, hypothesis);
}

/** Draws trials into columns that are kept for as long as the size stays the same. */
export function trialDrawer<Name extends string>(mechanism: Mechanism<Name>): Scenario["draw"] {
  const { columns, decisions, untreated = -1 } = mechanism;
  let people = blankPeople(columns, 0);
  let isActive = new Uint8Array(0);
  let table: Table = { columns: { id: [] } };
  return (stream, size, hypothesis) => {
    if (table.columns.id.length !== size) {
      people = blankPeople(columns, size);
      table = { columns: { id: new Float64Array(size).map((_, row) => row + 1), ...people } };
    } else for (const name of columns) filled(people[name], NaN);
    // One short loop for each step, which the engine compiles far better than one long loop over people.
    if (isActive.length !== size) isActive = new Uint8Array(size);
    isActive.fill(1);
    for (const decision of decisions) {
      observeAll(decision, people, isActive, stream, hypothesis);
      treatAll(findChances(decision, people, people[decision.treatment]), isActive, stream, untreated);
    }
    finishAll(mechanism, people, isActive, stream, hypothesis);
    return table;
  };
}

/** Either the optimal value, where the decisions know their effects, or the outcome of someone whose story has ended. */
export type Truth<Name extends string> =
  { readonly optimalValue: number } | { payoff(people: People<Name>, row: number): number };

/** Draws a test population, and plays out both arms of every decision. */
export function playOut<Name extends string>(
  mechanism: Mechanism<Name>,
  truth: Truth<Name>,
  { seed, testSize }: ScenarioContext,
): Population {
  const { columns, decisions, untreated = -1 } = mechanism;
  const stream = new Stream(seed, 0, "t");
  const levels: Level[] = [];
  let people = blankPeople(columns, testSize);
  let count = testSize;
  let links: Pick<Level, "parents" | "arms"> = {};
  for (let row = 0; row < count; row++) decisions[0].observe(people, row, stream, "effect");

  decisions.forEach((decision, index) => {
    const known = columns.slice(0, columns.indexOf(decision.treatment));
    const next = decisions.at(index + 1);
    const payoffs = "payoff" in truth ? ([new Float64Array(count), new Float64Array(count)] as const) : undefined;
    levels.push({
      people: { columns: Object.fromEntries(known.map((name) => [name, people[name].subarray(0, count)])) },
      weights: new Float64Array(count).fill(1 / testSize),
      ...links,
      effects: decision.effect && new Float64Array(count).map((_, row) => decision.effect?.(people, row) ?? 0),
      chances: decision.logOdds && findChances(decision, people, new Float64Array(count)),
      eligible: decision.eligible && people[decision.eligible],
      payoffs,
    });
    if (!next && !payoffs) return;

    const room = next ? 2 * count : 1;
    const [children, parents, arms] = [blankPeople(columns, room), new Int32Array(room), new Uint8Array(room)];
    const [from, to] = [people, children].map((group) => known.map((name) => group[name]));
    let kept = 0;
    for (let row = 0; row < count; row++) {
      for (let arm = 0; arm < 2; arm++) {
        for (let column = 0; column < from.length; column++) to[column][kept] = from[column][row];
        children[decision.treatment][kept] = arm === 1 ? 1 : untreated;
        if (!next) mechanism.finish(children, kept, stream, "effect");
        if (next && next.observe(children, kept, stream, "effect") !== false) {
          parents[kept] = row;
          arms[kept++] = arm;
        } else if (payoffs && "payoff" in truth) payoffs[arm][row] = truth.payoff(children, kept);
      }
    }
    [people, count, links] = [children, kept, { parents: parents.subarray(0, kept), arms }];
  });
  return new Population(levels, "optimalValue" in truth ? truth.optimalValue : undefined);
}
