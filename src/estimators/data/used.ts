// How much of a file an analysis rests on.
import { sum } from "../../numerics/sums.ts";
import type { Draft } from "../../study/fields.ts";
import type { DataUsed } from "../../study/results.ts";
import { codeIn } from "../../table/codes.ts";
import { cellsOf, numbersOf } from "../../table/columns.ts";
import { combinedLabels } from "../../table/levels.ts";
import { rowCount, type Cell, type Table } from "../../table/table.ts";
import type { Role } from "../declaration.ts";
import type { TableReader } from "./keys.ts";
import { columnUses } from "./preparation.ts";

/** Codes above 0 are events, of one cause or another. */
function eventsIn(cells: ArrayLike<Cell>, isCount: boolean): number {
  let events = 0;
  for (let row = 0; row < cells.length; row++) {
    const code = cells[row] === null ? 0 : codeIn(cells[row]);
    if (typeof code === "number" && code > 0) events += isCount ? code : 1;
  }
  return events;
}

/** `table` holds the rows that the method kept. `countsEvents` says that its outcome is binary or a count. */
export function dataUsed(reader: TableReader, options: Draft, table: Table, countsEvents: boolean): DataUsed {
  const uses = columnUses(reader, options, table);
  const named = (...roles: Role[]): string[] => [
    ...new Set(uses.filter(({ role }) => roles.includes(role)).map(({ name }) => name)),
  ];
  const [[trials], [id], [cluster], [outcome]] = [named("trials"), named("id"), named("cluster"), named("outcome")];
  const statuses = named("status", "cause");
  const isByPerson = reader.reads.shape === "person" && options.start === undefined;
  const people = (): number | undefined => {
    if (trials !== undefined) return sum(numbersOf(table, trials));
    if (id !== undefined) return combinedLabels(table, [...named("cluster", "strata"), id]).count;
    return isByPerson || reader.reads.shape === "cluster-period" ? rowCount(table) : undefined;
  };
  const events = (): number | undefined => {
    const counts = [
      ...statuses.map((name) => eventsIn(cellsOf(table, name), false)),
      ...named("recurrences").map((name) =>
        sum(Array.from(cellsOf(table, name), (cell) => String(cell ?? "").match(/[^;\s]+/g)?.length ?? 0)),
      ),
    ];
    if (counts.length > 0) return sum(counts);
    return outcome !== undefined && (countsEvents || trials !== undefined)
      ? eventsIn(cellsOf(table, outcome), true)
      : undefined;
  };
  return {
    rows: rowCount(table),
    people: people(),
    clusters: cluster === undefined ? undefined : combinedLabels(table, [cluster]).count,
    events: events(),
  };
}
