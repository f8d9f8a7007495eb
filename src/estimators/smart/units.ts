import { copyOf, zeros } from "../../numerics/columns/zeros.ts";
import type { Groups } from "../../table/columns.ts";

/** Four arms, each with three options for each group. */
export const mostCells = 24;

/** Each unit reduced to all that a continuous fit needs. The variables are the covariates and then the outcome. */
export interface SmartUnits {
  count: number;
  /** The number of variables. */
  readonly width: number;
  readonly cell: Uint8Array;
  readonly size: Float64Array;
  /** Each unit's means, one after another. */
  readonly means: Float64Array;
  /** Each unit's width × width sums of products about its own means. */
  readonly scatter: Float64Array;
  /** How many units each stands for, if not one. */
  readonly copies?: Float64Array;
}

export function allocateUnits(capacity: number, width: number): SmartUnits {
  return {
    count: 0,
    width,
    cell: new Uint8Array(capacity),
    size: new Float64Array(capacity),
    means: new Float64Array(capacity * width),
    scatter: new Float64Array(capacity * width * width),
  };
}

/** A trial's rows, with the unit that each belongs to and the cell of each unit. */
export interface SmartRows {
  readonly groups: Groups;
  readonly cell: Uint8Array;
  readonly variables: readonly Float64Array[];
  /** How many people each row stands for, if not one. Its binary outcome is then their share. */
  readonly people?: Float64Array;
}

/** Units of one row and no covariate, as one for each cell and binary outcome, with how many each stands for. */
export function tallied({ groups, cell, variables: [outcome] }: SmartRows): { rows: SmartRows; copies: Float64Array } {
  const counts = zeros(2 * mostCells);
  for (let row = 0; row < outcome.length; row++) counts[2 * cell[groups.index[row]] + (outcome[row] | 0)]++;
  const kinds: number[] = [];
  for (let kind = 0; kind < counts.length; kind++) if (counts[kind] > 0) kinds.push(kind);
  return {
    rows: {
      groups: { index: new Int32Array(kinds.map((_, at) => at)), labels: [] },
      cell: new Uint8Array(kinds.map((kind) => kind >> 1)),
      variables: [copyOf(kinds.map((kind) => kind % 2))],
    },
    copies: copyOf(kinds.map((kind) => counts[kind])),
  };
}

export function reduceToUnits({ groups, cell, variables }: SmartRows): SmartUnits {
  const width = variables.length;
  const units = allocateUnits(cell.length, width);
  const { size, means, scatter } = units;
  units.count = cell.length;
  units.cell.set(cell);
  groups.index.forEach((unit, row) => {
    size[unit]++;
    for (let j = 0; j < width; j++)
      means[unit * width + j] += (variables[j][row] - means[unit * width + j]) / size[unit];
  });
  groups.index.forEach((unit, row) => {
    const start = unit * width;
    for (let j = 0; j < width; j++) {
      for (let k = 0; k < width; k++) {
        scatter[(start + j) * width + k] +=
          (variables[j][row] - means[start + j]) * (variables[k][row] - means[start + k]);
      }
    }
  });
  return units;
}
