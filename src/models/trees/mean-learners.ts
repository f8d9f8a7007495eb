// Ways to predict a mean from some terms, for methods in which that mean is a nuisance.
import { sortedQuantile } from "../../numerics/quantile.ts";
import type { Stream } from "../../random/stream.ts";
import { forestMeans } from "./forest.ts";
import { ColumnRegression } from "../linear/least-squares.ts";
import { combine, type Columns } from "../../numerics/columns/arithmetic.ts";
import { Logistic } from "../glm/logistic.ts";

/**
 * Trains on the rows where `training` is 1, and predicts every row. The first column is the intercept.
 * It throws a FitError if the model is singular on those rows.
 */
export type MeanLearner = (
  columns: Columns,
  y: Float64Array,
  training: Float64Array,
  outcome: "continuous" | "binary",
) => Float64Array;

export const glmLearner: MeanLearner = (columns, y, training, outcome) =>
  outcome === "binary"
    ? new Logistic(columns, y).fit(training)
    : combine(columns, new ColumnRegression(columns).weigh(training).fit(y));

const leastDistinct = 10;

/** A natural cubic spline with knots at the training range and thirds, or the column itself if it has few values. */
export function splineColumns(column: Float64Array, training: Float64Array): Float64Array[] {
  const sorted = column.filter((_, row) => training[row] > 0).sort();
  if (new Set(sorted).size < leastDistinct) return [column];
  const [least, range] = [sorted[0], sorted[sorted.length - 1] - sorted[0]];
  const knots = [...new Set([0, 1 / 3, 2 / 3, 1].map((share) => (sortedQuantile(sorted, share) - least) / range))];
  const scaled = column.map((value) => (value - least) / range);
  const bend = (x: number, knot: number): number => (Math.max(0, x - knot) ** 3 - Math.max(0, x - 1) ** 3) / (1 - knot);
  const lastInner = knots[knots.length - 2];
  return [scaled, ...knots.slice(0, -2).map((knot) => scaled.map((x) => bend(x, knot) - bend(x, lastInner)))];
}

export const splineLearner: MeanLearner = ([intercept, ...terms], y, training, outcome) =>
  glmLearner([intercept, ...terms.flatMap((term) => splineColumns(term, training))], y, training, outcome);

export const forestLearner =
  (trees: number, stream: Stream): MeanLearner =>
  (columns, y, training, outcome) =>
    columns.length > 1
      ? forestMeans(columns.slice(1), y, training, trees, stream)
      : glmLearner(columns, y, training, outcome);
