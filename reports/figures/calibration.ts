import type { Design, Narrative } from "../../calculators/core/design.ts";
import type { Calibration } from "../../simulations/planning/calibration.ts";
import { sumOf } from "../../src/numerics/sums.ts";
import { formatChance, formatInput, formatShare, listed } from "../../src/study/format.ts";
import { labelOf } from "../../src/study/paths.ts";
import { percent, rangeOf } from "../drawing/axes.ts";
import { lineChart, type LineChart } from "../drawing/line-chart.ts";
import type { Figure } from "../drawing/svg.ts";
import { inSentence, sizeText } from "../values.ts";

const openRange = ({ solved: { lower, upper } }: Calibration): string =>
  lower === upper ? "" : `${formatInput(lower)} to ${formatInput(upper)}`;

/** The answer, as the top of a page shows it. */
export function calibrationFigures({ fields }: Design, result: Calibration): Narrative["figures"] {
  const { solved, participants, details } = result;
  const range = openRange(result);
  return [
    {
      label: labelOf(fields, solved.key),
      value: formatInput(solved.value),
      note: `by simulation${range && `, ${range}`}`,
    },
    ...(solved.key === "n" || participants === null
      ? []
      : [{ label: "Participants", value: formatInput(participants) }]),
    ...details.calibration.goals.map(({ label, fitted, target }) => ({
      label,
      value: formatChance(fitted),
      note: `fitted in the search; target ${formatShare(target)}`,
    })),
  ];
}

export function calibrationSentence(design: Design, result: Calibration): string {
  const { solved, participants, details } = result;
  const { goals, formulaSize } = details.calibration;
  const aims = listed(
    goals.map(({ label, target }) => `${formatShare(target)} ${label === "Power" ? "power" : `for “${label}”`}`),
  );
  const range = openRange(result);
  return [
    `By simulation, the trial needs ${sizeText(design, solved.key, solved.value, participants)} to reach ${aims}.`,
    range && `Allowing for Monte Carlo error, that could be from ${range}.`,
    formulaSize !== undefined &&
      `The formula ${formulaSize === solved.value ? "also " : ""}gives ${formatInput(formulaSize)}.`,
  ]
    .filter(Boolean)
    .join(" ");
}

export function calibrationFigure({ fields }: Design, { solved, details }: Calibration): Figure {
  const { goals, points } = details.calibration;
  const label = labelOf(fields, solved.key);
  const limiting = goals.reduce((a, b) => (b.fitted - b.target < a.fitted - a.target ? b : a));
  const lowest = Math.min(limiting.target - 0.1, ...points.flatMap(({ shares }) => shares));
  const chart: LineChart = {
    x: { label, range: rangeOf([solved.value, ...points.map(({ size }) => size)]), isWhole: true },
    y: {
      label: goals.length === 1 ? goals[0].label : "Share of trials",
      range: [Math.max(0, Math.floor(10 * lowest) / 10), 1],
      format: percent,
    },
    series: goals.map((goal, index) => ({
      label: goal.label,
      points: points.map(({ size, shares }) => [size, shares[index]]),
    })),
    guide: { y: limiting.target, label: `Target ${formatShare(limiting.target)}` },
    mark: { x: solved.value, y: limiting.fitted, label: formatInput(solved.value) },
    showsPoints: true,
    isScatter: true,
  };
  return {
    title: "Sizes tried by simulation",
    caption: `The search ran ${formatInput(Math.round(sumOf(points, ({ trials }) => trials)))} trials, most of them near the answer, and fitted a curve to them. Sizes with few trials scatter most.`,
    description: `A scatter plot of simulated shares by ${inSentence(label)}. The target is reached at ${formatInput(solved.value)}.`,
    draw: (width) => lineChart(chart, width),
    grid: {
      header: [label, "Trials", ...goals.map((goal) => goal.label)],
      rows: points.map(({ size, trials, shares }) => [
        formatInput(size),
        formatInput(Math.round(trials)),
        ...shares.map(formatChance),
      ]),
    },
  };
}
