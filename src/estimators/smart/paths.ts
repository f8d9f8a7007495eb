import { show } from "../../study/errors.ts";
import type { Fields, Values } from "../../study/fields.ts";
import { listed } from "../../study/format.ts";
import { armsOf, codeIn, indicatorsOf, treatedField } from "../../table/codes.ts";
import {
  cellsOf,
  findColumn,
  groupsOf,
  isEmpty,
  numberIn,
  refuseCell,
  rowNumber,
  type Groups,
} from "../../table/columns.ts";
import { rowCount, type Cell, type Table } from "../../table/table.ts";
import { analysisKeys } from "../estimator.ts";
import { withoutTree } from "./keys.ts";
import { groupNames } from "./names.ts";
import { groupCells, structureOf, undecidedCell, type Layout } from "./structure.ts";

/** The options that name the columns of a unit's path. */
export const pathKeys = {
  treatment: {
    ...analysisKeys.treatment,
    default: "a1",
    label: "First treatment",
    help: "Coded 1 (A) and −1 (B), or by the names of a tree.",
  },
  response: { kind: "column", default: "response", label: "Response", help: "1 for responders, 0 for the rest." },
  secondTreatment: {
    kind: "column",
    default: "a2",
    label: "Second treatment",
    help: "Coded 1 (C) and −1 (D), or by the names of a tree; empty for those not randomised again.",
  },
  treated: { ...treatedField, applies: withoutTree, label: "Code of A", advanced: true },
  secondTreated: {
    ...treatedField,
    applies: withoutTree,
    label: "Code of C",
    help: "The code of second treatment 1. Needed unless the column is coded 0/1 or −1/1.",
    advanced: true,
  },
} as const satisfies Fields;

export type PathOptions = Values<typeof pathKeys> & Layout;

/** Finds a cell among some names, whatever its case; −1 if it is none of them. */
function finderOf(names: readonly (string | number)[]): (cell: Cell) => number {
  const codes = names.map((name) => codeIn(name, false));
  const known = new Map<Cell, number>();
  return (cell) => {
    if (!known.has(cell)) known.set(cell, isEmpty(cell) ? -1 : codes.indexOf(codeIn(cell, false)));
    return known.get(cell) ?? -1;
  };
}

const either = (names: readonly (string | number)[]): string => listed(names.map(show), "or");

function cellsInTree(table: Table, options: PathOptions, mayBeUndecided: boolean): Uint8Array {
  const { treatment, response, secondTreatment } = options;
  const structure = structureOf(options);
  const [firsts, responses, seconds] = [treatment, response, secondTreatment].map((name) => cellsOf(table, name));
  const armNames = structure.arms.map(({ code }) => code);
  const findArm = finderOf(armNames);
  const groups = structure.arms.map(({ options: offered, given }, arm) =>
    offered.map((group, status) => {
      const names = group.length > 0 ? group.map(({ code }) => code) : [given[status] ?? []].flat();
      return { names, find: finderOf(names), cells: groupCells(structure, arm, status) };
    }),
  );
  return Uint8Array.from(firsts, (first, row) => {
    const arm = findArm(first);
    if (arm < 0) refuseCell(table, treatment, row, `must hold a first treatment of the tree: ${either(armNames)}`);
    if (structure.arms[arm].isPlain) return groups[arm][0].cells[0];
    const isBlank = isEmpty(seconds[row]);
    if (isEmpty(responses[row]) && mayBeUndecided && isBlank) return undecidedCell(structure, arm);
    const status = isEmpty(responses[row]) ? NaN : codeIn(responses[row]);
    if (status !== 0 && status !== 1) refuseCell(table, response, row, "must hold 1 (responded) or 0");
    const { names, find, cells } = groups[arm][status];
    const option = isBlank && cells.length === 1 ? 0 : find(seconds[row]);
    if (option >= 0) return cells[option];
    const rule =
      cells.length > 1
        ? `randomised again, so it must hold ${either(names)}`
        : `not randomised again, so it must be empty${names.length > 0 ? ` or hold ${either(names)}` : ""}`;
    return refuseCell(table, secondTreatment, row, `the ${groupNames[status]} to ${show(armNames[arm])} are ${rule}`);
  });
}

/** The cell that each row lies in. With `mayBeUndecided`, an empty response gives an `undecidedCell`. */
export function cellsOfRows(table: Table, options: PathOptions, mayBeUndecided = false): Uint8Array {
  if (options.tree) return cellsInTree(table, options, mayBeUndecided);
  const { smartType, treatment, response, secondTreatment } = options;
  const structure = structureOf(options);
  // A, and then C, are coded 1 but come first.
  const groups = [1, 0].map((arm) => [0, 1].map((status) => groupCells(structure, arm, status)));
  const first = armsOf(table, treatment, { treated: options.treated });
  const responded = indicatorsOf(table, response);
  first.forEach((arm, row) => {
    if (Number.isNaN(arm)) refuseCell(table, treatment, row, "must hold the first treatment, 1 or -1");
    if (Number.isNaN(responded[row]) && !mayBeUndecided)
      refuseCell(table, response, row, "must hold 1 (responded) or 0");
  });

  const hasSecond = (row: number): boolean =>
    !Number.isNaN(responded[row]) && groups[first[row]][responded[row]].length > 1;
  const second = armsOf(table, secondTreatment, {
    treated: options.secondTreated,
    option: "secondTreated",
    where: hasSecond,
  });
  const written = cellsOf(table, secondTreatment);
  // Many data sets write 0 for "not randomised again", which is safe to accept unless 0 is also a treatment.
  const isZeroBlank = !second.some((_, row) => hasSecond(row) && numberIn(written[row]) === 0);

  return Uint8Array.from(first, (isA, row) => {
    const isBlank = isEmpty(written[row]) || (isZeroBlank && numberIn(written[row]) === 0);
    if (Number.isNaN(responded[row])) {
      if (!isBlank) refuseCell(table, response, row, "must hold 1 (responded) or 0, as there is a second treatment");
      return undecidedCell(structure, 1 - isA);
    }
    if (hasSecond(row) === isBlank) {
      const rule = isBlank
        ? "is randomised again, so it must hold 1 or -1"
        : "is not randomised again, so it must be empty";
      refuseCell(table, secondTreatment, row, `with \`smartType\` "${smartType}" this path ${rule}`);
    }
    return groups[isA][responded[row]][isBlank ? 0 : 1 - second[row]];
  });
}

/** The value that each unit has in all of its rows. `columns` are those that it was read from. */
export function sharedByUnit(
  table: Table,
  units: Groups,
  ofRow: Uint8Array,
  columns: readonly string[],
  rule: string,
): Uint8Array {
  const firstRows = new Int32Array(units.labels.length).fill(-1);
  ofRow.forEach((value, row) => {
    const unit = units.index[row];
    if (firstRows[unit] < 0) firstRows[unit] = row;
    const firstRow = firstRows[unit];
    if (value === ofRow[firstRow]) return;
    const name =
      columns.find((column) => cellsOf(table, column)[row] !== cellsOf(table, column)[firstRow]) ?? columns[0];
    const earlier = `row ${rowNumber(table, firstRow)} has ${show(cellsOf(table, name)[firstRow])}`;
    refuseCell(table, name, row, `${earlier}, and all rows of unit ${show(units.labels[unit])} must ${rule}`);
  });
  return Uint8Array.from(firstRows, (row) => ofRow[row]);
}

/** The cell that each unit lies in. All of a unit's rows must agree. */
export function readPaths(table: Table, units: Groups, options: PathOptions): Uint8Array {
  const columns = [options.treatment, options.response, options.secondTreatment];
  return sharedByUnit(table, units, cellsOfRows(table, options), columns, "follow one path");
}

/** The randomised units: the clusters of the named column, or of one called "cluster", or else the rows. */
export function unitsOf(table: Table, name?: string): { groups: Groups; hasClusters: boolean } {
  const cluster = name ?? findColumn(table, "cluster");
  if (cluster !== undefined) return { groups: groupsOf(table, cluster), hasClusters: true };
  const everyRow = Array.from({ length: rowCount(table) }, (_, row) => row);
  return { groups: { index: Int32Array.from(everyRow), labels: everyRow }, hasClusters: false };
}
