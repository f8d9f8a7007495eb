// The arms' means over the visits, with the numbers who are left at each.
import { cellsOf, type ArmsStudy } from "../../../calculators/shared/additions/arms/comparisons.ts";
import { namesOf } from "../../../calculators/shared/additions/family/family.ts";
import { effectShares, retentionOf, type Visited } from "../../../calculators/shared/additions/visits/model.ts";
import { rawEffect } from "../../../calculators/shared/effect.ts";
import { formatInput, formatNumber } from "../../../src/study/format.ts";
import { frame, legend, rangeOf } from "../../drawing/axes.ts";
import { label, polyline, shape, shortened, textWidth, type Attributes, type Drawing } from "../../drawing/svg.ts";
import type { AddedFigures } from "../additions.ts";

interface Course {
  readonly name: string;
  readonly means: readonly number[];
}

const colours = ["muted", "accent", "second", "third", "good", "bad", "ink"] as const;
const dashes = ["3 3", undefined, "7 4", "10 3 2 3", "2 4", "12 4", "4 2"];

function draw(times: readonly number[], courses: readonly Course[], left: readonly string[], width: number): Drawing {
  const styles = courses.map((_, at): Attributes => ({
    stroke: colours[at],
    "stroke-width": 2,
    "stroke-dasharray": dashes[at],
  }));
  const keys = legend(
    courses.map(({ name }, at) => ({ label: shortened(name, width - 30), style: styles[at] })),
    width,
  );
  const height = keys.height + 230;
  const [low, high] = rangeOf(courses.flatMap(({ means }) => means));
  const range = [low - (high - low) / 10, high + (high - low) / 10] as const;
  const axes = frame(
    { label: "Time of the visit", range: [0, times[times.length - 1]] },
    { label: "Mean, less that under control", range },
    width - 10,
    keys.height,
    height,
  );
  const lines = courses.flatMap(({ means }, at) => {
    const points = means.map((mean, j) => [axes.x(times[j]), axes.y(mean)] as const);
    return [
      polyline(points, styles[at]),
      ...points.map(([cx, cy]) => shape("circle", { cx, cy, r: 3, fill: colours[at] })),
    ];
  });
  let taken = -Infinity;
  const counts = left.flatMap((text, j) => {
    const [x, half] = [axes.x(times[j]), textWidth(text) / 2];
    if (x - half < taken) return [];
    taken = x + half + 6;
    return label(x, height + 30, text, { "text-anchor": "middle" });
  });
  const heading = label(0, height + 10, "Still seen, in all arms", { fill: "muted" });
  return { width, height: height + 42, shapes: [...keys.shapes, ...axes.shapes, ...lines, heading, ...counts] };
}

const visitMeans: AddedFigures = ({ study: given, participants }, soFar) => {
  if (given.times === undefined || !["two-arm", "cluster-parallel"].includes(given.design)) return soFar;
  const study = given as Visited;
  const treated = given.arms ? cellsOf(given as ArmsStudy) : [given];
  const names = given.arms ? namesOf((given as ArmsStudy).arms, "arm") : ["Treatment"];
  const courses = [
    { name: "Control", means: study.times.map(() => 0) },
    ...treated.map((each, at) => ({
      name: names[at],
      means: effectShares(study).map((share) => share * rawEffect(each)),
    })),
  ];
  const left = retentionOf(study).map((share) => formatInput(Math.round(share * Number(participants))));
  const rows = study.times.map((time, j) => [
    formatInput(time),
    left[j],
    ...courses.slice(1).map(({ means }) => formatNumber(means[j])),
  ]);
  return [
    ...soFar,
    {
      title: "The effect over the visits",
      caption: study.contrast === "last-visit" ? "Only the difference at the last visit matters to the size." : "",
      description: `A line chart of ${rows.length} visits. The number still seen goes from ${left[0]} to ${left[left.length - 1]}.`,
      draw: (width) => draw(study.times, courses, left, width),
      grid: { header: ["Time", "Still seen", ...names.map((name) => `${name} less control`)], rows },
    },
  ];
};

export default visitMeans;
