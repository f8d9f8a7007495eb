import { palette, type Colour, type Figure, type Shape } from "./svg.ts";

/** Text as XML or HTML holds it. XML forbids most control characters and lone surrogates even as references. */
export const escaped = (text: string): string =>
  printable(text).replace(/[&<>"']/g, (sign) => `&#${sign.charCodeAt(0)};`);

export const printable = (text: string): string => text.replace(/[^\P{Cc}\n\t]|\p{Cs}|[\uFFFE\uFFFF]/gu, "\uFFFD");

export function markupOf({ tag, attributes, children }: Shape): string {
  const written = Object.entries(attributes).flatMap(([name, value]) => {
    if (value === undefined) return [];
    const isColour = (name === "fill" || name === "stroke") && value !== "none";
    const text = isColour
      ? palette[value as Colour]
      : typeof value === "number"
        ? String(Number(value.toFixed(3)))
        : value;
    return [` ${name}="${escaped(text)}"`];
  });
  const inside = children.map((child) => (typeof child === "string" ? escaped(child) : markupOf(child))).join("");
  return `<${tag}${written.join("")}>${inside}</${tag}>`;
}

export interface Picture {
  readonly svg: string;
  readonly width: number;
  readonly height: number;
}

const margin = 10;

/** A figure as an SVG file, in the light theme on white. */
export function pictureOf(figure: Figure, room = 620): Picture {
  const drawing = figure.draw(room);
  const [width, height] = [drawing.width, drawing.height].map((length) => Math.ceil(length + 2 * margin));
  const svg = markupOf({
    tag: "svg",
    attributes: {
      xmlns: "http://www.w3.org/2000/svg",
      width,
      height,
      viewBox: `0 0 ${width} ${height}`,
      role: "img",
      "aria-label": figure.description,
      "font-family": "Arial, Arimo, Helvetica, 'Liberation Sans', 'DejaVu Sans', sans-serif",
    },
    children: [
      { tag: "rect", attributes: { width, height, fill: "paper" }, children: [] },
      { tag: "g", attributes: { transform: `translate(${margin} ${margin})` }, children: drawing.shapes },
    ],
  });
  return { svg, width, height };
}
