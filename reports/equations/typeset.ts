// An expression laid out as mathematics, in terms that MathML, LaTeX and Word all have.
import { parse, type Expression } from "./expression.ts";
import type { WorkedStep } from "./steps.ts";

export type Typeset =
  | { readonly kind: "number" | "letter" | "function" | "sign"; readonly text: string }
  /** A fraction, power and subscript have two parts, a root and brackets one. */
  | {
      readonly kind: "row" | "fraction" | "power" | "subscript" | "root" | "brackets" | "bars";
      readonly parts: readonly Typeset[];
    };

const sign = (text: string): Typeset => ({ kind: "sign", text });
const row = (...parts: Typeset[]): Typeset => ({ kind: "row", parts });

function numberOf(value: number): Typeset {
  if (value < 0) return row(sign("−"), numberOf(-value));
  const [digits, exponent] = String(value).split("e");
  const text: Typeset = { kind: "number", text: digits };
  return exponent ? row(text, sign("×"), { kind: "power", parts: [numberOf(10), numberOf(Number(exponent))] }) : text;
}

/** 1 for a sum or a negative, 2 for a product, 3 for a fraction or power, and 4 for what never needs brackets. */
function tightness(expression: Expression): number {
  if (expression.kind === "number") return expression.value < 0 || String(expression.value).includes("e") ? 1 : 4;
  return expression.kind === "operator" ? ({ "*": 2, "/": 3, "^": 3 }[expression.name] ?? 1) : 4;
}

const within = (expression: Expression, least: number): Typeset =>
  tightness(expression) < least ? { kind: "brackets", parts: [typeset(expression)] } : typeset(expression);

/** Letters stand side by side, and numbers have a sign between them. */
function typeset(expression: Expression): Typeset {
  if (expression.kind === "number") return numberOf(expression.value);
  const { name } = expression;
  if (expression.kind === "symbol") {
    const parts = name.split("_").map((text): Typeset => ({ kind: /\d/.test(text) ? "number" : "letter", text }));
    return parts.length > 1 ? { kind: "subscript", parts } : parts[0];
  }
  const { operands } = expression;
  const [left, right] = operands;
  if (name === "sqrt" || name === "abs") return { kind: name === "sqrt" ? "root" : "bars", parts: [typeset(left)] };
  if (expression.kind === "call") {
    const list = operands.flatMap((operand) => [sign(","), typeset(operand)]).slice(1);
    return row({ kind: "function", text: name }, { kind: "brackets", parts: [row(...list)] });
  }
  if (name === "/") return { kind: "fraction", parts: operands.map(typeset) };
  if (name === "^") return { kind: "power", parts: [within(left, 4), typeset(right)] };
  if (name === "*") {
    const isNegated = left.kind === "operator" && left.operands.length === 1;
    const times = startsWithLetter(right) || (tightness(right) === 1 && hasLetters(right)) ? [] : [sign("×")];
    return row(isNegated ? typeset(left) : within(left, 2), ...times, within(right, 2));
  }
  if (operands.length === 1) return row(sign("−"), within(left, 2));
  return row(typeset(left), sign(name === "-" ? "−" : "+"), within(right, 2));
}

const hasLetters = (expression: Expression): boolean =>
  expression.kind === "symbol" || ("operands" in expression && expression.operands.some(hasLetters));

const startsWithLetter = (expression: Expression): boolean =>
  expression.kind === "symbol" ||
  (expression.kind === "operator" && expression.name === "^" && startsWithLetter(expression.operands[0])) ||
  (expression.kind === "call" && expression.name === "sqrt" && hasLetters(expression));

/** `left` = the first line, and then = each of the others. */
export interface Equation {
  readonly left: Typeset;
  readonly lines: readonly Typeset[];
}

export const symbolOf = (name: string): Typeset => typeset(parse(name));

export const statement = ({ symbol, value }: WorkedStep): Typeset => row(symbolOf(symbol), sign("="), numberOf(value));

/** The formula, then the same with numbers in it, and its value. */
export function equationOf({ symbol, formula, withNumbers, value }: WorkedStep): Equation {
  const lines =
    formula && withNumbers
      ? [typeset(formula), row(typeset(withNumbers), sign("="), numberOf(value))]
      : [numberOf(value)];
  return { left: symbolOf(symbol), lines };
}

/** For a writer that has no alignment: each line with all that goes before it. */
export const linesOf = ({ left, lines }: Equation): Typeset[] => lines.map((line) => row(left, sign("="), line));
