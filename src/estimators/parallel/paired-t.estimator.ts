import { fitLeastSquares, linearPredictor, toModelMatrix } from "../../models/linear/least-squares.ts";
import { invertCholesky } from "../../numerics/matrices.ts";
import { FitError } from "../../study/errors.ts";
import type { Fields, Values } from "../../study/fields.ts";
import { counted } from "../../study/format.ts";
import { groupsOf, refuseCell } from "../../table/columns.ts";
import { parallelEstimator, type Fitter } from "./method.ts";
import { cluster, covariates, exposure, family, outcomeOptions, strata, tOptions } from "./options.ts";
import { adjustedWithin, meansBy, readRows, summariesBy, type Rows } from "./summaries.ts";

const fields = {
  ...outcomeOptions,
  strata: { ...strata, default: "stratum", help: "The column of pairs or sites." },
  cluster: { ...cluster, default: undefined, defaultText: "none: people were randomised" },
  covariates,
  family,
  exposure,
  ...tOptions,
} as const satisfies Fields;

type Options = Values<typeof fields>;

/** For the outcome and then each covariate that is left: treated less control in each stratum, or NaN if it lacks an arm. */
function differencesOf(rows: Rows, options: Options): Float64Array[] {
  const { index: stratum, labels } = groupsOf(rows.table, options.strata);
  const sides = { index: stratum.map((own, row) => 2 * own + rows.arms[row]), count: 2 * labels.length };
  const isClustered = options.cluster !== undefined;
  const stray = isClustered ? stratum.findIndex((own, row) => own !== stratum[rows.firstRows[rows.cluster[row]]]) : -1;
  if (stray >= 0) refuseCell(rows.table, options.strata, stray, "an earlier row of its cluster is in another stratum");
  const cells = isClustered ? { index: rows.cluster, count: rows.firstRows.length } : sides;
  const { y, constant } = adjustedWithin(cells, rows.y, rows.covariates);
  const sidesOfClusters = { ...sides, index: Int32Array.from(rows.firstRows, (row) => sides.index[row]) };
  return [summariesBy(cells, y, rows.exposure), ...constant.map((column) => meansBy(cells, column))].map((byCell) => {
    const bySide = isClustered ? meansBy(sidesOfClusters, byCell) : byCell;
    return Float64Array.from(labels, (_, own) => bySide[2 * own + 1] - bySide[2 * own]);
  });
}

function fitter(rows: Rows, options: Options): Fitter {
  const all = differencesOf(rows, options);
  const [y, ...columns] = all.map((column) => column.filter((_, own) => !Number.isNaN(all[0][own])));
  const dropped = all[0].length - y.length;
  return {
    fit() {
      // A covariate that the strata match exactly has nothing left to explain.
      const x = toModelMatrix([y.map(() => 1), ...columns.filter((column) => column.some((value) => value !== 0))]);
      const df = y.length - x.columns;
      if (df < 1) throw new FitError("Too few strata hold both arms to estimate a variance.");
      const { coefficients, factor } = fitLeastSquares(x, y);
      const squares = linearPredictor(x, coefficients).reduce((total, fitted, at) => total + (y[at] - fitted) ** 2, 0);
      return {
        effect: { estimate: coefficients[0], se: Math.sqrt((invertCholesky(factor, x.columns)[0] * squares) / df), df },
      };
    },
    details: () => ({ strata: y.length }),
    warnings() {
      const message = `Left out ${counted(dropped, "stratum", "strata")} with only one arm.`;
      return dropped > 0 ? [{ code: "strata-dropped", message, key: "strata" }] : [];
    },
  };
}

export default parallelEstimator<Options, Rows>({
  id: "paired-t",
  title: "Paired t test, of pairs or sites",
  summary: "The mean over pairs or sites of the difference between their arms, each counting alike.",
  reads: {
    shape: "person",
    roles: {
      outcome: "outcome",
      treatment: "arm",
      strata: "strata",
      cluster: "cluster",
      covariates: "covariate",
      exposure: "exposure",
    },
  },
  estimand: "marginal-effect",
  traits: ["by-design"],
  inR: "`t.test` of the strata's differences gives the same fit, or with covariates `lm` of them.",
  fields,
  needsRows: () => true,
  outcomeKind: (options) => options.family,
  scale: () => "difference",
  read: readRows,
  fitter,
});
