// What the two tests of an optimal regime's value report.
import { formatInput, formatNumber, formatShare } from "../../../study/format.ts";
import type { Estimate } from "../../../study/results.ts";
import { directionOf } from "../stage-keys.ts";
import { levelOf, type ValueTestOptions } from "./value-test-keys.ts";

/** A value and its lower bound, both with more as better, back on the outcome's own scale. */
export function boundedValue(value: number, se: number, bound: number, options: ValueTestOptions): Estimate {
  return directionOf(options) === 1
    ? { estimate: value, se, lower: bound, scale: "value" }
    : { estimate: -value, se, upper: -bound, scale: "value" };
}

/** Whether a one-sided bound shows the regime to be better than a standard. */
export const beats = ({ lower = -Infinity, upper = Infinity }: Estimate, standard: number): boolean =>
  lower >= standard || upper <= standard;

export function testInWords(value: Estimate, options: ValueTestOptions): string {
  const bound = `${value.lower === undefined ? "at most" : "at least"} ${formatNumber(value.lower ?? value.upper ?? 0, 4)}`;
  const result = beats(value, options.standardCareMean) ? "shows" : "does not show";
  return `With ${formatShare(1 - levelOf(options))} confidence the regime's mean outcome is ${bound}. That ${result} it to be better than standard care (${formatInput(options.standardCareMean)}).`;
}
