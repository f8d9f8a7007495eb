import { show } from "../../study/errors.ts";
import type { Fields, Values } from "../../study/fields.ts";
import { armsOf, indicatorsOf, treatedField } from "../../table/codes.ts";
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
import { rowCount, type Table } from "../../table/table.ts";
import { analysisKeys } from "../estimator.ts";
import { cellIndex, isRerandomised, undecidedCell, type Sign, type SmartType } from "./structure.ts";

/** The options that name the columns of a unit's path. */
export const pathKeys = {
  treatment: { ...analysisKeys.treatment, default: "a1", label: "First treatment", help: "Coded 1 (A) and −1 (B)." },
  response: { kind: "column", default: "response", label: "Response", help: "1 for responders, 0 for the rest." },
  secondTreatment: {
    kind: "column",
    default: "a2",
    label: "Second treatment",
    help: "Coded 1 (C) and −1 (D), and empty for those not randomised again.",
  },
  treated: { ...treatedField, label: "Code of A", advanced: true },
  secondTreated: {
    ...treatedField,
    label: "Code of C",
    help: "The code of second treatment 1. Needed unless the column is coded 0/1 or −1/1.",
    advanced: true,
  },
} as const satisfies Fields;

export type PathOptions = Values<typeof pathKeys> & { readonly smartType: SmartType };

const toSign = (arm: number): Sign => (arm === 1 ? 1 : -1);

/** The cell that each row lies in. With `mayBeUndecided`, an empty response gives an `undecidedCell`. */
export function cellsOfRows(table: Table, options: PathOptions, mayBeUndecided = false): Uint8Array {
  const { smartType, treatment, response, secondTreatment } = options;
  const first = armsOf(table, treatment, { treated: options.treated });
  const responded = indicatorsOf(table, response);
  first.forEach((arm, row) => {
    if (Number.isNaN(arm)) refuseCell(table, treatment, row, "must hold the first treatment, 1 or -1");
    if (Number.isNaN(responded[row]) && !mayBeUndecided)
      refuseCell(table, response, row, "must hold 1 (responded) or 0");
  });

  const hasSecond = (row: number): boolean =>
    !Number.isNaN(responded[row]) && isRerandomised(smartType, toSign(first[row]), responded[row]);
  const second = armsOf(table, secondTreatment, {
    treated: options.secondTreated,
    option: "secondTreated",
    where: hasSecond,
  });
  const written = cellsOf(table, secondTreatment);
  // Many data sets write 0 for "not randomised again", which is safe to accept unless 0 is also a treatment.
  const isZeroBlank = !second.some((_, row) => hasSecond(row) && numberIn(written[row]) === 0);

  return Uint8Array.from(first, (arm, row) => {
    const isBlank = isEmpty(written[row]) || (isZeroBlank && numberIn(written[row]) === 0);
    if (Number.isNaN(responded[row])) {
      if (!isBlank) refuseCell(table, response, row, "must hold 1 (responded) or 0, as there is a second treatment");
      return undecidedCell(smartType, toSign(arm));
    }
    if (hasSecond(row) === isBlank) {
      const rule = isBlank
        ? "is randomised again, so it must hold 1 or -1"
        : "is not randomised again, so it must be empty";
      refuseCell(table, secondTreatment, row, `with \`smartType\` "${smartType}" this path ${rule}`);
    }
    return cellIndex(smartType, toSign(arm), responded[row], isBlank ? undefined : toSign(second[row]));
  });
}

/** The cell that each unit lies in. All of a unit's rows must agree. */
export function readPaths(table: Table, units: Groups, options: PathOptions): Uint8Array {
  const cellOfRow = cellsOfRows(table, options);
  const firstRows = new Int32Array(units.labels.length).fill(-1);
  cellOfRow.forEach((cell, row) => {
    const unit = units.index[row];
    if (firstRows[unit] < 0) firstRows[unit] = row;
    const firstRow = firstRows[unit];
    if (cell === cellOfRow[firstRow]) return;
    const columns = [options.treatment, options.response, options.secondTreatment];
    const name =
      columns.find((column) => cellsOf(table, column)[row] !== cellsOf(table, column)[firstRow]) ?? columns[0];
    const earlier = `row ${rowNumber(table, firstRow)} has ${show(cellsOf(table, name)[firstRow])}`;
    refuseCell(table, name, row, `${earlier}, and all rows of unit ${show(units.labels[unit])} must follow one path`);
  });
  return Uint8Array.from(firstRows, (row) => cellOfRow[row]);
}

/** The randomised units: the clusters of the named column, or of one called "cluster", or else the rows. */
export function unitsOf(table: Table, name?: string): { groups: Groups; hasClusters: boolean } {
  const cluster = name ?? findColumn(table, "cluster");
  if (cluster !== undefined) return { groups: groupsOf(table, cluster), hasClusters: true };
  const everyRow = Array.from({ length: rowCount(table) }, (_, row) => row);
  return { groups: { index: Int32Array.from(everyRow), labels: everyRow }, hasClusters: false };
}
