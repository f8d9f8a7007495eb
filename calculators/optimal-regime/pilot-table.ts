// A pilot's table, made ready for the study's own terms. Generated trials have the same terms, so none is renamed.
import { columnsUsed } from "../../src/estimators/regime/staged-data.ts";
import type { Stage } from "../../src/estimators/regime/stage-keys.ts";
import { refuse, show } from "../../src/study/errors.ts";
import type { Warning } from "../../src/study/results.ts";
import { codeIn } from "../../src/table/codes.ts";
import { cellsOf, findColumn } from "../../src/table/columns.ts";
import { codeWarnings } from "../../src/table/outlying.ts";
import type { Table } from "../../src/table/table.ts";

/** Adds an indicator for each term such as `site=north`, and queries values that look like codes. */
export function pilotTable(
  given: Table,
  stages: readonly Stage[],
  outcome: string,
): { table: Table; warnings: Warning[] } {
  const columns = { ...given.columns };
  const names = [...new Set(stages.flatMap((stage) => columnsUsed(stage, given)))].filter(
    (name) => !stages.some(({ treatment }) => treatment === name),
  );
  for (const name of names) {
    const [, column, code] = (findColumn(given, name) === undefined && /^(.+?)=(.+)$/s.exec(name)) || [];
    const cells = Array.from(cellsOf(given, column ?? name));
    if (column !== undefined)
      columns[name] = cells.map((cell) => (cell === null ? null : Number(codeIn(cell) === codeIn(code))));
    else if (cells.some(Boolean) && cells.every((cell) => cell === null || typeof codeIn(cell) === "string")) {
      const example = show(`${name}=${cells.find(Boolean)}`);
      refuse(
        "stages",
        `Column ${show(name)} holds words. In \`stages\`, name each of its categories but one, as in ${example}.`,
      );
    }
  }
  const table = { ...given, columns };
  return { table, warnings: [outcome, ...names].flatMap((name) => codeWarnings(table, name)) };
}
