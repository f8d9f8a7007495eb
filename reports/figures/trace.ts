import { formatNumber } from "../../src/study/format.ts";
import type { AnalysisResult } from "../../src/study/results.ts";
import { rangeOf } from "../drawing/axes.ts";
import { lineChart } from "../drawing/line-chart.ts";
import type { Figure } from "../drawing/svg.ts";

type Trace = readonly (readonly [iteration: number, value: number])[];

/** A sampler's draws of its first term, if the result has any. */
export function traceFigures({ estimates, details }: AnalysisResult): Figure[] {
  if (!Array.isArray(details.trace)) return [];
  const chains = details.trace as readonly Trace[];
  const [term] = Object.keys(estimates);
  const series = chains.map((points, index) => ({ label: `Chain ${index + 1}`, points }));
  const [x, y] = [0, 1].map((part) => rangeOf(chains.flat().map((point) => point[part])));
  return [
    {
      title: `Draws of the ${term}`,
      caption: "A sampler that has settled shows an even band, with no drift and no long stays.",
      description: `A line chart of the sampled ${term} against the iteration.`,
      draw: (width) =>
        lineChart({ x: { label: "Iteration", range: x, isWhole: true }, y: { label: term, range: y }, series }, width),
      grid: {
        header: ["Iteration", ...series.map(({ label }) => label)],
        rows: chains[0].map(([iteration], draw) => [
          String(iteration),
          ...chains.map((chain) => formatNumber(chain[draw][1], 4)),
        ]),
      },
    },
  ];
}
