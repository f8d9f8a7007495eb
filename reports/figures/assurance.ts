import type { Design } from "../../calculators/core/design.ts";
import type { Assurance } from "../../simulations/planning/assurance.ts";
import { formatChance, formatInput, formatNumber, formatShare, listed } from "../../src/study/format.ts";
import { labelOf } from "../../src/study/paths.ts";
import { percent, rangeOf } from "../drawing/axes.ts";
import { lineChart, type LineChart } from "../drawing/line-chart.ts";
import type { Figure } from "../drawing/svg.ts";
import { inSentence, shortLabel, sizeText } from "../values.ts";

export function assuranceSentences(design: Design, result: Assurance): string {
  const { study, solved, distributions, power, assurance, assuranceMcse, target } = result;
  const priors = Object.entries(distributions).map(
    ([path, text]) => `${inSentence(shortLabel(labelOf(design.fields, path)))} (${text})`,
  );
  const size = solved ? `With ${sizeText(design, solved.key, Number(study[solved.key]))}, the` : "The";
  const error =
    assuranceMcse === undefined ? "" : ` (Monte Carlo standard error ${formatNumber(100 * assuranceMcse, 2)} points)`;
  const range =
    solved?.lower !== undefined && solved.lower !== solved.upper
      ? ` (${formatInput(solved.lower)} to ${formatInput(solved.upper ?? solved.lower)}, allowing for Monte Carlo error)`
      : "";
  return [
    `${size} power is ${formatChance(power)} at the assumed values.`,
    `Averaged over the uncertainty in ${listed(priors)}, the chance of a significant result in the right direction, or assurance, is ${formatChance(assurance)}${error}.`,
    solved &&
      solved.value !== null &&
      `An assurance of ${formatShare(target)} needs ${sizeText(design, solved.key, solved.value)}${range}.`,
  ]
    .filter(Boolean)
    .join(" ");
}

export function assuranceFigure(
  { fields }: Design,
  { study, solved, curve, assurance, target, by }: Assurance,
): Figure | undefined {
  if (!solved || curve.length < 2) return undefined;
  const label = labelOf(fields, solved.key);
  const size = Number(study[solved.key]);
  const chart: LineChart = {
    x: { label, range: rangeOf([size, ...curve.map(([x]) => x)]), isWhole: true },
    y: { label: "Assurance", range: [0, 1], format: percent },
    series: [{ label: "Assurance", points: curve }],
    guide: { y: target, label: `Target ${formatShare(target)}` },
    mark: { x: size, y: assurance, label: `${formatChance(assurance)} at ${formatInput(size)}` },
    showsPoints: by === "simulation",
    isScatter: by === "simulation",
  };
  const title = `Assurance by ${inSentence(label)}`;
  return {
    title,
    caption: "",
    description: `A chart. ${title}: ${chart.mark?.label}.`,
    draw: (width) => lineChart(chart, width),
    grid: { header: [label, "Assurance"], rows: curve.map(([x, share]) => [formatInput(x), formatChance(share)]) },
  };
}
