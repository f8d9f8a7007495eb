// A calculation as a reviewer would redo it: each step is worked from the figures that are printed above it.
import { parse, substituted, symbolsIn, valueOf, type Expression } from "./expression.ts";

export interface Step {
  readonly symbol: string;
  /** A noun phrase, such as "the variance of the estimate". */
  readonly meaning: string;
  /** With a `value`, the first of these that gives it is shown; if none does, the value is only stated. */
  readonly formulas?: readonly string[];
  readonly value?: number;
  /** It is shown even though the answer does not depend on it. */
  readonly isAside?: boolean;
}

export const given = (symbol: string, meaning: string, value: number | undefined): Step => ({ symbol, meaning, value });

export const step = (symbol: string, meaning: string, formulas: string | readonly string[], value?: number): Step => ({
  symbol,
  meaning,
  formulas: [formulas].flat(),
  value,
});

export const aside = (other: Step): Step => ({ ...other, isAside: true });

export interface WorkedStep {
  readonly symbol: string;
  readonly meaning: string;
  readonly formula?: Expression;
  readonly withNumbers?: Expression;
  /** As it is printed, and as later steps use it. */
  readonly value: number;
}

const rounded = (value: number): number => (Math.abs(value) >= 1e5 ? Math.round(value) : Number(value.toPrecision(5)));

const agree = (a: number, b: number): boolean => Math.abs(a - b) <= 1e-8 * Math.abs(b);

/** The steps that lead to `answer`, a symbol. */
export function worked(steps: readonly Step[], answer: string): WorkedStep[] {
  const [exact, printed] = [new Map<string, number>(), new Map<string, number>()];
  const all = steps.flatMap(({ symbol, meaning, formulas = [], value, isAside }) => {
    const exactly = (expression: Expression): number => valueOf(substituted(expression, exact));
    const formula = formulas.map(parse).find((each) => value === undefined || agree(exactly(each), value));
    const own = formula ? exactly(formula) : value;
    if (own === undefined) return [];
    const withNumbers = formula && substituted(formula, printed);
    const shown = rounded(withNumbers ? valueOf(withNumbers) : own);
    exact.set(symbol, own);
    printed.set(symbol, shown);
    const origin = formulas.length > 0 && !formula ? ", computed numerically" : "";
    return { symbol, meaning: meaning + origin, formula, withNumbers, value: shown, isAside };
  });
  const needed = new Set([answer]);
  for (const { symbol, formula, isAside } of all.toReversed()) {
    if (isAside) needed.add(symbol);
    if (formula && needed.has(symbol)) for (const name of symbolsIn(formula)) needed.add(name);
  }
  return all.filter(({ symbol }) => needed.has(symbol));
}
