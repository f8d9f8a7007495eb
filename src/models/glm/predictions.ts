// Working models that are fitted on some rows and predict for all. Only their predictions matter, so a column that the
// others determine among those rows gets a slope of 0, and an infinite coefficient is no failure.
import { factorCholesky } from "../../numerics/cholesky.ts";
import { combine, expits, filled, innerProduct, type Columns } from "../../numerics/columns/arithmetic.ts";
import { zeros } from "../../numerics/columns/zeros.ts";
import { exp } from "../../numerics/exp.ts";
import { FitError } from "../../study/errors.ts";
import { fitAdditiveHazards } from "../survival/additive-hazards.ts";
import { fitCox, type Ties } from "../survival/cox.ts";
import { families, type Family } from "./families.ts";
import { fitGlm } from "./glm.ts";
import { nelsonAalen, type HazardCurve } from "../survival/kaplan-meier.ts";
import { ColumnRegression } from "../linear/least-squares.ts";
import { Logistic } from "./logistic.ts";
import { gather, type Rows } from "../rows.ts";

export interface Predictor {
  readonly intercept: number;
  readonly slopes: readonly number[];
}

export function predictorAt({ intercept, slopes }: Predictor, columns: Columns, row: number): number {
  let value = intercept;
  for (let j = 0; j < slopes.length; j++) value += slopes[j] * columns[j][row];
  return value;
}

/** The predictor of every row. */
export const predictorsOf = ({ intercept, slopes }: Predictor, columns: Columns, rows: number): Float64Array =>
  combine(columns, slopes, 0, zeros(rows), intercept);

interface Basis {
  /** The independent columns, centred, on the rows of the fit. */
  readonly x: Float64Array[];
  /** From coefficients of `x` to a predictor on the columns as they were given. */
  restore(slopes: ArrayLike<number>, intercept?: number): Predictor;
}

function basisOf(columns: Columns, rows: Rows): Basis {
  const x: Float64Array[] = [];
  const kept: { column: number; centre: number }[] = [];
  const products: number[][] = [];
  columns.forEach((values, column) => {
    const centred = gather(values, rows);
    let offset = 0;
    for (let at = 0; at < rows.length; at++) offset += centred[at] - centred[0];
    const centre = centred[0] + offset / rows.length;
    for (let at = 0; at < rows.length; at++) centred[at] -= centre;
    const own = [...x, centred].map((other) => innerProduct(other, centred));
    const gram = new Float64Array(own.length ** 2);
    [...products, own].forEach((entries, j) => gram.set(entries, j * own.length));
    if (!factorCholesky(gram, own.length)) return;
    x.push(centred);
    products.push(own);
    kept.push({ column, centre });
  });
  return {
    x,
    restore(fitted, intercept = 0) {
      const slopes = columns.map(() => 0);
      kept.forEach(({ column }, j) => (slopes[column] = fitted[j]));
      return { slopes, intercept: kept.reduce((total, { centre }, j) => total - fitted[j] * centre, intercept) };
    },
  };
}

const withIntercept = ({ x }: Basis, rows: Rows): Columns => [...x, filled(zeros(rows.length), 1)];

export function predictMean(columns: Columns, y: ArrayLike<number>, rows: Rows): Predictor {
  const basis = basisOf(columns, rows);
  const coefficients = new ColumnRegression(withIntercept(basis, rows)).weigh().fit(gather(y, rows));
  return basis.restore(coefficients, coefficients[basis.x.length]);
}

/** Undefined if a coefficient is infinite. */
function finiteLogistic(x: Columns, y: Float64Array): Float64Array | undefined {
  const model = new Logistic(x, y);
  try {
    model.fit();
    return model.coefficients;
  } catch (error) {
    if (error instanceof FitError) return undefined;
    throw error;
  }
}

/** On the scale of the link. An outcome that never varies gives an infinite intercept. */
export function predictChance(
  columns: Columns,
  y: ArrayLike<number>,
  rows: Rows,
  family: Family = families.binomial,
): Predictor {
  const outcomes = gather(y, rows);
  let events = 0;
  for (let at = 0; at < outcomes.length; at++) events += outcomes[at];
  const slopes = columns.map(() => 0);
  if (events === 0 || events === rows.length) return { intercept: events === 0 ? -Infinity : Infinity, slopes };
  if (columns.length === 0) return { intercept: family.link(events / rows.length), slopes };
  const basis = basisOf(columns, rows);
  const x = withIntercept(basis, rows);
  const coefficients =
    (family === families.binomial && finiteLogistic(x, outcomes)) ||
    fitGlm(x, outcomes, family, undefined, { mayDiverge: true }).coefficients;
  return basis.restore(coefficients, coefficients[basis.x.length]);
}

/** Every row's chance under a predictor of `predictChance`. None is exactly 0, so that each may divide. */
export function chancesOf(
  model: Predictor,
  columns: Columns,
  rows: number,
  family: Family = families.binomial,
): Float64Array {
  const predictors = predictorsOf(model, columns, rows);
  return family === families.binomial ? expits(predictors, predictors) : predictors.map(family.mean);
}

/** The cumulative hazard is that where the predictor is 0. */
export type Hazards = Predictor & HazardCurve;

/** The hazard ratio of a Cox predictor, kept finite. */
export const relativeRisk = (predictor: number): number => exp(Math.min(predictor, 300));

export function predictHazards(
  columns: Columns,
  time: ArrayLike<number>,
  status: ArrayLike<number>,
  rows: Rows,
  model: Ties | "additive",
): Hazards {
  if (rows.every((row) => status[row] === 0)) {
    return { intercept: 0, slopes: columns.map(() => 0), times: [], cumulativeHazard: [] };
  }
  const basis = basisOf(columns, rows);
  const data = { columns: basis.x, time: gather(time, rows), status: gather(status, rows) };
  if (columns.length === 0 && model !== "additive") {
    return { intercept: 0, slopes: [], ...nelsonAalen(data.time, data.status, model) };
  }
  const { coefficients, times, cumulativeHazard } =
    model === "additive"
      ? fitAdditiveHazards(data.columns, data.time, data.status)
      : fitCox({ ...data, ties: model, mayDiverge: true });
  const { intercept, slopes } = basis.restore(coefficients);
  return { intercept, slopes, times, cumulativeHazard };
}
