// A matrix of correlations, as a study gives it.
import { refuse, show } from "./errors.ts";

export type Matrix = readonly (readonly number[])[];

export const isCorrelation = (cell: unknown): cell is number => typeof cell === "number" && Math.abs(cell) < 1;

export const matrixOf = (order: number, entry: (row: number, column: number) => number): Matrix =>
  Array.from({ length: order }, (_, row) => Array.from({ length: order }, (_, column) => entry(row, column)));

/** `valid` completes "must be". */
export function readCorrelations(value: unknown, path: string, valid: string): Matrix {
  const isSquare =
    Array.isArray(value) &&
    value.length <= 20 &&
    value.every((row) => Array.isArray(row) && row.length === value.length);
  const rows = value as Matrix;
  const fits = (cell: number, i: number, j: number): boolean =>
    i === j ? cell === 1 : isCorrelation(cell) && Math.abs(cell - rows[j][i]) < 1e-9;
  if (isSquare && rows.every((row, i) => row.every((cell, j) => fits(cell, i, j)))) return rows;
  return refuse(path, `\`${path}\` is ${show(value)}, but must be ${valid}.`);
}
