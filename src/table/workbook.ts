import readWorkbook from "read-excel-file/universal";
import { InputError, refuse, show } from "../study/errors.ts";
import { counted } from "../study/format.ts";
import type { Warning } from "../study/results.ts";
import { suggestion } from "../study/suggest.ts";
import type { Cell } from "./table.ts";
import { mendWorkbook, type Mended, type Range } from "./workbook-xml.ts";

type Sheet = Mended["sheets"][number] & { readonly name: string; readonly data: readonly (readonly unknown[])[] };

function toCell(value: unknown): Cell {
  if (!(value instanceof Date)) return typeof value === "number" || value === null ? value : String(value);
  // This is how a spreadsheet shows a date that cannot be.
  return value.getUTCFullYear() <= 9999 ? value.toISOString().replace("T00:00:00.000Z", "") : "#####";
}

/** Gives each cell of a merged range the value shown across it. Text merged along one row is a title, and is left. */
function fillMerged(grid: Cell[][], ranges: readonly Range[]): Warning[] {
  let filled = 0;
  for (const { top, left, bottom, right } of ranges) {
    const value = grid[top]?.[left] ?? null;
    if (value === null || (typeof value === "string" && right > left)) continue;
    for (const cells of grid.slice(top, bottom + 1)) cells.fill(value, left, right + 1);
    filled++;
  }
  const message = `The sheet has ${counted(filled, "range")} of merged cells. Each cell was given the value of its range.`;
  return filled > 0 ? [{ code: "merged-cells", message }] : [];
}

async function sheetsOf(bytes: Uint8Array): Promise<Sheet[]> {
  try {
    const mended = mendWorkbook(bytes);
    const read = await readWorkbook(new Uint8Array(mended.bytes).buffer);
    return read.map(({ sheet, data }, position) => ({ ...mended.sheets[position], name: sheet, data }));
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw new InputError({ message: "The file is not an xlsx workbook that can be opened. Save it as xlsx or CSV." });
  }
}

/** The rows of one sheet of an xlsx file. With several visible sheets that hold data, the caller must name one. */
export async function readSheet(bytes: Uint8Array, name?: string): Promise<{ grid: Cell[][]; warnings: Warning[] }> {
  const filled = (await sheetsOf(bytes)).filter(({ data }) => data.length > 0);
  const visible = filled.filter(({ isHidden }) => !isHidden);
  const offered = visible.length > 0 ? visible : filled;
  const names = offered.map((sheet) => sheet.name);
  if (name === undefined && offered.length > 1) {
    refuse(
      "sheet",
      `The workbook has the sheets ${names.map(show).join(", ")}. Set \`sheet\` to the one with the data.`,
    );
  }
  const chosen = name === undefined ? offered.at(0) : filled.find((it) => it.name.toLowerCase() === name.toLowerCase());
  if (!chosen && name !== undefined) refuse("sheet", `No sheet ${show(name)} holds data. ${suggestion(name, names)}`);
  const grid = chosen?.data.map((row) => row.map(toCell)) ?? [];
  return { grid, warnings: fillMerged(grid, chosen?.merged ?? []) };
}
