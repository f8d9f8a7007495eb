// --vary, --uncertainty and --learning-curve, as the library's options.
import { Option, type Command } from "commander";
import type { ReportOptions } from "../reports/report/report.ts";
import type { AssuranceOptions } from "../simulations/plan.ts";
import { typedValues, type GridValue, type Vary } from "../simulations/planning/grid.ts";
import { refuse, show } from "../src/study/errors.ts";
import { parseJson } from "../src/study/json.ts";
import { readNumber } from "../src/study/number-text.ts";
import { numberFlag } from "./flags.ts";

export interface GridFlags {
  readonly vary?: readonly string[];
  readonly by?: "formula" | "simulation";
  readonly fixedSize?: boolean;
}

const repeated = (flags: string, description: string): Option =>
  new Option(flags, description).argParser((text: string, earlier: string[] = []) => [...earlier, text]);

export const byFlag = (): Option =>
  new Option("--by <way>", '"formula" or "simulation" (default: the formula, if there is one)');

export const withGridFlags = (command: Command): Command =>
  command
    .addOption(
      repeated("--vary <key=values>", "an input and its values, as icc=0.01,0.05 or clusters=20:60:10; once or twice"),
    )
    .option("--fixed-size", "solve the study once, and find that trial's power in every cell");

export const uncertaintyFlag = (): Option =>
  repeated(
    "--uncertainty <key=range>",
    "an input with its 95% interval, as icc=0.01:0.1, or its mean and SD, as icc=0.05+-0.02; up to three",
  );

export interface CurveFlags {
  readonly learningCurve?: string;
  readonly curveReplicates?: number;
  readonly curveAnalysis?: readonly string[];
}

export const withCurveFlags = (command: Command): Command =>
  command
    .option("--learning-curve <sizes>", "add how good a regime is learned at these sizes, as 100,200,400")
    .addOption(numberFlag("--curve-replicates <number>", "its trials at each size (default: 200)"))
    .addOption(repeated("--curve-analysis <label>", "an analysis for it to show; once for each (default: all)"));

export function learningCurveOf(flags: CurveFlags): ReportOptions["learningCurve"] {
  const { learningCurve, curveReplicates: replicates, curveAnalysis: analyses } = flags;
  if (learningCurve !== undefined)
    return { sizes: typedValues(learningCurve, valueIn) as number[], replicates, analyses };
  if (replicates !== undefined || analyses !== undefined)
    refuse("learningCurve", "--curve-replicates and --curve-analysis apply only with --learning-curve.");
  return undefined;
}

function byKey<Value>(
  flag: string,
  texts: readonly string[],
  example: string,
  read: (text: string) => Value,
): Record<string, Value> {
  const entries = texts.map((text) => {
    const [, key, value] =
      /^\s*([^=\s]+)\s*=(.*)$/s.exec(text) ?? refuse(flag, `--${flag} is ${show(text)}, but must be like ${example}.`);
    return [key, read(value.trim())] as const;
  });
  const twice = entries.find(([key], at) => entries.findIndex(([other]) => other === key) < at);
  return twice ? refuse(flag, `--${flag} names ${show(twice[0])} twice. Keep one.`) : Object.fromEntries(entries);
}

const valueIn = (text: string): GridValue => text === "true" || (text !== "false" && (readNumber(text) ?? text));

export const varyOf = ({ vary }: GridFlags): Vary | undefined =>
  vary &&
  (byKey("vary", vary, "icc=0.01,0.05", (text) =>
    text.startsWith("[") ? parseJson(text, "--vary") : typedValues(text, valueIn),
  ) as Vary);

export function uncertaintyOf(texts: readonly string[] | undefined): AssuranceOptions["uncertainty"] | undefined {
  return (
    texts &&
    byKey("uncertainty", texts, "icc=0.01:0.1", (text) => {
      const numbers = text.split(/:|\+-|±/).map((part) => valueIn(part.trim()));
      const [first, second] = numbers;
      if (numbers.length !== 2 || typeof first !== "number" || typeof second !== "number") {
        refuse("uncertainty", `--uncertainty has the range ${show(text)}, but needs one like 0.01:0.1 or 0.05+-0.02.`);
      }
      return text.includes(":") ? { lower: first, upper: second } : { mean: first, sd: second };
    })
  );
}
