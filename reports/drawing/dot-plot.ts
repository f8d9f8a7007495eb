// Rates with their Monte Carlo intervals: a band for each row, and a panel for each kind of rate.
import { formatChance } from "../../src/study/format.ts";
import { percent, ticksOf } from "./axes.ts";
import { box, label, line, shape, textWidth, type Drawing, type Shape } from "./svg.ts";

export interface Dot {
  readonly value?: number;
  readonly mcse?: number;
  readonly isFlagged?: boolean;
}

export interface DotRow {
  readonly name: string;
  /** What is wrong with it, if anything, in a few words. */
  readonly flag?: string;
  /** One for each panel. */
  readonly dots: readonly Dot[];
}

export interface Panel {
  readonly title: string;
  /** The rate that each row is set against. */
  readonly guide: number;
}

const [rowHeight, top] = [42, 26];

function panelShapes(dots: readonly Dot[], { title, guide }: Panel, left: number, right: number): Shape[] {
  const reaches = dots.flatMap(({ value, mcse = 0 }) =>
    value === undefined ? [] : [value - 2.5 * mcse, value + 2.5 * mcse],
  );
  const [low, high] = [
    Math.max(0, Math.min(guide - 0.03, ...reaches)),
    Math.min(1, Math.max(guide + 0.03, ...reaches)),
  ];
  const x = (value: number): number =>
    left + 14 + ((Math.min(high, Math.max(low, value)) - low) / (high - low)) * (right - left - 68);
  const bottom = top + rowHeight * dots.length;
  const marks = dots.flatMap(({ value, mcse = 0, isFlagged }, index) => {
    const y = top + rowHeight * index + 29;
    if (value === undefined) return [label(left + 6, y, "none", { fill: "muted", "font-size": 12 })];
    const colour = isFlagged ? "bad" : "accent";
    return [
      line(x(low), y, x(high), y),
      line(x(guide), y - 9, x(guide), y + 9, { stroke: "ink", "stroke-width": 1.5 }),
      line(x(value - 1.96 * mcse), y, x(value + 1.96 * mcse), y, { stroke: colour, "stroke-width": 2.5 }),
      shape("circle", {
        cx: x(value),
        cy: y,
        r: 4.5,
        stroke: colour,
        "stroke-width": 2,
        fill: isFlagged ? "paper" : colour,
      }),
      label(right - 2, y, formatChance(value), {
        "text-anchor": "end",
        fill: isFlagged ? "bad" : "ink",
        "font-size": 12,
      }),
    ];
  });
  const ticks = ticksOf([low, high], Math.max(right - left < 200 ? 2 : 3, (right - left) / 70)).flatMap((tick) => [
    line(x(tick), bottom, x(tick), bottom + 4, { stroke: "muted" }),
    label(x(tick), bottom + 14, percent(tick), { fill: "muted", "text-anchor": "middle", "font-size": 12 }),
  ]);
  return [
    label(left + 6, 10, title, { "font-weight": 600 }),
    line(x(low), bottom, x(high), bottom, { stroke: "muted" }),
    ...ticks,
    ...marks,
  ];
}

export function drawDots(rows: readonly DotRow[], panels: readonly Panel[], width: number): Drawing {
  const room = Math.floor((width - 20) / textWidth("n", 12));
  const bands = rows.flatMap(({ name, flag }, index) => {
    const y = top + rowHeight * index;
    const mark = flag === undefined ? "" : name.length + flag.length + 3 < room ? ` × ${flag}` : " ×";
    const text = name.length > room ? `${name.slice(0, room - 1)}…` : name;
    return [
      ...(index % 2 === 0 ? [box(0, y, width, rowHeight, { fill: "tint" })] : []),
      label(6, y + 11, text + mark, { fill: flag ? "bad" : "ink", "font-size": 12 }),
    ];
  });
  const each = width / panels.length;
  const shapes = panels.flatMap((panel, at) =>
    panelShapes(
      rows.map(({ dots }) => dots[at]),
      panel,
      at * each,
      (at + 1) * each - 4,
    ),
  );
  return { width, height: top + rowHeight * rows.length + 24, shapes: [...bands, ...shapes] };
}
