// How much the answer rests on the correlation of the outcomes, which is seldom well known.
import { smallestSize } from "../../../calculators/core/solver.ts";
import { formatChance, formatInput } from "../../../src/study/format.ts";
import { percent, rangeOf } from "../../drawing/axes.ts";
import { lineChart, type LineChart } from "../../drawing/line-chart.ts";
import type { AddedFigures } from "../additions.ts";

const byCorrelation: AddedFigures = ({ study, solved }, soFar, design) => {
  if (study.outcomes === undefined) return soFar;
  const [formula, { key }, assumed] = [design.formula(study, {}), solved, study.endpointCorrelation];
  const sizes = key === "power" ? undefined : formula.unknown(study, key);
  function answerAt(endpointCorrelation: number): number | undefined {
    if (sizes?.kind !== "size") return formula.power({ ...study, endpointCorrelation });
    return smallestSize((size) => formula.power({ ...study, endpointCorrelation, [key]: size }), study.power, sizes);
  }
  const own = typeof assumed === "number" ? [assumed] : [];
  const correlations = [...new Set([0, 0.2, 0.4, 0.6, 0.8, 0.95, ...own])].sort((a, b) => a - b);
  const points = correlations.flatMap((ρ) => [answerAt(ρ) ?? []].flat().map((answer) => [ρ, answer] as const));
  if (points.length === 0) return soFar;
  const [name, format] = sizes ? [design.fields[key].label, formatInput] : ["Power", formatChance];
  const [[, most], at] = [rangeOf(points.map(([, answer]) => answer)), points.find(([ρ]) => ρ === assumed)];
  const chart: LineChart = {
    x: { label: "Correlation between the outcomes", range: [Math.min(0, ...own), 1] },
    y: sizes ? { label: name, range: [0, 1.1 * most], isWhole: true } : { label: name, range: [0, 1], format: percent },
    series: [{ label: name, points }],
    mark: at && { x: at[0], y: at[1], label: format(at[1]) },
  };
  const rows = points.map(([ρ, answer]) => [formatInput(ρ), format(answer)]);
  return [
    ...soFar,
    {
      title: `${name} by the correlation of the outcomes`,
      caption: typeof assumed === "number" ? "" : "Every pair of outcomes is given the same correlation here.",
      description: `A line chart, from ${rows[0][1]} at a correlation of ${rows[0][0]} to ${rows[rows.length - 1].toReversed().join(" at ")}.`,
      draw: (width) => lineChart(chart, width),
      grid: { header: [chart.x.label, name], rows },
    },
  ];
};

export default byCorrelation;
