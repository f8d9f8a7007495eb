import { InputError, show } from "../study/errors.ts";
import { choices, type Fields, type Values } from "../study/fields.ts";
import { readFields } from "../study/validate.ts";
import { decodeText } from "./decode.ts";
import { tableFromGrid } from "./grid.ts";
import { tableLimits, type Cell, type Table } from "./table.ts";

const readingFields = {
  sheet: { kind: "text", label: "Sheet", help: "The sheet of a workbook that holds the data." },
  decimal: {
    kind: "choice",
    choices: choices({ point: "Point (1.5)", comma: "Comma (1,5)" }),
    label: "Decimal mark",
    help: "Needed only where the file leaves it open.",
  },
  encoding: { kind: "text", label: "Encoding", help: "The code page of a text file that is not Unicode." },
} as const satisfies Fields;

export type ReadTableOptions = Values<typeof readingFields>;

export function checkFileSize(bytes: number): void {
  if (bytes > tableLimits.bytes) {
    const message = `The file is larger than the limit of ${tableLimits.bytes / 1e6} MB. Keep only the columns that the analysis uses.`;
    throw new InputError({ message });
  }
}

/** The cells of a CSV, TSV or xlsx file, with no header assumed. `guessed` says that its code page was. */
export async function readGrid(
  file: string | Uint8Array | ArrayBuffer,
  options: ReadTableOptions = {},
): Promise<{ grid: Cell[][]; guessed: boolean }> {
  if (typeof file !== "string" && !(file instanceof ArrayBuffer) && !ArrayBuffer.isView(file)) {
    throw new InputError({ message: `The file is ${show(file)}, but must be its text or its bytes.` });
  }
  const content = typeof file === "string" ? file : new Uint8Array(file);
  checkFileSize(content.length);
  if (content[0] === 0x50 && content[1] === 0x4b && content[2] === 3 && typeof content !== "string") {
    const { readSheet } = await import("./workbook.ts");
    return { grid: await readSheet(content, options.sheet), guessed: false };
  }
  if (content[0] === 0xd0 && content[1] === 0xcf) {
    throw new InputError({
      message: "The file is an old (.xls) or password-protected workbook. Save it as xlsx or CSV.",
    });
  }
  const { text, guessed } =
    typeof content === "string" ? { text: content, guessed: false } : decodeText(content, options.encoding);
  const { splitDelimited } = await import("./delimited.ts");
  return { grid: splitDelimited(text), guessed };
}

/** Reads a CSV, TSV or xlsx file, given as its text or its bytes. */
export async function readTable(
  file: string | Uint8Array | ArrayBuffer,
  options: ReadTableOptions = {},
): Promise<Table> {
  const checked = readFields(readingFields, options);
  const { grid, guessed } = await readGrid(file, checked);
  const table = tableFromGrid(grid, checked.decimal);
  if (!guessed) return table;
  const message = "The file is not Unicode, and was read as Windows-1252. If its labels look wrong, set `encoding`.";
  return { ...table, warnings: [...(table.warnings ?? []), { code: "encoding-guessed", message, key: "encoding" }] };
}
