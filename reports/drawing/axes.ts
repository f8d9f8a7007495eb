import { formatNumber } from "../../src/study/format.ts";
import { label, line, textWidth, type Attributes, type Shape } from "./svg.ts";

export interface Axis {
  readonly label: string;
  readonly range: readonly [number, number];
  readonly format?: (value: number) => string;
  readonly isWhole?: boolean;
}

/** About `count` round values within a range. */
export function ticksOf([low, high]: readonly [number, number], count: number, isWhole = false): number[] {
  const rough = (high - low) / Math.max(1, count);
  const decade = 10 ** Math.floor(Math.log10(rough));
  const step = Math.max(
    isWhole ? 1 : 0,
    decade * ([1, 2, 5].find((multiple) => multiple * decade >= rough * 0.999) ?? 10),
  );
  const first = Math.ceil(low / step - 1e-9);
  const length = Math.floor(high / step + 1e-9) - first + 1;
  return Array.from({ length }, (_, index) => Number(((first + index) * step).toPrecision(12)));
}

/** The span of some values, widened if they are all one. */
export function rangeOf(values: readonly number[]): [number, number] {
  if (values.length === 0) return [0, 1];
  const [low, high] = [Math.min(...values), Math.max(...values)];
  const margin = high > low ? 0 : Math.abs(low) / 10 || 1;
  return [low - margin, high + margin];
}

export const percent = (share: number): string => `${formatNumber(100 * share)}%`;

export interface Frame {
  readonly x: (value: number) => number;
  readonly y: (value: number) => number;
  readonly left: number;
  readonly right: number;
  readonly top: number;
  readonly bottom: number;
  readonly shapes: readonly Shape[];
}

/** Labelled axes and grid lines that fill the height from `from` down to `to`. */
export function frame(xAxis: Axis, yAxis: Axis, width: number, from: number, to: number): Frame {
  const textOf = (axis: Axis, value: number): string => axis.format?.(value) ?? formatNumber(value, 6);
  const yTicks = ticksOf(yAxis.range, 5, yAxis.isWhole);
  const left = 8 + Math.max(...yTicks.map((tick) => textWidth(textOf(yAxis, tick)) + 6));
  const tickWidth = Math.max(...ticksOf(xAxis.range, 5).map((tick) => textWidth(textOf(xAxis, tick))));
  const [right, top, bottom] = [width - 4 - tickWidth / 2, from + 28, to - 44];
  const scale =
    ([low, high]: Axis["range"], start: number, end: number) =>
    (value: number): number =>
      start + ((value - low) / (high - low)) * (end - start);
  const [x, y] = [scale(xAxis.range, left, right), scale(yAxis.range, bottom, top)];
  const xTicks = ticksOf(xAxis.range, Math.min(10, (right - left) / (tickWidth + 18)), xAxis.isWhole);

  const shapes = [
    label(0, from + 8, yAxis.label, { fill: "muted" }),
    ...yTicks.flatMap((tick) => [
      line(left, y(tick), right, y(tick)),
      label(left - 8, y(tick), textOf(yAxis, tick), { fill: "muted", "text-anchor": "end" }),
    ]),
    line(left, bottom, right, bottom, { stroke: "muted" }),
    ...xTicks.flatMap((tick) => [
      line(x(tick), bottom, x(tick), bottom + 4, { stroke: "muted" }),
      label(x(tick), bottom + 15, textOf(xAxis, tick), { fill: "muted", "text-anchor": "middle" }),
    ]),
    label((left + right) / 2, bottom + 35, xAxis.label, { fill: "muted", "text-anchor": "middle" }),
  ];
  return { x, y, left, right, top, bottom, shapes };
}

/** Keys in rows across the top of a drawing, each a short line in its series' style. */
export function legend(
  keys: readonly { label: string; style: Attributes }[],
  width: number,
): { shapes: Shape[]; height: number } {
  let [x, y] = [0, 9];
  const shapes = keys.flatMap((key) => {
    const length = 26 + textWidth(key.label);
    if (x > 0 && x + length > width) [x, y] = [0, y + 20];
    const drawn = [line(x, y, x + 20, y, key.style), label(x + 26, y, key.label)];
    x += length + 18;
    return drawn;
  });
  return { shapes, height: keys.length > 0 ? y + 17 : 0 };
}
