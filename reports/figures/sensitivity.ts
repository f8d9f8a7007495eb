// A sensitivity analysis as a chart and a cross table.
import type { Design } from "../../calculators/core/design.ts";
import type { GridCell, Sensitivity } from "../../simulations/planning/grid.ts";
import { formatChance, formatInput, formatNumber, formatShare, listed } from "../../src/study/format.ts";
import { labelOf } from "../../src/study/paths.ts";
import { percent, rangeOf } from "../drawing/axes.ts";
import { lineChart, type LineChart } from "../drawing/line-chart.ts";
import type { Figure, Grid } from "../drawing/svg.ts";
import { analysesIn, measuresOf } from "../measures.ts";
import { inSentence, shortLabel, valueTextAt } from "../values.ts";
import { worded } from "../worded.ts";

const inputsText = ({ fields }: Design, inputs: GridCell["inputs"]): string =>
  Object.entries(inputs)
    .map(
      ([path, value]) =>
        `${shortLabel(labelOf(fields, path))}${typeof value === "number" ? "" : ":"} ${valueTextAt(fields, path, value)}`,
    )
    .join(", ");

/** Why cells have no answer, and what they were warned of: a sentence for each distinct message. */
export function cellNotes(design: Design, { cells }: Sensitivity): string[] {
  const notes = new Map<string, { message: string; where: string[] }>();
  for (const { inputs, problems = [], calculation, simulation } of cells) {
    const warnings = (calculation ?? simulation)?.warnings ?? [];
    for (const { message, ...note } of [...problems, ...warnings]) {
      const kind = "code" in note ? String(note.code) : message;
      if (!notes.has(kind)) notes.set(kind, { message, where: [] });
      notes.get(kind)?.where.push(inputsText(design, inputs));
    }
  }
  const sentences = [...notes.values()].map(({ message, where }) => {
    const others = new Set(where).size - 1;
    const isEverywhere = others > 0 && others === cells.length - 1;
    const place = isEverywhere ? " (and every other cell)" : others > 0 ? ` (and ${others} more)` : "";
    return `${where[0]}${place}: ${worded(design, message)}`;
  });
  return sentences.length > 8
    ? [...sentences.slice(0, 7), `${sentences.length - 7} further messages are in the full table.`]
    : sentences;
}

/** The first input runs across. The lines are the second input's values, or else the analyses. */
export function sensitivityFigure(
  design: Design,
  result: Sensitivity,
  measureKey?: string,
): (Figure & { grid: Grid }) | undefined {
  const measures = measuresOf(design, result);
  const measure = measures.find(({ key }) => key === measureKey) ?? measures[0];
  if (!measure) return undefined;
  const { fields } = design;
  const [[path, values], second] = Object.entries(result.vary);
  const analyses = result.by === "formula" ? [""] : analysesIn(result);
  const columns = (second?.[1] ?? [undefined]).flatMap((value, column, { length }) =>
    analyses.map((analysis) => ({
      label:
        [second && inputsText(design, { [second[0]]: value ?? "" }), analyses.length > 1 && analysis]
          .filter(Boolean)
          .join(", ") || measure.label,
      isCentral: analyses.length === 1 && value === result.study[second?.[0]],
      figures: values.map((_, row) => measure.read(result.cells[row * length + column], analysis)),
    })),
  );
  const isNumeric = values.every((value) => typeof value === "number") && fields[path]?.kind !== "choice";
  const xs = values.map((value, index) => (isNumeric ? Number(value) : index));
  const ys = columns.flatMap(({ figures }) => figures.filter((figure) => typeof figure === "number"));
  const [low, high] = rangeOf([0, ...ys]);
  const isPower = measure.key === "power";
  const names = values.map((value) => valueTextAt(fields, path, value));
  // Long names cannot stand side by side under the axis, and cut short they may all read alike.
  const isNumbered = !isNumeric && names.some((name) => name.length > 12);
  const chart: LineChart = {
    x: isNumeric
      ? { label: labelOf(fields, path), range: rangeOf(xs), isWhole: xs.every(Number.isInteger) }
      : {
          label: labelOf(fields, path),
          range: [-0.5, xs.length - 0.5],
          isWhole: true,
          format: (index) => (isNumbered ? String(index + 1) : (names[index] ?? "")),
        },
    y: {
      label: measure.label,
      range: isPower ? [0, 1] : [1.05 * low, measure.isShare ? Math.min(1, 1.05 * high) : 1.05 * high],
      format: measure.isShare ? percent : undefined,
    },
    series: columns.slice(0, 12).map(({ figures, ...series }) => ({
      ...series,
      points: figures
        .flatMap((figure, row) => (typeof figure === "number" ? [[xs[row], figure] as const] : []))
        .sort(([a], [b]) => a - b),
    })),
    guide: isPower ? { y: result.study.power, label: `Target ${formatShare(result.study.power)}` } : undefined,
    showsPoints: values.length <= 25,
  };
  const shown = (figure: number | null | undefined): string =>
    typeof figure !== "number" ? "—" : measure.isShare ? formatChance(figure) : formatNumber(figure, 4);
  const title = `${measure.label} by ${listed(Object.keys(result.vary).map((varied) => inSentence(shortLabel(labelOf(fields, varied)))))}`;
  const run = result.cells.find((cell) => cell.simulation)?.simulation;
  return {
    title,
    caption: [
      isNumbered && `${names.map((name, index) => `${index + 1}: ${name}`).join("; ")}.`,
      result.by === "formula" && "By formula.",
      result.fixedSize && "The size of the trial is kept as it is.",
      run &&
        `Each cell has ${formatInput(run.replicates)} simulated trials, seed ${run.seed}, so a rate has a Monte Carlo standard error of at most ${formatNumber(50 / Math.sqrt(run.replicates), 2)} points.`,
      columns.length > 12 && "The chart shows the first 12 columns of the table.",
    ]
      .filter(Boolean)
      .join(" "),
    description: `A line chart. ${title}.`,
    draw: (width) => lineChart(chart, width),
    grid: {
      header: [labelOf(fields, path), ...columns.map(({ label }) => label)],
      rows: values.map((value, row) => [
        valueTextAt(fields, path, value),
        ...columns.map(({ figures }) => shown(figures[row])),
      ]),
    },
  };
}
