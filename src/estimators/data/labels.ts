// The labels of clusters, people and strata.
import { show } from "../../study/errors.ts";
import type { Code } from "../../table/codes.ts";
import { cellsOf, isEmpty, refuseCell } from "../../table/columns.ts";
import { levelsOf, recoded } from "../../table/levels.ts";
import type { Cell } from "../../table/table.ts";
import type { Preparation } from "./preparation.ts";

const isPadded = (cell: Cell): boolean => typeof cell === "string" && /^0\d+$/.test(cell);

const withoutZeros = (cell: Code): string => String(cell).replace(/^0+(?=\d+$)/, "");

/** A spreadsheet drops leading zeros from the cells that were retyped, so 01 and 1 are taken as one label. */
export function mergePaddedLabels(data: Preparation): void {
  for (const { name, key } of data.uses("cluster", "id", "strata")) {
    const cells = cellsOf(data.table, name);
    if (!Array.prototype.some.call(cells, isPadded)) continue;
    const column = levelsOf(data.table, name, withoutZeros);
    const { levels, index } = column;
    const row = index.findIndex((level, at) => level >= 0 && String(levels[level].cell) !== String(cells[at]));
    if (row < 0) continue;
    const pair = `${show(levels[index[row]].cell)} and ${show(cells[row])}`;
    const message = `Column ${show(name)} has labels that differ only in leading zeros, such as ${pair}. They were taken as one. If they are not, rename them.`;
    data.suspicions.push({ code: "labels-merged", message, key });
    data.setColumn(
      name,
      recoded(column, ({ cell }) => cell),
    );
  }
}

/** Clusters or strata that several columns name together, such as a ward within a hospital, get one label. */
export function joinLabels(data: Preparation): void {
  data.rewrite<string | string[]>(["cluster", "strata"], (names) => {
    if (typeof names === "string" || names.length === 1) return [names].flat()[0];
    const columns = names.map((name) => {
      const gap = Array.prototype.findIndex.call(cellsOf(data.table, name), isEmpty);
      if (gap >= 0) refuseCell(data.table, name, gap, "every row needs a label there");
      return cellsOf(data.table, name);
    });
    // Quoting keeps ("a / b", "c") apart from ("a", "b / c").
    const part = (cell: Cell): string => (/[/"]/.test(String(cell)) ? JSON.stringify(cell) : String(cell));
    return data.addColumn(
      names.join(" / "),
      Array.from(columns[0], (_, row) => columns.map((it) => part(it[row])).join(" / ")),
    );
  });
}
