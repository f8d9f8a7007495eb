// The result of a search for a layout, in words and as a chart of power against cost.
import type { LayoutPoint, OptimisedLayout } from "../../calculators/stepped-wedge/optimise/optimise.ts";
import { counted, formatChance, formatInput, formatShare, formatStated, listed } from "../../src/study/format.ts";
import { frame, percent, rangeOf } from "../drawing/axes.ts";
import { box, label, line, polyline, shape, textWidth, type Drawing, type Figure, type Shape } from "../drawing/svg.ts";

const figuresOf = ({ cells, cost, power }: LayoutPoint): string =>
  `measures ${counted(cells, "cluster-period")}, costs ${formatInput(cost)} and has ${formatChance(power)} power`;

export const frontierSentence = ({ details, power }: OptimisedLayout): string =>
  `This layout ${figuresOf({ ...details, power: Number(power) })}.${details.standard ? ` A standard wedge of the same clusters and periods ${figuresOf(details.standard)}.` : ""}`;

/** For the protocol, since the study itself does not say where its layout came from. */
export function searchSentence({ study }: OptimisedLayout): string {
  const names = {
    icc: "an intracluster correlation",
    clusterSd: "a standard deviation between clusters",
    cac: "a cluster autocorrelation",
    iac: "an individual autocorrelation",
  };
  const assumed = Object.entries(names).flatMap(([key, name]) =>
    typeof study[key] === "number" ? `${name} of ${formatStated(study[key])}` : [],
  );
  return `The layout was the most precise for its cost that a search found, assuming ${listed([...assumed, "an immediate effect"])}.`;
}

function drawFrontier({ details, study, power }: OptimisedLayout, width: number): Drawing {
  const { frontier, standard } = details;
  const height = Math.round(Math.min(330, 170 + width / 4));
  const least = Math.min(study.power, standard?.power ?? 1, ...frontier.map((point) => point.power));
  const lowest = Math.max(0, Math.floor(10 * least - 1) / 10);
  const costs = [...frontier, standard ?? []].flat().map(({ cost }) => cost);
  const axes = [
    { label: "Cost", range: rangeOf(costs) },
    { label: "Power", range: [lowest, 1], format: percent },
  ] as const;
  const { x, y, left, right, top, bottom, shapes } = frame(axes[0], axes[1], width, 0, height);
  const marked = (cost: number, level: number, text: string, colour: "accent" | "second", down: number): Shape[] => [
    shape("circle", { cx: x(cost), cy: y(level), r: 5.5, fill: colour, stroke: "paper", "stroke-width": 2 }),
    label(Math.max(x(cost) + 8, left + textWidth(text)), y(level) + down, text, {
      fill: colour,
      "font-weight": 600,
      "text-anchor": "end",
    }),
  ];
  // Each layout's stretch of the chart, for a page to let it be picked.
  const stretches = frontier.map(({ cells, cost }, at) => {
    const [from, to] = [at - 1, at + 1].map((other) => (x(cost) + x((frontier[other] ?? frontier[at]).cost)) / 2);
    return box(from - 2, top, to - from + 4, bottom - top, {
      fill: "none",
      "pointer-events": "all",
      "data-cells": cells,
    });
  });
  const target = y(study.power);
  const points = frontier.map((point) => [x(point.cost), y(point.power)] as const);
  return {
    width,
    height,
    shapes: [
      ...shapes,
      line(left, target, right, target, { stroke: "muted", "stroke-dasharray": "3 3" }),
      label(left + 6, target - 10, `Target ${formatShare(study.power)}`, { fill: "muted" }),
      polyline(points, { stroke: "accent", "stroke-width": 2 }),
      ...(points.length > width / 8
        ? []
        : points.map(([cx, cy]) => shape("circle", { cx, cy, r: 2.5, fill: "accent" }))),
      ...(standard ? marked(standard.cost, standard.power, "Standard wedge", "second", 18) : []),
      ...marked(details.cost, Number(power), "This layout", "accent", -15),
      ...stretches,
    ],
  };
}

export const frontierFigure = (result: OptimisedLayout): Figure => ({
  title: "Power against cost",
  caption: "Each point is the most powerful layout that was found at its cost.",
  description: `A line chart of power against cost. ${frontierSentence(result)}`,
  draw: (width) => drawFrontier(result, width),
  grid: {
    header: ["Cluster-periods", "Cost", "Power"],
    rows: result.details.frontier.map(({ cells, cost, power }) => [
      formatInput(cells),
      formatInput(cost),
      formatChance(power),
    ]),
  },
});
