// A user's formulas as trees of allowed operations. mathjs only parses: nothing of its own is ever evaluated.
import { create, parseDependencies, type MathNode, type ParseFunction } from "mathjs/number";
import type {
  AssignmentNode,
  ConditionalNode,
  ConstantNode,
  FunctionNode,
  OperatorNode,
  ParenthesisNode,
  SymbolNode,
} from "mathjs/number";
import { modelLimits, modelLines } from "../../../../calculators/shared/own-model.ts";
import { InputError, refuse, show } from "../../../../src/study/errors.ts";
import { listed } from "../../../../src/study/format.ts";
import { ensured } from "../../../../src/study/validate.ts";
import { distributions, functions, ifelse, operators, type Distribution, type Operation } from "./functions.ts";

export type Expression =
  | { readonly kind: "number"; readonly value: number }
  | { readonly kind: "variable"; readonly name: string }
  | {
      readonly kind: "operation";
      readonly name: string;
      readonly operation: Operation;
      readonly inputs: readonly Expression[];
    }
  | { readonly kind: "draw"; readonly distribution: Distribution; readonly inputs: readonly Expression[] };

export interface Formula {
  readonly name: string;
  /** From 1. */
  readonly line: number;
  /** For a decision, the chance of treatment. */
  readonly expression: Expression;
  readonly decision?: { readonly eligible?: string };
}

export interface Model {
  /** In time order. The last is the outcome. Names that are given a plain number are written into the others. */
  readonly formulas: readonly Formula[];
}

export const outcomeName = "y";

export const isHidden = (name: string): boolean => name.startsWith("_");

export const complain = (line: number, complaint: string): never =>
  refuse("model", `Line ${line} of \`model\`: ${complaint}`);

export function partsOf(expression: Expression): Expression[] {
  return [expression, ...("inputs" in expression ? expression.inputs.flatMap(partsOf) : [])];
}

export const namesIn = (expression: Expression): string[] =>
  partsOf(expression).flatMap((it) => (it.kind === "variable" ? it.name : []));

let parser: ParseFunction | undefined;

function syntaxOf(text: string, line: number): MathNode {
  let depth = 0;
  for (const character of text) {
    depth += Number("([{".includes(character)) - Number(")]}".includes(character));
    if (depth > modelLimits.depth) complain(line, `brackets may be at most ${modelLimits.depth} deep.`);
  }
  try {
    return (parser ??= create({ parseDependencies }).parse)(text);
  } catch (error) {
    const { char = 1 } = error as { char?: number };
    if (depth !== 0) complain(line, `a bracket is ${depth > 0 ? "never closed" : "closed but never opened"}.`);
    return complain(
      line,
      char > text.trimEnd().length
        ? "the formula ends too soon."
        : `it cannot be read at character ${char}, ${show(text.slice(char - 1, char + 14))}. Write it like x = 0.5 * age + normal(0, 1).`,
    );
  }
}

const callable = [...distributions.keys(), ...functions.keys()];

const comparisons = ["<", "<=", ">", ">=", "==", "!="];

/** The formula without the `not` that it starts with, if it does. */
function withoutLeadingNot(node: MathNode): MathNode | undefined {
  if (node.type !== "OperatorNode") return undefined;
  const { fn, args } = node as OperatorNode;
  if (fn === "not") return args[0];
  const left = args.length === 2 ? withoutLeadingNot(args[0]) : undefined;
  return left && node.map((child, path) => (path === "args[0]" ? left : child));
}

/** mathjs takes "0.3 + 10%" as a tenth more than 0.3. Here a percentage is always a plain share. */
function withPlainPercentages(text: string, line: number): string {
  const plain = text.replace(/(?<![\w.])(\d+\.?\d*|\.\d+) *%(?! *(?!and\b|or\b)[\w.(])/g, "$1e-2");
  return plain.includes("%") ? complain(line, "% may only follow a number, as in 10%.") : plain;
}

class LineReader {
  constructor(
    private readonly line: number,
    private readonly known: ReadonlyMap<string, Expression>,
  ) {}

  read(node: MathNode): Expression {
    switch (node.type) {
      case "ConstantNode": {
        const value: unknown = (node as ConstantNode).value;
        if (typeof value === "boolean" || Number.isFinite(value)) return { kind: "number", value: Number(value) };
        break;
      }
      case "ParenthesisNode":
        return this.read((node as ParenthesisNode).content);
      case "SymbolNode":
        return this.known.get((node as SymbolNode).name) ?? this.unknown((node as SymbolNode).name);
      case "ConditionalNode": {
        const { condition, trueExpr, falseExpr } = node as ConditionalNode;
        return this.operation("ifelse", ifelse, [condition, trueExpr, falseExpr]);
      }
      case "OperatorNode": {
        const { fn, op, args, implicit } = node as OperatorNode;
        if (implicit)
          complain(this.line, "an operator is missing between two terms. Write a product with *, as in 2 * x.");
        const operation =
          operators.get(fn) ??
          complain(
            this.line,
            `${show(op)} is not allowed. The operators are + - * / ^ < <= > >= == != and, or and not.`,
          );
        // mathjs binds `not` tightly. Everyone else reads "not x > 0" as "not (x > 0)".
        const denied = comparisons.includes(op) ? withoutLeadingNot(node) : undefined;
        return denied
          ? this.operation("not", ensured(operators.get("not")), [denied])
          : this.operation(fn, operation, args);
      }
      case "FunctionNode":
        return this.call(node as FunctionNode);
      case "RelationalNode":
        complain(this.line, "compare two things at a time, as in 0 < x and x < 1.");
    }
    return complain(
      this.line,
      "a formula may hold only numbers, earlier names, arithmetic and the listed functions, after one = sign.",
    );
  }

  private unknown(name: string): never {
    if (callable.includes(name))
      complain(this.line, `${name} needs brackets, as in ${distributions.get(name)?.usage ?? `${name}(x)`}.`);
    return complain(
      this.line,
      `${show(name)} is not defined above it. The names available are ${listed([...this.known.keys()].reverse())}.`,
    );
  }

  private call({ fn, args }: FunctionNode): Expression {
    const name = fn.type === "SymbolNode" ? fn.name : "";
    const distribution = distributions.get(name);
    if (distribution) {
      if (args.length !== distribution.parameters) complain(this.line, `write ${distribution.usage}.`);
      return { kind: "draw", distribution, inputs: args.map((it) => this.read(it)) };
    }
    if (name === "treatment") complain(this.line, "a decision needs a line to itself, such as a1 = treatment(0.5).");
    if (this.known.has(name)) complain(this.line, `write a product with *, as in ${name} * (1 + x).`);
    const operation =
      functions.get(name) ??
      complain(this.line, `${show(name)} is not a function. The functions are ${listed(["treatment", ...callable])}.`);
    return this.operation(name, operation, args);
  }

  /** Arithmetic on plain numbers is done at once. */
  private operation(name: string, operation: Operation, args: readonly MathNode[]): Expression {
    const { least, most } = operation;
    if (args.length < least || args.length > most)
      complain(
        this.line,
        `${name} takes ${least === most ? least : `${least} to ${most}`} in its brackets, not ${args.length}.`,
      );
    const inputs = args.map((it) => this.read(it));
    if (!inputs.every((it) => it.kind === "number")) return { kind: "operation", name, operation, inputs };
    const result = new Float64Array(1);
    operation.apply(
      result,
      inputs.map(({ value }) => Float64Array.of(value)),
    );
    return Number.isFinite(result[0])
      ? { kind: "number", value: result[0] }
      : complain(this.line, `part of it comes to ${result[0]}.`);
  }
}

function readDecision({ args }: FunctionNode, name: string, line: number, reader: LineReader): Formula {
  const [expression = { kind: "number", value: 0.5 }, eligible] = args.map((it): Expression | undefined =>
    reader.read(it),
  );
  if (args.length > 2 || (eligible && (eligible.kind !== "variable" || isHidden(eligible.name))))
    complain(
      line,
      "write treatment(chance), or treatment(chance, name), where an observed name is 1 for those who face the decision and else 0.",
    );
  if (expression.kind === "number" && !(expression.value > 0 && expression.value < 1))
    complain(line, `the chance of treatment is ${expression.value}, but must be above 0 and below 1.`);
  if (isHidden(name) || name === outcomeName) complain(line, `a treatment cannot be called ${show(name)}. Try a1.`);
  return { name, line, expression, decision: { eligible: eligible?.kind === "variable" ? eligible.name : undefined } };
}

function readLine(text: string, line: number, known: ReadonlyMap<string, Expression>): Formula {
  const node = syntaxOf(withPlainPercentages(text, line), line);
  const { object, index, value } = node as AssignmentNode;
  if (node.type !== "AssignmentNode" || index || object.type !== "SymbolNode")
    complain(line, "it must be one name, an = sign and a formula, such as x = normal(0, 1).");
  const { name } = object;
  const isTaken = [...known.keys(), "id", "intercept", "all", "value", "treatment", ...callable].some(
    (it) => it.toLowerCase() === name.toLowerCase(),
  );
  if (isTaken || name in {}) complain(line, `the name ${show(name)} is taken. Choose another.`);
  if (!/^_?[a-z]\w{0,29}$/i.test(name))
    complain(
      line,
      `the name ${show(name)} must be up to 30 plain letters, digits and underscores, and start with a letter.`,
    );
  const reader = new LineReader(line, known);
  const isDecision = value.type === "FunctionNode" && (value as FunctionNode).fn.name === "treatment";
  return isDecision
    ? readDecision(value as FunctionNode, name, line, reader)
    : { name, line, expression: reader.read(value) };
}

export function parseModel(source: unknown): Model {
  const known = new Map<string, Expression>([["pi", { kind: "number", value: Math.PI }]]);
  const formulas: Formula[] = [];
  modelLines(source).forEach((written, index) => {
    // Text pasted from a document may have typographic signs and spaces.
    const text = written.replace(/#.*/s, "").replace(/[−–]/g, "-").replace(/[×·]/g, "*").replace(/\s/g, " ");
    if (text.trim() === "") return;
    if (known.has(outcomeName)) complain(index + 1, `nothing may follow the outcome, ${outcomeName}.`);
    const formula = readLine(text, index + 1, known);
    const isConstant = formula.expression.kind === "number" && !formula.decision && formula.name !== outcomeName;
    known.set(formula.name, isConstant ? formula.expression : { kind: "variable", name: formula.name });
    if (!isConstant) formulas.push(formula);
  });
  const stages = formulas.filter(({ decision }) => decision).length;
  const complaints = [
    (stages < 1 || stages > modelLimits.stages) &&
      `has ${stages} decisions, but needs 1 to ${modelLimits.stages}, each a line such as a1 = treatment(0.5)`,
    !known.has(outcomeName) && `must end with the outcome, in a line that starts ${outcomeName} =`,
    formulas.length > modelLimits.formulas &&
      `has ${formulas.length} variables, and the limit is ${modelLimits.formulas}`,
  ].filter(Boolean);
  if (complaints.length > 0)
    throw new InputError(complaints.map((it) => ({ key: "model", message: `\`model\` ${it}.` })));
  return { formulas };
}
