// A figure as TikZ, whose text is set in the document's own fonts.
import { latexText } from "./latex-text.ts";
import { palette, type Attributes, type Figure, type Shape } from "./svg.ts";

export const tikzColours = Object.entries(palette)
  .map(([name, colour]) => `\\definecolor{tw${name}}{HTML}{${colour.slice(1).toUpperCase()}}`)
  .join("\n");

/** 620 pixels fill the line of an A4 page. */
const [room, pointsPerPixel] = [620, 0.72];

const length = (pixels: unknown): string => `${(Number(pixels) * pointsPerPixel).toFixed(2)}pt`;
const point = (x: unknown, y: unknown): string => `(${Number(x ?? 0).toFixed(1)},${Number(y ?? 0).toFixed(1)})`;

function styleOf(attributes: Attributes): string {
  const {
    fill = "none",
    stroke = "none",
    rx,
    "stroke-width": width = 1,
    "stroke-dasharray": dashes,
    "fill-opacity": opacity,
  } = attributes;
  const pattern = String(dashes)
    .split(/[ ,]+/)
    .map((dash, at) => `${at % 2 ? "off" : "on"} ${length(dash)}`);
  return [
    fill !== "none" && `fill=tw${fill}`,
    opacity && `fill opacity=${Number(opacity).toFixed(2)}`,
    stroke !== "none" && `draw=tw${stroke}, line width=${length(width)}`,
    dashes && pattern.length > 1 && `dash pattern=${pattern.join(" ")}`,
    rx && `rounded corners=${length(rx)}`,
  ]
    .filter(Boolean)
    .join(", ");
}

function commandOf({ tag, attributes, children }: Shape): string {
  const { x, y, width, height, x1, y1, x2, y2, cx, cy, r, points, fill } = attributes;
  if (tag === "text") {
    const anchor = { middle: "base", end: "base east" }[String(attributes["text-anchor"])] ?? "base west";
    const size = length(attributes["font-size"]);
    const font = `\\sffamily\\fontsize{${size}}{${size}}${Number(attributes["font-weight"]) >= 600 ? "\\bfseries" : ""}\\selectfont`;
    const text = children.filter((child) => typeof child === "string").join("");
    return `\\node[anchor=${anchor}, inner sep=0, text=tw${fill}, font=${font}] at ${point(x, y)} {${latexText(text)}};`;
  }
  const paths: Readonly<Record<string, () => string>> = {
    line: () => `${point(x1, y1)} -- ${point(x2, y2)}`,
    rect: () => `${point(x, y)} rectangle +${point(width, height)}`,
    circle: () => `${point(cx, cy)} circle[radius=${length(r)}]`,
    polyline: () => String(points).replace(/\S+/g, "($&)").replaceAll(" ", " -- "),
  };
  return `\\path[${styleOf(attributes)}] ${paths[tag]()};`;
}

export function tikzOf(figure: Figure): string {
  const { width, height, shapes } = figure.draw(room);
  return [
    `\\begin{tikzpicture}[x=${length(1)}, y=-${length(1)}]`,
    `\\useasboundingbox (0,0) rectangle ${point(width, height)};`,
    ...shapes.map(commandOf),
    "\\end{tikzpicture}",
  ].join("\n");
}
