import { frame, legend, type Axis } from "./axes.ts";
import { label, line, polyline, shape, textWidth, type Attributes, type Drawing, type Shape } from "./svg.ts";

export interface Series {
  readonly label: string;
  readonly points: readonly (readonly [x: number, y: number])[];
  /** Drawn solid and heavy. The others differ by dash as well as by colour. */
  readonly isCentral?: boolean;
}

export interface LineChart {
  readonly x: Axis;
  readonly y: Axis;
  readonly series: readonly Series[];
  /** A labelled horizontal line, such as the target power. */
  readonly guide?: { readonly y: number; readonly label: string };
  readonly mark?: { readonly x: number; readonly y: number; readonly label: string };
  readonly showsPoints?: boolean;
  /** Leaves the points unjoined. */
  readonly isScatter?: boolean;
}

const colours = ["third", "second", "good", "muted", "bad"] as const;
const dashes = ["7 4", "2 4", "10 3 2 3", "4 2"];

function stylesOf(series: readonly Series[]): Attributes[] {
  let others = 0;
  return series.map(({ isCentral }) => {
    if (isCentral || series.length === 1) return { stroke: "accent", "stroke-width": 3 };
    const index = others++;
    return {
      stroke: colours[index % colours.length],
      "stroke-width": 2,
      "stroke-dasharray": dashes[index % dashes.length],
    };
  });
}

/** Whether a path comes within half a line of text of a level stretch. */
function crosses(path: Series["points"], from: number, to: number, level: number): boolean {
  return path.some(([x1, y1], index) => {
    const [x0, y0] = path[Math.max(0, index - 1)];
    if (x1 < from || x0 > to) return false;
    const ends = [Math.max(x0, from), Math.min(x1, to)].map((x) =>
      x1 > x0 ? y0 + ((y1 - y0) * (x - x0)) / (x1 - x0) : y1,
    );
    return Math.min(...ends) < level + 7 && Math.max(...ends) > level - 7;
  });
}

export function lineChart(chart: LineChart, width: number): Drawing {
  const styles = stylesOf(chart.series);
  const keys = legend(
    chart.series.length > 1 ? chart.series.map(({ label }, index) => ({ label, style: styles[index] })) : [],
    width,
  );
  const height = keys.height + Math.round(Math.min(330, 170 + width / 4));
  const { x, y, left, right, bottom, shapes: axes } = frame(chart.x, chart.y, width, keys.height, height);
  const shapes: Shape[] = [...keys.shapes, ...axes];

  const paths = chart.series.map(({ points }) => points.map(([a, b]) => [x(a), y(b)] as const));
  if (chart.guide) {
    const level = y(chart.guide.y);
    shapes.push(line(left, level, right, level, { stroke: "muted", "stroke-dasharray": "3 3" }));
    const length = textWidth(chart.guide.label);
    const corners = [
      [left + 6, level - 10],
      [right - 6 - length, level + 11],
      [right - 6 - length, level - 10],
      [left + 6, level + 11],
    ];
    const [from, middle] =
      corners.find(
        ([from, middle]) => middle < bottom - 24 && !paths.some((path) => crosses(path, from, from + length, middle)),
      ) ?? corners[0];
    shapes.push(label(from, middle, chart.guide.label, { fill: "muted" }));
  }
  paths.forEach((placed, index) => {
    if (!chart.isScatter) shapes.push(polyline(placed, styles[index]));
    if (!chart.showsPoints && placed.length > 1) return;
    shapes.push(...placed.map(([cx, cy]) => shape("circle", { cx, cy, r: 3, fill: styles[index].stroke })));
  });
  if (chart.mark) {
    const [cx, cy] = [x(chart.mark.x), y(chart.mark.y)];
    const fitsRight = cx + 8 + textWidth(chart.mark.label) < width;
    shapes.push(
      line(cx, cy, cx, bottom, { stroke: "accent" }),
      shape("circle", { cx, cy, r: 5.5, fill: "accent", stroke: "paper", "stroke-width": 2 }),
      label(fitsRight ? cx + 8 : cx - 8, bottom - 13, chart.mark.label, {
        fill: "accent",
        "font-weight": 600,
        "text-anchor": fitsRight ? "start" : "end",
      }),
    );
  }
  return { width, height, shapes };
}
