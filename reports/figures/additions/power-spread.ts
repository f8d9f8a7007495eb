import { formatChance, formatShare } from "../../../src/study/format.ts";
import { percent } from "../../drawing/axes.ts";
import { lineChart, type LineChart } from "../../drawing/line-chart.ts";
import type { AddedFigures } from "../additions.ts";

/** Where the power is a mean over chance sizes and losses: how much it varies from one trial to another. */
const powerSpread: AddedFigures = ({ details, power }, soFar) => {
  const { powerQuantiles, lowPower } = details as { powerQuantiles?: readonly number[]; lowPower?: number };
  if (!powerQuantiles || lowPower === undefined || power === null) return soFar;
  const points = powerQuantiles.map((own, at) => [at / (powerQuantiles.length - 1), own] as const);
  const chart: LineChart = {
    x: { label: "Share of trials with this power or less", range: [0, 1], format: percent },
    y: { label: "Power", range: [0, 1], format: percent },
    series: [{ label: "Power", points }],
    guide: { y: power, label: `Mean ${formatChance(power)}` },
    mark: { x: 0.1, y: lowPower, label: `${formatChance(lowPower)} or less in 10%` },
  };
  return [
    ...soFar,
    {
      title: "How much the power depends on luck",
      caption: "Each trial has its own power once its clusters' sizes, and which of them are lost, are known.",
      description: `A line chart. The mean power is ${formatChance(power)}, and one trial in ten has ${formatChance(lowPower)} or less.`,
      draw: (width) => lineChart(chart, width),
      grid: {
        header: [chart.x.label, "Power"],
        rows: points.map(([share, own]) => [formatShare(share), formatChance(own)]),
      },
    },
  ];
};

export default powerSpread;
