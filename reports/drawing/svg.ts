// Drawings as plain data, so that one chart serves the page, a saved file and a report, with or without a DOM.

/** The light theme. A page replaces each colour with its theme's. */
export const palette = {
  ink: "#1b2a32",
  muted: "#54656e",
  line: "#d3dcdf",
  paper: "#ffffff",
  tint: "#f3f7f7",
  accent: "#0a6870",
  accentTint: "#dff0f0",
  second: "#a8500a",
  secondTint: "#fbeede",
  third: "#5b4ba8",
  good: "#1c6b3a",
  bad: "#b3261e",
} as const;

export type Colour = keyof typeof palette;

export interface Attributes {
  readonly fill?: Colour | "none";
  readonly stroke?: Colour | "none";
  readonly [name: string]: string | number | undefined;
}

export interface Shape {
  readonly tag: string;
  readonly attributes: Attributes;
  /** A string is always text, never markup. */
  readonly children: readonly (Shape | string)[];
}

export interface Drawing {
  readonly width: number;
  readonly height: number;
  readonly shapes: readonly Shape[];
}

/** Columns of values, for a reader who cannot see a figure or wants its numbers. */
export interface Grid {
  readonly header: readonly string[];
  readonly rows: readonly (readonly string[])[];
}

export interface Figure {
  readonly title: string;
  readonly caption: string;
  /** What the drawing shows, for a screen reader. */
  readonly description: string;
  /** Laid out for a width in pixels, from about 280 up, so that its text keeps its size. */
  draw(width: number): Drawing;
  readonly grid?: Grid;
}

export const shape = (tag: string, attributes: Attributes, ...children: (Shape | string)[]): Shape => ({
  tag,
  attributes,
  children,
});

const fontSize = 13;

/** Generous for common sans-serif fonts, since there may be no DOM to measure with. */
export const textWidth = (text: string, size = fontSize): number => text.length * size * 0.56;

/** A user's name may be longer than its box. */
export const shortened = (text: string, room: number, size = fontSize): string =>
  textWidth(text, size) <= room ? text : `${text.slice(0, Math.max(0, room / textWidth(" ", size) - 1))}…`;

/** Text whose middle height is at `y`. */
export function label(x: number, y: number, text: string, attributes: Attributes = {}): Shape {
  const size = Number(attributes["font-size"] ?? fontSize);
  return shape("text", { x, y: y + 0.35 * size, fill: "ink", "font-size": size, ...attributes }, text);
}

export const line = (x1: number, y1: number, x2: number, y2: number, attributes: Attributes = {}): Shape =>
  shape("line", { x1, y1, x2, y2, stroke: "line", ...attributes });

export const box = (x: number, y: number, width: number, height: number, attributes: Attributes): Shape =>
  shape("rect", { x, y, width, height, ...attributes });

export const polyline = (points: readonly (readonly [number, number])[], attributes: Attributes): Shape =>
  shape("polyline", {
    points: points.map(([x, y]) => `${x.toFixed(1)},${y.toFixed(1)}`).join(" "),
    fill: "none",
    "stroke-linejoin": "round",
    ...attributes,
  });
