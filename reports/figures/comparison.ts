// Several analyses of the same simulated trials, side by side.
import { formatChance, formatInput, formatShare, listed } from "../../src/study/format.ts";
import type { Performance, Simulation } from "../../src/study/results.ts";
import { percent, ticksOf } from "../drawing/axes.ts";
import { box, label, line, shape, textWidth, type Drawing, type Figure, type Shape } from "../drawing/svg.ts";
import { rate } from "../grids.ts";
import { levelOf } from "../verdict.ts";

interface Row extends Performance {
  readonly name: string;
  readonly holds?: boolean;
}

const rowsOf = (simulation: Simulation): Row[] =>
  Object.entries(simulation.analyses).map(([name, performance]) => ({
    ...performance,
    name,
    holds: levelOf(simulation, performance).holds,
  }));

export function comparisonSentence(simulation: Simulation): string {
  const rows = rowsOf(simulation);
  const level = `${formatShare(firstLevel(simulation))} level`;
  const failing = rows.filter(({ holds }) => holds === false).map(({ name }) => `“${name}”`);
  const valid = rows.filter(
    ({ holds, power, failed }) => holds && power !== undefined && failed <= 0.01 * simulation.replicates,
  );
  if (rows.every(({ holds }) => holds === undefined))
    return "These analyses have no type I error to compare here. The table has their other figures.";
  // A test that is too liberal by less than the simulation can prove has the most power, and must not be praised for it.
  const isClose = (row: Row): boolean => {
    const { alpha } = levelOf(simulation, row);
    return (row.typeIError ?? 0) <= alpha + Math.sqrt((alpha * (1 - alpha)) / simulation.replicates);
  };
  const [planned] = rows;
  const [best] = valid
    .filter((row) => row === planned || isClose(row))
    .toSorted((a, b) => (b.power ?? 0) - (a.power ?? 0));
  const verdict =
    failing.length === 0
      ? `Every test holds its ${level}, within Monte Carlo error.`
      : `${listed(failing)} ${failing.length === 1 ? "does not hold its" : "do not hold their"} ${level} at this size, so ${failing.length === 1 ? "its" : "their"} power is too flattering.`;
  const figuresOf = ({ power = 0, typeIError = 0 }: Row): string =>
    `${formatChance(power)}, with a type I error of ${formatChance(typeIError)}`;
  return [
    verdict,
    valid.includes(planned) && `The planned analysis, “${planned.name}”, has a power of ${figuresOf(planned)}.`,
    best &&
      best !== planned &&
      `Of the tests that keep close to the level, “${best.name}” has the most power: ${figuresOf(best)}.`,
  ]
    .filter(Boolean)
    .join(" ");
}

const firstLevel = (simulation: Simulation): number => levelOf(simulation, Object.values(simulation.analyses)[0]).alpha;

interface Panel {
  readonly title: string;
  readonly guide: number;
  readonly read: (row: Row) => readonly [value: number | undefined, mcse: number | undefined];
}

const [rowHeight, top] = [42, 26];

function panelShapes(rows: readonly Row[], { title, guide, read }: Panel, left: number, right: number): Shape[] {
  const reaches = rows
    .map(read)
    .flatMap(([value, mcse = 0]) => (value === undefined ? [] : [value - 2.5 * mcse, value + 2.5 * mcse]));
  const [low, high] = [
    Math.max(0, Math.min(guide - 0.03, ...reaches)),
    Math.min(1, Math.max(guide + 0.03, ...reaches)),
  ];
  const x = (value: number): number =>
    left + 14 + ((Math.min(high, Math.max(low, value)) - low) / (high - low)) * (right - left - 68);
  const bottom = top + rowHeight * rows.length;
  const marks = rows.flatMap((row, index) => {
    const [value, mcse = 0] = read(row);
    const y = top + rowHeight * index + 29;
    const guideLine = line(x(guide), y - 9, x(guide), y + 9, { stroke: "ink", "stroke-width": 1.5 });
    if (value === undefined) return [label(left + 6, y, "none", { fill: "muted", "font-size": 12 })];
    const colour = row.holds === false ? "bad" : "accent";
    return [
      line(x(low), y, x(high), y),
      guideLine,
      line(x(value - 1.96 * mcse), y, x(value + 1.96 * mcse), y, { stroke: colour, "stroke-width": 2.5 }),
      shape("circle", {
        cx: x(value),
        cy: y,
        r: 4.5,
        stroke: colour,
        "stroke-width": 2,
        fill: row.holds === false ? "paper" : colour,
      }),
      label(right - 2, y, formatChance(value), {
        "text-anchor": "end",
        fill: row.holds === false ? "bad" : "ink",
        "font-size": 12,
      }),
    ];
  });
  const ticks = ticksOf([low, high], Math.max(3, (right - left) / 70)).flatMap((tick) => [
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

function drawComparison(rows: readonly Row[], panels: readonly Panel[], width: number): Drawing {
  const bands = rows.flatMap(({ name, holds }, index) => {
    const y = top + rowHeight * index;
    const room = Math.floor((width - 20) / textWidth("n", 12));
    const flag = holds !== false ? "" : name.length + 26 < room ? " × does not hold its level" : " ×";
    const text = name.length > room ? `${name.slice(0, room - 1)}…` : name;
    return [
      ...(index % 2 === 0 ? [box(0, y, width, rowHeight, { fill: "tint" })] : []),
      label(6, y + 11, text + flag, { fill: holds === false ? "bad" : "ink", "font-size": 12 }),
    ];
  });
  const each = width / panels.length;
  const shapes = panels.flatMap((panel, index) => panelShapes(rows, panel, index * each, (index + 1) * each - 4));
  return { width, height: top + rowHeight * rows.length + 24, shapes: [...bands, ...shapes] };
}

/** Undefined if no analysis has a test. */
export function comparisonFigure(simulation: Simulation): Figure | undefined {
  const { study, replicates, seed } = simulation;
  const rows = rowsOf(simulation);
  const both: Panel[] = [
    { title: "Type I error", guide: firstLevel(simulation), read: (row) => [row.typeIError, row.typeIErrorMcse] },
    { title: "Power", guide: study.power, read: (row) => [row.power, row.powerMcse] },
  ];
  const panels = both.filter(({ read }) => rows.some((row) => read(row)[0] !== undefined));
  if (panels.length === 0) return undefined;
  return {
    title: "Type I error and power of each analysis",
    caption: `All analyses ran on the same ${formatInput(replicates)} trials, seed ${seed}. Bars are 95% Monte Carlo intervals; the upright lines are the level and the target power. An open circle marks a test that does not hold its level.`,
    description: `A dot plot. ${comparisonSentence(simulation)}`,
    draw: (width) => drawComparison(rows, panels, width),
    grid: {
      header: ["Analysis", "Type I error", "Holds its level", "Power", "Failed fits"],
      rows: rows.map((row) => [
        row.name,
        rate(row.typeIError, row.typeIErrorMcse),
        row.holds === undefined ? "" : row.holds ? "Yes" : "No",
        rate(row.power, row.powerMcse),
        formatInput(row.failed),
      ]),
    },
  };
}
