// Arithmetic that is written once, as text such as "σ^2 * (1/n_0 + 1/n_1)", and then both typeset and evaluated.
import { fewerThan } from "../../calculators/shared/failures.ts";
import { noncentralTTail, normalCdf, tCdf } from "../../src/numerics/distributions.ts";

export type Expression =
  | { readonly kind: "number"; readonly value: number }
  | { readonly kind: "symbol"; readonly name: string }
  /** An operator's `name` is its sign, and "-" with one operand negates it. */
  | { readonly kind: "operator" | "call"; readonly name: string; readonly operands: readonly Expression[] };

const operations: Readonly<Record<string, (...operands: number[]) => number>> = {
  "+": (a, b) => a + b,
  "-": (a, b?: number) => (b === undefined ? -a : a - b),
  "*": (a, b) => a * b,
  "/": (a, b) => a / b,
  "^": (a, b) => a ** b,
  abs: Math.abs,
  sqrt: Math.sqrt,
  ln: Math.log,
  exp: Math.exp,
  Φ: normalCdf,
  T: (x, df, noncentrality?: number) =>
    noncentrality === undefined ? tCdf(x, df) : 1 - noncentralTTail(x, df, noncentrality),
  Bin: (most, trials, chance) => fewerThan(most + 1, trials, chance),
};

/** The text is our own, so a slip in it is a fault and not bad input. */
export function parse(text: string): Expression {
  const tokens: string[] = text.match(/[\d.]+|\p{L}+(?:_\w+)?|\S/gu) ?? [];
  const take = (...signs: string[]): string | undefined => (signs.includes(tokens[0]) ? tokens.shift() : undefined);
  const operator = (name: string, ...operands: Expression[]): Expression => ({ kind: "operator", name, operands });
  const chain = (next: () => Expression, ...signs: string[]): Expression => {
    let left = next();
    for (let sign = take(...signs); sign; sign = take(...signs)) left = operator(sign, left, next());
    return left;
  };
  const sum = (): Expression => chain(() => chain(factor, "*", "/"), "+", "-");
  function factor(): Expression {
    if (take("-")) return operator("-", factor());
    const base = atom();
    return take("^") ? operator("^", base, factor()) : base;
  }
  function inBrackets(): Expression[] {
    const operands = [sum()];
    while (take(",")) operands.push(sum());
    if (!take(")")) throw new Error(`A bracket is open in "${text}".`);
    return operands;
  }
  function atom(): Expression {
    if (take("(")) return inBrackets()[0];
    const name = tokens.shift() ?? "";
    if (/^\d/.test(name)) return { kind: "number", value: Number(name) };
    return take("(") ? { kind: "call", name, operands: inBrackets() } : { kind: "symbol", name };
  }
  const whole = sum();
  if (tokens.length > 0) throw new Error(`"${tokens[0]}" is out of place in "${text}".`);
  return whole;
}

export const symbolsIn = (expression: Expression): string[] =>
  expression.kind === "symbol"
    ? [expression.name]
    : "operands" in expression
      ? expression.operands.flatMap(symbolsIn)
      : [];

export function substituted(expression: Expression, values: ReadonlyMap<string, number>): Expression {
  if (expression.kind === "number") return expression;
  if (expression.kind === "symbol") return { kind: "number", value: values.get(expression.name) ?? NaN };
  return { ...expression, operands: expression.operands.map((operand) => substituted(operand, values)) };
}

export function valueOf(expression: Expression): number {
  if (expression.kind === "number") return expression.value;
  return expression.kind === "symbol" ? NaN : operations[expression.name](...expression.operands.map(valueOf));
}
