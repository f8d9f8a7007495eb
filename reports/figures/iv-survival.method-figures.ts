import { formatNumber } from "../../src/study/format.ts";
import type { Estimate } from "../../src/study/results.ts";
import { lineChart, type LineChart } from "../drawing/line-chart.ts";
import type { MethodFigures } from "./catalogue.ts";
import { intervalSeries } from "./interval-series.ts";

const figures: MethodFigures = ({ details }) => {
  const curve = [...((details.curve ?? []) as (Estimate & { time: number })[])].sort((a, b) => a.time - b.time);
  if (curve.length < 2) return [];
  const series = intervalSeries(curve.map((point) => [point.time, point]));
  const values = series.flatMap(({ points }) => points.map(([, value]) => value));
  const [first, last] = [curve[0], curve[curve.length - 1]];
  const chart: LineChart = {
    x: { label: "Time", range: [first.time, last.time] },
    y: { label: "Difference in survival", range: [Math.min(-0.01, ...values), Math.max(0.01, ...values)] },
    series,
    guide: { y: 0, label: "No effect" },
  };
  return [
    {
      title: "The effect on survival over time",
      caption: "Treated minus untreated. Each interval is for its own time, not for the whole curve.",
      description: `The effect goes from ${formatNumber(first.estimate)} at time ${formatNumber(first.time)} to ${formatNumber(last.estimate)} at time ${formatNumber(last.time)}.`,
      draw: (width) => lineChart(chart, width),
      grid: {
        header: ["Time", ...series.map(({ label }) => label)],
        rows: curve.map(({ time }, at) =>
          [time, ...series.map(({ points }) => points[at][1])].map((x) => formatNumber(x)),
        ),
      },
    },
  ];
};

export default figures;
