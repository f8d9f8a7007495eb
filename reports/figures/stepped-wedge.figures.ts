import type { WedgeDetails } from "../../calculators/stepped-wedge/formula.ts";
import type { About } from "../../src/study/about.ts";
import { namer } from "../../src/study/names.ts";
import { cellName, cellWorths, type CellWorth } from "../../calculators/stepped-wedge/information.ts";
import type { Wedge } from "../../calculators/stepped-wedge/inputs.ts";
import { batchStarts, layoutOf, type Layout } from "../../calculators/stepped-wedge/layout.ts";
import { formatChance, formatInput } from "../../src/study/format.ts";
import {
  box,
  label,
  shortened,
  textWidth,
  type Attributes,
  type Drawing,
  type Figure,
  type Shape,
} from "../drawing/svg.ts";
import type { DesignFigures } from "./catalogue.ts";

type Worths = readonly (readonly (CellWorth | undefined)[])[] | undefined;

/** Undefined outside the periods of a row's batch. */
type Calendar = readonly (readonly (number | null | undefined)[])[];

function styleOf(entry: number | null): Attributes {
  if (entry === null) return { fill: "none", stroke: "line", "stroke-dasharray": "3 3" };
  return entry === 0
    ? { fill: "tint", stroke: "line" }
    : { fill: entry === 1 ? "accent" : "accentTint", stroke: "accent" };
}

function key(layout: Calendar, y: number, width: number, about: About): { shapes: Shape[]; bottom: number } {
  const entries = layout.flat();
  const kinds = [0, 1, null].filter((kind) => entries.includes(kind));
  if (entries.some((entry) => entry && entry < 1)) kinds.push(0.5);
  let x = 1;
  const shapes = kinds.flatMap((kind) => {
    const name = kind === 0 ? about.control : kind === 1 ? about.treatment : undefined;
    const text = shortened(name ?? (kind === 0.5 ? "partial effect" : cellName(kind)), width - 22, 12);
    if (x + 20 + textWidth(text, 12) > width) [x, y] = [1, y + 20];
    const drawn = [box(x, y - 7, 14, 14, styleOf(kind)), label(x + 20, y, text, { "font-size": 12 })];
    x += 30 + textWidth(text, 12);
    return drawn;
  });
  return { shapes, bottom: y + 12 };
}

function drawLayout(layout: Calendar, counts: readonly number[], worths: Worths, width: number, about: About): Drawing {
  const periods = layout[0].length;
  const heading = shortened(namer(about)("Clusters"), 100, 12);
  const [left, top] = [Math.max(62, textWidth(heading, 12) + 8), 40];
  const across = Math.min(96, (width - left - 1) / periods);
  const down = Math.max(5, Math.min(34, 520 / layout.length));
  const gap = Math.min(3, across / 8, down / 8);
  const small = { "font-size": 12, fill: "muted", "text-anchor": "middle" } as const;
  const every = (size: number, room: number): number => Math.ceil(room / size);
  const shapes: Shape[] = [
    label(left + (across * periods) / 2, 10, "Period", small),
    label(left / 2 - 4, 29, heading, small),
    ...layout[0].flatMap((_, period) =>
      period % every(across, 24) ? [] : label(left + (period + 0.5) * across, 29, String(period + 1), small),
    ),
  ];
  layout.forEach((row, sequence) => {
    const y = top + sequence * down;
    if (sequence % every(down, 14) === 0)
      shapes.push(label(left / 2 - 4, y + down / 2, formatInput(counts[sequence]), { ...small, fill: "ink" }));
    row.forEach((entry, period) => {
      if (entry === undefined) return;
      const x = left + period * across;
      shapes.push(box(x, y, across - gap, down - gap, { ...styleOf(entry), rx: gap }));
      const text = worths?.[sequence][period]?.text;
      if (!text || across < textWidth(text, 11) + 6 || down < 18) return;
      shapes.push(
        label(x + (across - gap) / 2, y + (down - gap) / 2, text, {
          ...small,
          "font-size": 11,
          fill: entry === 1 ? "paper" : "ink",
        }),
      );
    });
  });
  const legend = key(layout, top + layout.length * down + 16, width, about);
  return { width, height: Math.ceil(legend.bottom), shapes: [...shapes, ...legend.shapes] };
}

export function layoutFigure(layout: Calendar, counts: readonly number[], about: About = {}, worths?: Worths): Figure {
  const periodsOf = (sequence: number, isWanted: (entry?: number | null) => unknown): string =>
    layout[sequence].flatMap((entry, period) => (isWanted(entry) ? period + 1 : [])).join(", ") || "none";
  const sequences = layout.map(
    (_, sequence) =>
      `Sequence ${sequence + 1}: control periods ${periodsOf(sequence, (entry) => entry === 0)}; treated periods ${periodsOf(sequence, Boolean)}.`,
  );
  return {
    title: "Layout of the trial",
    caption: `Each row is a sequence.${worths ? " A percentage is the rise in the effect's variance if one cluster misses that period." : ""}`,
    description: `A grid of ${layout.length} sequences by ${layout[0].length} periods. ${sequences.slice(0, 12).join(" ")}`,
    draw: (width) => drawLayout(layout, counts, worths, width, about),
    grid: {
      header: ["Sequence", "Clusters", ...layout[0].map((_, period) => `Period ${period + 1}`)],
      rows: layout.map((row, sequence) => [
        String(sequence + 1),
        formatInput(counts[sequence]),
        ...row.map((entry, period) =>
          [cellName(entry ?? null), worths?.[sequence][period]?.text].filter(Boolean).join(", "),
        ),
      ]),
    },
  };
}

function inBatches(study: Wedge, calendar: Layout): Calendar {
  const layout = layoutOf(study);
  const starts = batchStarts(study, layout[0].length);
  return calendar.map((row, at) =>
    row.map((_, period) => layout[at % layout.length][period - starts[Math.floor(at / layout.length)]]),
  );
}

const figures: DesignFigures<Wedge> = (result) => {
  const { layout, clustersPerSequence, batchPowers } = result.details as unknown as WedgeDetails;
  const figure = layoutFigure(
    inBatches(result.study, layout),
    clustersPerSequence,
    result.study.about,
    cellWorths(result),
  );
  const names = { batch: "batch", calendar: "the calendar", timeOnTrial: "time on trial" };
  const powers = Object.entries(batchPowers ?? {}).map(
    ([kind, power]) =>
      ` With period effects by ${names[kind as keyof typeof names]}, the power is ${formatChance(power)}.`,
  );
  return [{ ...figure, caption: figure.caption + powers.join("") }];
};

export default figures;
