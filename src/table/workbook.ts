import readWorkbook from "read-excel-file/universal";
import { InputError, refuse, show } from "../study/errors.ts";
import { suggestion } from "../study/suggest.ts";
import { tableLimits, type Cell } from "./table.ts";

/** The size of a zip file's contents, from its directory, so that a small file cannot unpack into a huge one. */
function unpackedBytes(bytes: Uint8Array): number {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  let end = bytes.length - 22;
  while (end > 0 && view.getUint32(end, true) !== 0x06054b50) end--;
  let total = 0;
  let entry = view.getUint32(end + 16, true);
  while (entry + 46 <= end && view.getUint32(entry, true) === 0x02014b50) {
    total += view.getUint32(entry + 24, true);
    entry +=
      46 + view.getUint16(entry + 28, true) + view.getUint16(entry + 30, true) + view.getUint16(entry + 32, true);
  }
  return total;
}

function toCell(value: unknown): Cell {
  if (value instanceof Date) return value.toISOString().replace("T00:00:00.000Z", "");
  return typeof value === "number" || value === null ? value : String(value);
}

/** The rows of one sheet of an xlsx file. With several sheets that hold data, the caller must name one. */
export async function readSheet(bytes: Uint8Array, name?: string): Promise<Cell[][]> {
  let sheets;
  try {
    if (unpackedBytes(bytes) > 2 * tableLimits.bytes) {
      throw new InputError({
        message: `The workbook unpacks to over ${tableLimits.bytes / 5e5} MB. Save the sheet as CSV.`,
      });
    }
    sheets = await readWorkbook(new Uint8Array(bytes).buffer);
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw new InputError({ message: "The file is not an xlsx workbook that can be opened. Save it as xlsx or CSV." });
  }
  const filled = sheets.filter(({ data }) => data.length > 0);
  const names = filled.map(({ sheet }) => sheet);
  if (name === undefined && filled.length > 1) {
    refuse(
      "sheet",
      `The workbook has the sheets ${names.map(show).join(", ")}. Set \`sheet\` to the one with the data.`,
    );
  }
  const chosen = filled.find(({ sheet }) => name === undefined || sheet.toLowerCase() === name.toLowerCase());
  if (!chosen && name !== undefined) refuse("sheet", `No sheet ${show(name)} holds data. ${suggestion(name, names)}`);
  return chosen?.data.map((row) => row.map(toCell)) ?? [];
}
