// Finds the table in a grid of cells: its header, its rows, and how it writes numbers.
import { InputError, show } from "../study/errors.ts";
import { counted } from "../study/format.ts";
import type { Warning } from "../study/results.ts";
import { provenMarks, spelledNumber, tidyCell, toValue, type DecimalMark } from "./cells.ts";
import { checkTableSize, type Cell, type Table } from "./table.ts";

interface Row {
  readonly number: number;
  readonly cells: readonly Cell[];
  /** Cells that hold anything, missing-value marks included. */
  readonly filled: number;
}

const isNumeric = (cell: Cell): boolean =>
  typeof cell === "number" || (cell !== null && Boolean(spelledNumber(cell, "point") ?? spelledNumber(cell, "comma")));

const isBlank = (cell: Cell | undefined): boolean => String(cell ?? "").trim() === "";

/** The first row that is nearly as full as the fullest; titles and notes above it are sparser. */
function headerPosition(rows: readonly Row[]): number {
  const start = rows.slice(0, 50);
  const firstData = start.findIndex((row) => row.filled > 1 && row.cells.filter(isNumeric).length >= row.filled / 2);
  const fullest = Math.max(...start.map((row) => row.filled));
  const isFull = (row: Row): boolean => row.filled >= Math.min(fullest, Math.max(2, fullest - 1, 0.75 * fullest));
  const position = start.findIndex(isFull);
  // With several unnamed columns the header is sparse too, but it still comes just before the numbers.
  const header =
    firstData > 0 && position >= firstData && !start[position].cells.some((cell) => cell !== null && !isNumeric(cell))
      ? firstData - 1
      : position;
  if (start[header].cells.every((cell) => cell === null || isNumeric(cell))) {
    throw new InputError({
      message: `Row ${start[header].number} holds numbers where the column names should be. Add a header row.`,
    });
  }
  return header;
}

function checkWidths(header: Row, rows: readonly Row[]): void {
  const width = header.cells.length;
  const isRectangular = rows.filter((row) => row.cells.length >= width).length >= 0.9 * rows.length;
  const named = header.cells.findLastIndex((cell) => cell !== null) + 1;
  for (const row of rows) {
    // Some programs drop the empty cells that end a row, but one short row among full ones has lost a value.
    const isShort = row.cells.length < named && isRectangular;
    if (isShort || row.cells.slice(width).some((cell) => cell !== null)) {
      const cause = isShort
        ? "Mark a missing value with an empty cell"
        : "Put a value that holds the separator in quotes";
      throw new InputError({
        message: `Row ${row.number} has ${row.cells.length} cells, but the header in row ${header.number} has ${width}. ${cause}.`,
      });
    }
  }
}

/** Why a column's numbers cannot be read without asking, if they cannot. */
function ambiguity(
  name: string,
  cells: readonly Cell[],
  rows: readonly Row[],
  inFile: Set<DecimalMark>,
): string | undefined {
  const position = cells.findIndex((cell) => {
    if (typeof cell !== "string" || !(cell.includes(",") || inFile.has("comma"))) return false;
    const [asPoint, asComma] = [spelledNumber(cell, "point"), spelledNumber(cell, "comma")];
    return asPoint !== undefined && asComma !== undefined && asPoint !== asComma;
  });
  if (position < 0) return undefined;
  return `Row ${rows[position].number}, column ${show(name)} holds ${show(cells[position])}, where the mark could separate decimals or thousands. Set \`decimal\` to "point" or "comma".`;
}

export function tableFromGrid(grid: readonly (readonly Cell[])[], decimal?: DecimalMark): Table {
  checkTableSize(grid.length - 1, Math.max(0, ...grid.slice(0, 50).map((cells) => cells.length)));
  const all = grid
    .map((cells, position) => ({
      number: position + 1,
      cells: cells.map(tidyCell),
      filled: cells.filter((cell) => !isBlank(cell)).length,
    }))
    .filter((row) => row.filled > 0);
  if (all.length === 0) throw new InputError({ message: "The file is empty. It needs a header row and rows of data." });

  const position = headerPosition(all);
  const header = all[position];
  const isRepeatedHeader = (row: Row): boolean => header.cells.every((name, column) => row.cells[column] === name);
  const isNote = (row: Row): boolean =>
    header.filled > 2 && row.filled === 1 && row.cells[0] !== null && !isNumeric(row.cells[0]);
  const below = all.slice(position + 1);
  const lastData = below.findLastIndex((row) => !isNote(row));
  const rows = below.slice(0, lastData + 1).filter((row) => !isRepeatedHeader(row));
  if (rows.length === 0) throw new InputError({ message: `The file has no rows of data below row ${header.number}.` });
  checkWidths(header, rows);

  const named = header.cells
    .map((name, column) => ({ name: String(name ?? "").normalize("NFC"), column }))
    .filter(({ name }) => name !== "")
    .map(({ name, column }) => ({ name, cells: rows.map((row) => row.cells[column] ?? null) }))
    .map((column) => ({ ...column, marks: provenMarks(column.cells) }));
  const inFile = new Set(named.flatMap(({ marks }) => [...marks]));
  const columns = new Map<string, Cell[]>();
  const doubts = new Map<string, string>();
  for (const { name, cells, marks } of named) {
    const evidence = marks.size > 0 ? marks : inFile;
    const mark = decimal ?? (evidence.size === 1 ? [...evidence][0] : undefined);
    const doubt = columns.has(name)
      ? `The header in row ${header.number} names two columns ${show(name)}. Rename one.`
      : mark === undefined
        ? ambiguity(name, cells, rows, inFile)
        : undefined;
    if (doubt) doubts.set(name, doubt);
    columns.set(name, doubt ? cells : cells.map((cell) => toValue(cell, mark ?? "point")));
  }

  const skipped = below.length - rows.length;
  const warnings: Warning[] = [];
  if (skipped > 0) {
    const message = `Left out ${counted(skipped, "row")} that only repeat the header or add a note below the data.`;
    warnings.push({ code: "rows-dropped", message });
  }
  return {
    columns: Object.fromEntries(columns),
    rowNumbers: rows.map((row) => row.number),
    doubts: Object.fromEntries(doubts),
    warnings,
  };
}
