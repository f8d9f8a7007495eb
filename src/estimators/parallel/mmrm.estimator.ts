// The mixed model for repeated measures, with an unstructured covariance, by REML. When nobody who leaves returns, the
// likelihood factors into one regression for each visit, on the visits before it, and nothing is iterated (Tang 2017).
import { addCrossProducts } from "../../models/cells.ts";
import { monotoneVariance, type VisitPart } from "../../models/mixed/monotone.ts";
import { dot, factorCholesky } from "../../numerics/cholesky.ts";
import { standardised } from "../../numerics/standardise.ts";
import { solveLower, solveUpper } from "../../numerics/triangular.ts";
import { FitError, refuse } from "../../study/errors.ts";
import type { Fields, Values } from "../../study/fields.ts";
import { counted } from "../../study/format.ts";
import { refuseCell } from "../../table/columns.ts";
import { parallelEstimator, type Fitter } from "./method.ts";
import { cluster, covariates, tOptions } from "./options.ts";
import { treatmentColumn } from "./sample.ts";
import { meansBy } from "./summaries.ts";
import { visitContrasts } from "./visit-contrasts.ts";
import { readVisits, visitOptions, type Visits } from "./visits.ts";

const fields = {
  ...visitOptions,
  cluster: {
    ...cluster,
    default: undefined,
    defaultText: "none: people were randomised",
    help: "With it, the analysis is of each cluster's mean at each visit.",
  },
  covariates,
  contrast: {
    kind: "choice",
    choices: visitContrasts,
    default: "last-visit",
    label: "Effect",
    help: "Where the arms are compared.",
  },
  ...tOptions,
} as const satisfies Fields;

type Options = Values<typeof fields>;

const mostVisits = 50;

/** Each series as one row: the q columns of X, which end with any baseline, and then the later visits. NaN marks a gap. */
function seriesRows(data: Visits, options: Options): { rows: Float64Array; q: number; width: number } {
  const { series, count, time, y, table } = data;
  const times = [...new Set(time)].sort((a, b) => a - b);
  if (times.length > mostVisits)
    refuse(
      "time",
      `\`time\` has ${times.length} different values, but must name at most ${mostVisits} scheduled visits.`,
    );
  const cells = {
    index: series.map((own, row) => own * times.length + times.indexOf(time[row])),
    count: count * times.length,
  };
  const isTaken = new Uint8Array(cells.count);
  for (let row = 0; options.cluster === undefined && row < y.length; row++)
    if (isTaken[cells.index[row]]++)
      refuseCell(table, options.time, row, "an earlier row is of the same person at that time");
  const outcomes = meansBy(
    cells,
    y.map((value) => value - y[0]),
  );
  const columns = [data.arms, ...data.covariates.map((column) => standardised(column))].map((column) =>
    meansBy({ index: series, count }, column),
  );
  const width = 1 + columns.length + times.length;
  const rows = new Float64Array(count * width);
  for (let own = 0, at = 0; own < count; own++) {
    rows[at++] = 1;
    for (const column of columns) rows[at++] = column[own];
    for (let visit = 0; visit < times.length; visit++) rows[at++] = outcomes[own * times.length + visit];
  }
  return { rows, q: 1 + columns.length + Number(times[0] === 0), width };
}

interface Regression extends Omit<VisitPart, "h"> {
  /** On X and then on the earlier visits. */
  readonly coefficients: Float64Array;
  readonly D: number;
}

/** `products` are those of the people who were seen at this visit, which is the column `last`. */
function regression(products: Float64Array, width: number, last: number, q: number): Regression {
  const order = last + 1;
  const factor = new Float64Array(order * order);
  for (let j = 0; j < order; j++) for (let k = 0; k <= j; k++) factor[j * order + k] = products[j * width + k];
  const seen = factor[0];
  if (seen <= last || !factorCholesky(factor, order))
    throw new FitError("Too few are seen at some visit to fit the model.");
  const residual = factor[order * order - 1];
  // The vector (β, −1) solves L′x = (0, …, 0, −residual).
  const [coefficients, unit] = [
    new Float64Array(order).fill(-residual, last),
    new Float64Array(order).fill(1, treatmentColumn, treatmentColumn + 1),
  ];
  solveUpper(factor, order, coefficients);
  solveLower(factor, order, unit);
  return { coefficients, D: residual ** 2 / (seen - q), v: dot(unit.subarray(0, q), unit), nu: seen - q };
}

function fitter(data: Visits, options: Options): Fitter {
  const { rows, q, width } = seriesRows(data, options);
  const byLength: Float64Array[][] = Array.from({ length: width + 1 }, () => []);
  let [withoutBaseline, afterGap, modelSe] = [0, 0, 0];
  for (let at = 0; at < rows.length; at += width) {
    const row = rows.subarray(at, at + width);
    const gap = row.findIndex(Number.isNaN);
    if (gap >= 0 && gap < q) withoutBaseline++;
    else if (gap >= 0) afterGap += row.subarray(gap).filter((value) => !Number.isNaN(value)).length;
    byLength[gap < 0 ? width : gap].push(gap < 0 ? row : row.fill(0, gap));
  }
  return {
    fit() {
      const [products, visits] = [new Float64Array(width * width), [] as Regression[]];
      for (let last = width - 1; last >= q; last--) {
        for (const row of byLength[last + 1]) addCrossProducts(row, 1, width, products);
        visits.unshift(regression(products, width, last, q));
      }
      // l = c′(I − β)⁻¹, from the last visit back.
      const l = visits.map((_, j): number =>
        options.contrast === "mean" ? 1 / visits.length : Number(j === visits.length - 1),
      );
      for (let j = l.length - 1; j > 0; j--) for (let k = 0; k < j; k++) l[k] += l[j] * visits[j].coefficients[q + k];
      const { known, excess, df } = monotoneVariance(visits.map(({ D, v, nu }, j) => ({ h: l[j] ** 2 * D, v, nu })));
      modelSe = Math.sqrt(known);
      const estimate = dot(
        l,
        visits.map(({ coefficients }) => coefficients[treatmentColumn]),
      );
      // Kenward and Roger's adjustment counts the excess twice: once for itself, and once for the bias of `known`.
      return { effect: { estimate, se: Math.sqrt(known + 2 * excess), df } };
    },
    details: () => ({ se: { model: modelSe } }),
    warnings() {
      const message = `Left out ${counted(withoutBaseline, "participant")} with no baseline, and ${counted(afterGap, "visit")} that came after a missed one.`;
      return withoutBaseline + afterGap > 0 ? [{ code: "visits-dropped", message }] : [];
    },
  };
}

export default parallelEstimator<Options, Visits>({
  id: "mmrm",
  title: "Mixed model for repeated measures",
  summary:
    "The difference in means at the last visit or over the visits, given any baseline, using those who drop out for as long as they are seen.",
  reads: {
    shape: "visit",
    roles: {
      id: "id",
      time: "visit",
      outcome: "outcome",
      treatment: "arm",
      cluster: "cluster",
      covariates: "covariate",
    },
  },
  estimand: "marginal-effect",
  inR: '`mmrm::mmrm` with an unstructured covariance, every term crossed with the visit and `method = "Kenward-Roger"` gives the fit, and `nlme::gls` the estimate.',
  fields,
  needsRows: () => true,
  outcomeKind: () => "gaussian",
  scale: () => "difference",
  read: readVisits,
  fitter,
});
