// Interim looks: the bounds on the statistic and on the effect, and the chance of stopping at each.
import { sequentialDetailsOf } from "../../../calculators/shared/additions/looks/charter.ts";
import type { LookDetails } from "../../../calculators/shared/additions/looks/formula.ts";
import { capitalised, formatChance, formatNumber, listed } from "../../../src/study/format.ts";
import { percent } from "../../drawing/axes.ts";
import { lineChart, type LineChart, type Series } from "../../drawing/line-chart.ts";
import type { Figure } from "../../drawing/svg.ts";
import type { AddedFigures } from "../additions.ts";

const information = { label: "Share of the information", range: [0, 1], format: percent } as const;

/** A futility bound meets the one for efficacy at the final analysis. */
function boundSeries(looks: readonly LookDetails[], scale: "Z" | "Effect"): Series[] {
  const pointsOf = (valueOf: (look: LookDetails, at: number) => number | undefined): Series["points"] =>
    looks.flatMap((look, at) => {
      const value = valueOf(look, at);
      return value === undefined ? [] : [[look.information, value] as const];
    });
  const futility = pointsOf((look, at) => look[`${at < looks.length - 1 ? "futility" : "efficacy"}${scale}`]);
  return [
    { label: "Efficacy", isCentral: true, points: pointsOf((look) => look[`efficacy${scale}`]) },
    ...(futility.length > 1 ? [{ label: "Futility", points: futility }] : []),
  ];
}

function boundFigure(title: string, caption: string, label: string, series: readonly Series[], none: number): Figure {
  const values = [none, ...series.flatMap(({ points }) => points.map(([, value]) => value))];
  const [low, high] = [Math.min(...values), Math.max(...values)];
  const room = 0.08 * (high - low || 1);
  const chart: LineChart = {
    x: information,
    y: { label, range: [low - room, high + room] },
    series,
    guide: { y: none, label: "The null" },
    showsPoints: true,
  };
  const each = series.map(
    (bound) => `${bound.label}: ${listed(bound.points.map(([, value]) => formatNumber(value)))}.`,
  );
  const description = `A line chart. ${each.join(" ")}`;
  return { title, caption, description, draw: (width) => lineChart(chart, width) };
}

function stoppingFigure(looks: readonly LookDetails[]): Figure {
  const soFar = (label: string, key: keyof LookDetails, of = looks): Series => {
    let total = 0;
    return { label, points: of.map((look) => [look.information, (total += Number(look[key]))] as const) };
  };
  const interim = looks.slice(0, -1);
  const series = [
    { ...soFar("Success, with the effect", "stopEfficacy"), isCentral: true },
    soFar("Success, under the null", "nullStopEfficacy"),
    ...(interim.some(({ futilityZ }) => futilityZ !== undefined)
      ? [
          soFar("Futility, with the effect", "stopFutility", interim),
          soFar("Futility, under the null", "nullStopFutility", interim),
        ]
      : []),
  ];
  const y = { label: "Chance of having stopped", range: [0, 1], format: percent } as const;
  return {
    title: "The chance of stopping",
    caption: "Each point is the chance that the trial has stopped for that reason by that analysis.",
    description: `A line chart. With the effect, the chances of success by each analysis are ${listed(series[0].points.map(([, chance]) => formatChance(chance)))}.`,
    draw: (width) => lineChart({ x: information, y, series, showsPoints: true }, width),
  };
}

const bounds: AddedFigures = (result, soFar) => {
  const details = sequentialDetailsOf(result);
  if (!details) return soFar;
  const { looks, effectScale, nullEffect } = details;
  const onZ = boundFigure(
    "Bounds for stopping",
    "The statistic is positive where it favours the assumed effect. The trial goes on while it lies between the bounds.",
    "z",
    boundSeries(looks, "Z"),
    0,
  );
  const onEffect = boundFigure(
    `The bounds as ${/^[aeiou]/.test(effectScale) ? "an" : "a"} ${effectScale}`,
    "An estimate at each point would just reach the bound, if the other assumptions held.",
    capitalised(effectScale),
    boundSeries(looks, "Effect"),
    nullEffect,
  );
  return [onZ, onEffect, stoppingFigure(looks), ...soFar];
};

export default bounds;
