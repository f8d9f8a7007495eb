// Working models that are fitted on some rows and predict for all. Only their predictions matter, so a column that the
// others determine among those rows gets a slope of 0, and an infinite coefficient is no failure.
import { factorCholesky } from "../numerics/cholesky.ts";
import { fitAdditiveHazards } from "./additive-hazards.ts";
import { fitCox, type Ties } from "./cox.ts";
import { families, fitGlm, type Family } from "./glm.ts";
import { fitLeastSquares, type ModelMatrix } from "./least-squares.ts";
import { innerProduct, type Columns } from "../numerics/columns/arithmetic.ts";

export type Rows = readonly number[];

export function rowsWhere(count: number, isWanted: (row: number) => boolean): number[] {
  const rows: number[] = [];
  for (let row = 0; row < count; row++) if (isWanted(row)) rows.push(row);
  return rows;
}

export function gather(values: ArrayLike<number>, rows: Rows): Float64Array {
  const gathered = new Float64Array(rows.length);
  for (let at = 0; at < rows.length; at++) gathered[at] = values[rows[at]];
  return gathered;
}

export interface Predictor {
  readonly intercept: number;
  readonly slopes: readonly number[];
}

export function predictorAt({ intercept, slopes }: Predictor, columns: Columns, row: number): number {
  let value = intercept;
  for (let j = 0; j < slopes.length; j++) value += slopes[j] * columns[j][row];
  return value;
}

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

function withIntercept({ x }: Basis, { length: rows }: Rows): ModelMatrix {
  const columns = x.length + 1;
  const values = new Float64Array(rows * columns).fill(1);
  for (let j = 0; j < x.length; j++) for (let row = 0; row < rows; row++) values[row * columns + j] = x[j][row];
  return { rows, columns, values };
}

export function predictMean(columns: Columns, y: ArrayLike<number>, rows: Rows): Predictor {
  const basis = basisOf(columns, rows);
  const { coefficients } = fitLeastSquares(withIntercept(basis, rows), gather(y, rows));
  return basis.restore(coefficients, coefficients[basis.x.length]);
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
  const { coefficients } = fitGlm(withIntercept(basis, rows), outcomes, family, undefined, { mayDiverge: true });
  return basis.restore(coefficients, coefficients[basis.x.length]);
}

/** The cumulative hazard where the predictor is 0, at each distinct time of an event. */
export interface Hazards extends Predictor {
  readonly times: ArrayLike<number>;
  readonly cumulativeHazard: ArrayLike<number>;
}

/** The hazard ratio of a Cox predictor, kept finite. */
export const relativeRisk = (predictor: number): number => (predictor === 0 ? 1 : Math.exp(Math.min(predictor, 300)));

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
  const { coefficients, times, cumulativeHazard } =
    model === "additive"
      ? fitAdditiveHazards(data.columns, data.time, data.status)
      : fitCox({ ...data, ties: model, mayDiverge: true });
  const { intercept, slopes } = basis.restore(coefficients);
  return { intercept, slopes, times, cumulativeHazard };
}
