import type { Curve } from "../../calculators/core/design.ts";
import { formatChance, formatInput, formatNumber, formatShare, listed } from "../../src/study/format.ts";
import { percent, rangeOf } from "../drawing/axes.ts";
import { lineChart, type LineChart } from "../drawing/line-chart.ts";
import type { Figure } from "../drawing/svg.ts";

export function powerCurve({ title, xLabel, yLabel = "Power", series, target, mark, caption }: Curve): Figure {
  const xs = [...new Set(series.flatMap(({ points }) => points.map(([x]) => x)))].sort((a, b) => a - b);
  const isWhole = xs.every(Number.isInteger);
  const marked = mark && `${formatChance(mark[1])} at ${isWhole ? formatInput(mark[0]) : formatNumber(mark[0], 4)}`;
  const chart: LineChart = {
    x: { label: xLabel, range: rangeOf(mark ? [...xs, mark[0]] : xs), isWhole },
    y: { label: yLabel, range: [0, 1], format: percent },
    series,
    guide: { y: target, label: `Target ${formatShare(target)}` },
    mark: mark && { x: mark[0], y: mark[1], label: marked ?? "" },
  };
  const powersAt = (x: number): string[] =>
    series.map(({ points }) => {
      const point = points.find(([at]) => at === x);
      return point ? formatChance(point[1]) : "";
    });
  const others = series.flatMap(({ label, isCentral }, index) => {
    const power = mark && !isCentral && powersAt(mark[0])[index];
    return power ? [`${power} with ${label.replace(/^(Response|Ties)/, (word) => word.toLowerCase())}`] : [];
  });
  return {
    title,
    caption: caption ?? (others.length > 0 ? `The same trial would have a power of ${listed(others)}.` : ""),
    description: `A line chart. ${title}${marked ? `: ${marked}` : ""}.`,
    draw: (width) => lineChart(chart, width),
    grid: {
      header: [xLabel, ...series.map(({ label }) => label)],
      rows: xs.map((x) => [formatInput(x), ...powersAt(x)]),
    },
  };
}
