// How an estimate and the recommended treatments change with the assumed confounding.
import type { ConfoundingStep } from "../../src/estimators/regime/backward/dwols-sensitivity.estimator.ts";
import { formatChance, formatInput, formatNumber, formatShare } from "../../src/study/format.ts";
import { percent, rangeOf, type Axis } from "../drawing/axes.ts";
import { lineChart } from "../drawing/line-chart.ts";
import type { Figure } from "../drawing/svg.ts";
import type { MethodFigures } from "./catalogue.ts";
import { intervalSeries } from "./interval-series.ts";

const times = (multiple: number): string => `${formatInput(multiple)}×`;

const axisOf = (steps: readonly ConfoundingStep[]): Axis => ({
  label: "Confounding, as a multiple of yours",
  range: rangeOf(steps.map(({ multiple }) => multiple)),
  format: times,
});

const scaleNote = "At 0× the confounder does nothing, and at 1× its effect is as you assumed.";

function intervalFigure(steps: readonly ConfoundingStep[], term: string, alpha: number): Figure {
  const series = intervalSeries(steps.map(({ multiple, estimates }) => [multiple, estimates[term]]));
  const [low, high] = rangeOf([0, ...series.flatMap(({ points }) => points.map(([, y]) => y))]);
  const margin = (high - low) / 12;
  const title = `The estimate of ${term}, by the strength of confounding`;
  return {
    title,
    caption: `${scaleNote} The limits are those of a ${formatShare(1 - alpha)} interval.`,
    description: `A line chart. ${title}.`,
    draw: (width) =>
      lineChart(
        {
          x: axisOf(steps),
          y: { label: term, range: [low - margin, high + margin] },
          series,
          guide: { y: 0, label: "No effect" },
          showsPoints: true,
        },
        width,
      ),
    grid: {
      header: ["Confounding", ...series.map(({ label }) => label)],
      rows: steps.map(({ multiple }, step) => [
        times(multiple),
        ...series.map(({ points }) => formatNumber(points[step][1], 4)),
      ]),
    },
  };
}

function shareFigure(steps: readonly ConfoundingStep[]): Figure {
  const treatments = Object.keys(steps[0].treatedShare);
  const title = "Who is recommended treatment, by the strength of confounding";
  const series = treatments.map((label) => ({
    label,
    points: steps.map(({ multiple, treatedShare }) => [multiple, treatedShare[label]] as const),
  }));
  return {
    title,
    caption: `${scaleNote} The table also gives the share whose recommendation is not the one at 0×.`,
    description: `A line chart. ${title}.`,
    draw: (width) =>
      lineChart(
        {
          x: axisOf(steps),
          y: { label: "Recommended treatment", range: [0, 1], format: percent },
          series,
          showsPoints: true,
        },
        width,
      ),
    grid: {
      header: ["Confounding", ...treatments.flatMap((name) => [`Treated at ${name}`, `Changed at ${name}`])],
      rows: steps.map(({ multiple, treatedShare, changedShare }) => [
        times(multiple),
        ...treatments.flatMap((name) => [treatedShare[name], changedShare[name]].map(formatChance)),
      ]),
    },
  };
}

const figures: MethodFigures = ({ analysis, details }) => {
  const steps = details.confounding as readonly ConfoundingStep[];
  return [
    ...Object.keys(steps[0].estimates).map((term) => intervalFigure(steps, term, Number(analysis.alpha))),
    shareFigure(steps),
  ];
};

export default figures;
