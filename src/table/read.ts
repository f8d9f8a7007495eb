import { InputError, show } from "../study/errors.ts";
import { choices, type Fields, type Values } from "../study/fields.ts";
import type { Warning } from "../study/results.ts";
import { readFields } from "../study/validate.ts";
import { decodeText } from "./decode.ts";
import { refuseOtherFormats } from "./formats.ts";
import { ColumnGatherer } from "./grid.ts";
import { missingField, withoutCodes } from "./missing.ts";
import { tableLimits, type Cell, type Table } from "./table.ts";
import { spreadsheetDoubt, tableOf } from "./values.ts";

export const readingFields = {
  sheet: { kind: "text", label: "Sheet", help: "The sheet of a workbook that holds the data." },
  decimal: {
    kind: "choice",
    choices: choices({ point: "Point (1.5)", comma: "Comma (1,5)" }),
    label: "Decimal mark",
    help: "Needed only where the file leaves it open.",
  },
  encoding: { kind: "text", label: "Encoding", help: "The code page of a text file that is not Unicode." },
  missing: missingField,
} as const satisfies Fields;

export type ReadTableOptions = Values<typeof readingFields>;

export function checkFileSize(bytes: number): void {
  if (bytes > tableLimits.bytes) {
    const message = `The file is larger than the limit of ${tableLimits.bytes / 1e6} MB. Keep only the columns that the analysis uses.`;
    throw new InputError({ message });
  }
}

type DataFile = string | Uint8Array | ArrayBuffer;

interface Source {
  readonly wasText: boolean;
  readonly mayNameRows: boolean;
  readonly warnings: readonly Warning[];
  forEachRow(take: (cells: Cell[]) => void): void;
}

const guessedEncoding: Warning = {
  code: "encoding-guessed",
  message: "The file is not Unicode, and was read as Windows-1252. If its labels look wrong, set `encoding`.",
  key: "encoding",
};

async function open(file: DataFile, options: ReadTableOptions): Promise<Source> {
  if (typeof file !== "string" && !(file instanceof ArrayBuffer) && !ArrayBuffer.isView(file)) {
    throw new InputError({ message: `The file is ${show(file)}, but must be its text or its bytes.` });
  }
  const content = file instanceof ArrayBuffer ? new Uint8Array(file) : file;
  checkFileSize(content.length);
  if (typeof content !== "string") refuseOtherFormats(content);
  if (content[0] === 0x50 && content[1] === 0x4b && content[2] === 3 && typeof content !== "string") {
    const { readSheet } = await import("./workbook.ts");
    const { grid, warnings } = await readSheet(content, options.sheet);
    return { wasText: false, mayNameRows: false, warnings, forEachRow: (take) => grid.forEach((cells) => take(cells)) };
  }
  const { text, guessed } =
    typeof content === "string" ? { text: content, guessed: false } : decodeText(content, options.encoding);
  const { openDelimited } = await import("./delimited.ts");
  return { ...openDelimited(text), wasText: true, warnings: guessed ? [guessedEncoding] : [] };
}

/** The cells of a CSV, TSV or xlsx file, with no header assumed. */
export async function readGrid(file: DataFile, options: ReadTableOptions = {}): Promise<{ grid: Cell[][] }> {
  const grid: Cell[][] = [];
  (await open(file, options)).forEachRow((cells) => grid.push(cells));
  return { grid };
}

/** Reads a CSV, TSV or xlsx file, given as its text or its bytes. */
export async function readTable(file: DataFile, options: ReadTableOptions = {}): Promise<Table> {
  const checked = readFields(readingFields, options);
  const source = await open(file, checked);
  const gatherer = new ColumnGatherer(source);
  source.forEachRow((cells) => gatherer.add(cells));
  const written = tableOf(gatherer.finish(), checked.decimal);
  const table = checked.missing === undefined ? written : withoutCodes(written, checked.missing);
  const faults = Object.entries(table.columns).flatMap(([name, cells]) => {
    const doubt = spreadsheetDoubt(name, cells as Cell[], table.rowNumbers ?? []);
    return doubt ? [[name, doubt] as const] : [];
  });
  return {
    ...table,
    doubts: { ...Object.fromEntries(faults), ...table.doubts },
    warnings: [...(table.warnings ?? []), ...source.warnings],
  };
}
