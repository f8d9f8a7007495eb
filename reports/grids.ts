// Results as tables of text, for the page, the terminal and reports alike.
import type { InputEstimates } from "../src/estimators/inputs/keys.ts";
import { formatChance, formatInput, formatNumber, formatShare } from "../src/study/format.ts";
import type { Analysis, AnalysisResult, Estimate, Performance } from "../src/study/results.ts";
import type { Grid } from "./drawing/svg.ts";
import { detailLabel, isShareDetail, termLabel } from "./labels.ts";

/** Drops the columns that no row fills. */
function withoutEmptyColumns({ header, rows }: Grid): Grid {
  const isUsed = (_: string, column: number): boolean => rows.some((row) => row[column] !== "");
  return { header: header.filter(isUsed), rows: rows.map((row) => row.filter(isUsed)) };
}

const figure = (value: number | undefined, digits = 3): string =>
  value === undefined ? "" : formatNumber(value, digits);

export const rate = (value?: number, mcse = 0): string =>
  value === undefined ? "" : `${formatChance(value)} (${(100 * mcse).toFixed(1)})`;

/** The numbers inside `details`, by dotted path. */
export function detailFigures(details: object, prefix = ""): [path: string, value: number][] {
  return Object.entries(details).flatMap(([key, value]: [string, unknown]): [string, number][] => {
    if (typeof value === "number") return [[prefix + key, value]];
    return typeof value === "object" && value !== null && !Array.isArray(value)
      ? detailFigures(value, `${prefix}${key}.`)
      : [];
  });
}

const detailText = (path: string, value?: number): string =>
  value !== undefined && isShareDetail(path) ? formatChance(value) : figure(value, 4);

export const detailRows = (details: object): string[][] =>
  detailFigures(details).map(([path, value]) => [detailLabel(path), detailText(path, value)]);

const engineDetails = /^(meanEstimate|intervalWidth|nullFailed|(failures|nullFailures|notes)\..*)$/s;

/** The figures that an analysis has beside the usual ones. */
export const ownFigures = ({ details }: Performance): Map<string, number> =>
  new Map(detailFigures(details).filter(([path]) => !engineDetails.test(path)));

/** A row for each measure and a column for each analysis, with Monte Carlo standard errors in brackets. */
export function performanceGrid(analyses: Readonly<Record<string, Performance>>): Grid {
  const all = Object.values(analyses);
  const own = all.map(ownFigures);
  const measures: [string, (performance: Performance, index: number) => string][] = [
    ["Power", (it) => rate(it.unconditionalPower, it.unconditionalPowerMcse)],
    ["Power among trials that could be analysed", (it) => (it.failed > 0 ? rate(it.power, it.powerMcse) : "")],
    ["Type I error", (it) => rate(it.typeIError, it.typeIErrorMcse)],
    ["Interval coverage", (it) => rate(it.coverage, it.coverageMcse)],
    ["True value", (it) => figure(it.truth)],
    ["Bias", (it) => figure(it.bias, 2) + (it.biasMcse === undefined ? "" : ` (${figure(it.biasMcse, 2)})`)],
    ["SD of the estimates", (it) => figure(it.empiricalSe)],
    ["Mean standard error", (it) => figure(it.modelSe)],
    ...[...new Set(own.flatMap((figures) => [...figures.keys()]))].map((path): (typeof measures)[number] => [
      detailLabel(path),
      (_, index) => detailText(path, own[index].get(path)),
    ]),
    ["Failed fits", (it) => formatInput(it.failed)],
  ];
  const rows = measures.map(([name, read]) => [name, ...all.map(read)]);
  const labels = Object.keys(analyses).join() === "primary" ? ["Planned analysis"] : Object.keys(analyses);
  return { header: ["Measure", ...labels], rows: rows.filter((row) => row.slice(1).some(Boolean)) };
}

/** Each limit of an interval leaves out `alpha` over `sides`. Only some methods have `sides`, or a single limit. */
export const confidenceOf = ({ alpha = 0.05, sides = 2 }: Analysis, limits = 2): number =>
  1 - (limits * Number(alpha)) / Number(sides);

const ratioNames: Partial<Record<Estimate["scale"], string>> = {
  "log-ratio": "ratio",
  "log-odds-ratio": "odds ratio",
  "log-hazard-ratio": "hazard ratio",
};

/** A log ratio is shown as a ratio, with its standard error left on the log scale. */
export function estimatesGrid({ estimates, analysis }: AnalysisResult): Grid {
  const rows = Object.entries(estimates).map(([term, { estimate, se, df, lower, upper, p, scale }]) => {
    const ratio = ratioNames[scale];
    const shown = (value: number): string => formatNumber(ratio ? Math.exp(value) : value, 4);
    return [
      termLabel(term, analysis) + (ratio ? ` (${ratio})` : ""),
      shown(estimate),
      lower === undefined || upper === undefined ? "" : `${shown(lower)} to ${shown(upper)}`,
      se === undefined ? "" : figure(se, 4) + (ratio || scale === "ratio" ? " (log)" : ""),
      figure(df, 4),
      p !== undefined && p < 1e-4 ? "<0.0001" : figure(p, 2),
    ];
  });
  return withoutEmptyColumns({
    header: ["Term", "Estimate", `${formatShare(confidenceOf(analysis))} interval`, "SE", "df", "p"],
    rows,
  });
}

export const inputsGrid = ({ inputs }: InputEstimates): Grid => ({
  header: ["Input", "Estimate", "95% interval"],
  rows: Object.values(inputs).map(({ label, estimate, lower, upper }) => [
    label,
    figure(estimate),
    `${figure(lower)} to ${figure(upper)}`,
  ]),
});
