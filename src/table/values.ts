// Settles how a file writes its numbers, and marks the columns that cannot be used without asking.
import { show } from "../study/errors.ts";
import { provenMarks, spelledNumber, toValue, type DecimalMark } from "./cells.ts";
import type { Gathered } from "./grid.ts";
import type { Cell, Table } from "./table.ts";

const spreadsheetError = /^#(DIV\/0!|VALUE!|REF!|NAME\?|NUM!|NULL!|SPILL!|CALC!|#{2,})$/;

/** What the workbook reader puts for a formula that was saved without its result. */
export const uncomputed = "#UNCOMPUTED!";

/** Why a column cannot be used, if a spreadsheet left a cell of it without a value. */
export function spreadsheetDoubt(
  name: string,
  cells: readonly Cell[],
  rowNumbers: ArrayLike<number>,
): string | undefined {
  const row = cells.findIndex(
    (cell) => typeof cell === "string" && (cell === uncomputed || spreadsheetError.test(cell)),
  );
  if (row < 0) return undefined;
  const place = `Row ${rowNumbers[row]}, column ${show(name)}`;
  return cells[row] === uncomputed
    ? `${place} holds a formula that was never worked out. Open the workbook in a spreadsheet program, and save it again.`
    : `${place} holds the spreadsheet error ${String(cells[row])}. Mend it, or list it in \`missing\` if the value is unknown.`;
}

function isAmbiguous(text: string, inFile: ReadonlySet<DecimalMark>): boolean {
  if (!(text.includes(",") || inFile.has("comma"))) return false;
  const [asPoint, asComma] = [spelledNumber(text, "point"), spelledNumber(text, "comma")];
  return asPoint !== undefined && asComma !== undefined && asPoint !== asComma;
}

export function tableOf({ headerRow, columns, rowNumbers, wasText, warnings }: Gathered, decimal?: DecimalMark): Table {
  const asWritten = (cell: Cell): Cell =>
    wasText && typeof cell === "number" && !Number.isInteger(cell) ? String(cell) : cell;
  const marksOf = columns.map(({ cells }) => provenMarks(cells, wasText));
  const inFile = new Set(marksOf.flatMap((marks) => [...marks]));
  const [read, doubts] = [new Map<string, Cell[]>(), new Map<string, string>()];
  columns.forEach(({ name, cells }, position) => {
    const evidence = marksOf[position].size > 0 ? marksOf[position] : inFile;
    const mark = decimal ?? (evidence.size === 1 ? [...evidence][0] : undefined);
    const isOpen = (cell: Cell): boolean => {
      const written = inFile.has("comma") ? asWritten(cell) : cell;
      return typeof written === "string" && isAmbiguous(written, inFile);
    };
    const open = mark === undefined ? cells.findIndex(isOpen) : -1;
    if (read.has(name)) {
      doubts.set(name, `The header in row ${headerRow} names two columns ${show(name)}. Rename one.`);
    } else if (open >= 0) {
      doubts.set(
        name,
        `Row ${rowNumbers[open]}, column ${show(name)} holds ${show(asWritten(cells[open]))}, where the mark could separate decimals or thousands. Set \`decimal\` to "point" or "comma".`,
      );
    } else {
      for (let row = 0; row < cells.length; row++) {
        const written = mark === "comma" ? asWritten(cells[row]) : cells[row];
        if (typeof written === "string") cells[row] = toValue(written, mark ?? "point");
      }
    }
    read.set(name, cells);
  });
  return { columns: Object.fromEntries(read), rowNumbers, doubts: Object.fromEntries(doubts), warnings };
}
