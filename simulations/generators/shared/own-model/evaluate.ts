// Formulas, worked out over whole columns.
import type { Stream } from "../../../../src/random/stream.ts";
import { formatNumber } from "../../../../src/study/format.ts";
import type { Hypothesis } from "../../../../src/trial/stage.ts";
import type { Column, Distribution } from "./functions.ts";
import { complain, namesIn, type Expression, type Formula, type Model } from "./parse.ts";

export type Variables = Record<string, Column>;

/** Fills a column with the noise of one draw in a formula. Undefined puts each draw's mean in its place. */
export type Noise = ((into: Column, draw: Extract<Expression, { kind: "draw" }>) => void) | undefined;

const largest = 1e15;

/** It keeps its scratch columns, which are all of one length. */
class Evaluator {
  private readonly scratch: Column[] = [];
  private broken: Distribution | undefined;

  constructor(readonly rows: number) {}

  /** A formula's value, or a decision's chance, which is 0 for those who do not face it. */
  fill(into: Column, { name, line, expression, decision }: Formula, variables: Variables, noise: Noise): Column {
    this.broken = undefined;
    into.set(this.valueOf(expression, variables, noise, 0));
    const eligible = decision?.eligible === undefined ? undefined : variables[decision.eligible];
    const [least, most] = decision ? [0, 1] : [-largest, largest];
    for (let row = 0; row < into.length; row++) {
      if (eligible && eligible[row] !== 1) {
        if (eligible[row] !== 0)
          complain(line, `${decision?.eligible} must be 1 or 0, but for someone it is ${formatNumber(eligible[row])}.`);
        into[row] = 0;
      }
      if (into[row] >= least && into[row] <= most) continue;
      const inputs = [...new Set(namesIn(expression))]
        .slice(0, 4)
        .map((it) => `${it} = ${formatNumber(variables[it][row])}`);
      const who = inputs.length > 0 ? `for someone with ${inputs.join(", ")}` : "for someone";
      const value = Number.isFinite(into[row]) ? formatNumber(into[row]) : "not a finite number";
      const usage = (this.broken as Distribution | undefined)?.usage;
      const advice = decision
        ? "It must be from 0 to 1, as expit() makes it."
        : usage
          ? `Write ${usage}.`
          : "Look for a log or root of a negative, a division by 0, or a value past 10^15.";
      complain(line, `${who}, ${decision ? "the chance of " : ""}${name} is ${value}. ${advice}`);
    }
    return into;
  }

  /** It may overwrite the scratch columns from `slot` up. */
  private valueOf(expression: Expression, variables: Variables, noise: Noise, slot: number): Column {
    if (expression.kind === "variable") return variables[expression.name];
    const into = (this.scratch[slot] ??= new Float64Array(this.rows));
    if (expression.kind === "number") return into.fill(expression.value);
    const inputs = expression.inputs.map((input, index) => this.valueOf(input, variables, noise, slot + 1 + index));
    if (expression.kind === "operation") {
      expression.operation.apply(into, inputs);
      return into;
    }
    const { distribution } = expression;
    const [first, second = first] = inputs;
    noise?.(into, expression);
    for (let row = 0; row < into.length; row++) {
      if (!distribution.allows(first[row], second[row])) {
        into[row] = NaN;
        this.broken = distribution;
      } else
        into[row] = noise
          ? distribution.value(into[row], first[row], second[row])
          : distribution.mean(first[row], second[row]);
    }
    return into;
  }
}

/** Rows are worked out this many at a time, so that scratch columns stay small however many people there are. */
const chunk = 2048;

/** Calls `work` on each stretch of some columns, with an evaluator of its length. */
export function inChunks(
  rows: number,
  variables: Variables,
  work: (part: Variables, evaluator: Evaluator, from: number) => void,
  kept = new Map<number, Evaluator>(),
): void {
  for (let from = 0; from < rows; from += chunk) {
    const size = Math.min(chunk, rows - from);
    const evaluator = kept.get(size) ?? new Evaluator(size);
    kept.set(size, evaluator);
    const part =
      size === rows
        ? variables
        : Object.fromEntries(
            Object.entries(variables).map(([name, column]) => [name, column.subarray(from, from + size)]),
          );
    work(part, evaluator, from);
  }
}

/** Draws every variable, hidden ones too. With no effect, all that follows a treatment is as if nobody had been treated. */
export function peopleDrawer({ formulas }: Model): (stream: Stream, size: number, hypothesis: Hypothesis) => Variables {
  let variables: Variables = {};
  const evaluators = new Map<number, Evaluator>();
  return (stream, size, hypothesis) => {
    if (variables[formulas[0].name]?.length !== size) {
      variables = Object.fromEntries(formulas.map(({ name }) => [name, new Float64Array(size)]));
      evaluators.clear();
    }
    const noise: Noise = (into, { distribution }) => {
      if (distribution.noise === "normal") for (let row = 0; row < into.length; row++) into[row] = stream.normal();
      else for (let row = 0; row < into.length; row++) into[row] = stream.uniform();
    };
    const work = (part: Variables, evaluator: Evaluator): void => {
      const causes = { ...part };
      for (const formula of formulas) {
        const column = evaluator.fill(part[formula.name], formula, formula.decision ? part : causes, noise);
        if (!formula.decision) continue;
        for (let row = 0; row < column.length; row++) column[row] = Number(stream.chance(column[row]));
        if (hypothesis === "null") causes[formula.name] = new Float64Array(column.length);
      }
    };
    inChunks(size, variables, work, evaluators);
    return variables;
  };
}
