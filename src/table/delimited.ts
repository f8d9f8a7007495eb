import Papa from "papaparse";
import { InputError } from "../study/errors.ts";
import { checkTableSize, tableLimits } from "./table.ts";

const delimiters = [",", ";", "\t", "|"];

const firstRows = (text: string, delimiter: string): string[][] =>
  Papa.parse<string[]>(text.slice(0, 200_000), { delimiter, preview: 60, skipEmptyLines: "greedy" }).data;

/** How many of the first rows a delimiter splits into the same number of cells, the header most of all. */
function regularity(text: string, delimiter: string): number {
  const rowsByWidth = new Map<number, number>();
  for (const { length } of firstRows(text, delimiter))
    if (length > 1) rowsByWidth.set(length, (rowsByWidth.get(length) ?? 0) + 1);
  return Math.max(0, ...[...rowsByWidth].map(([width, rows]) => rows + width / (tableLimits.columns + width)));
}

function delimiterOf(text: string): string {
  const scores = delimiters.map((delimiter) => regularity(text, delimiter));
  const best = Math.max(...scores);
  // R's write.table parts cells by a space. One column of phrases looks alike, so all else must have failed.
  const rows = firstRows(text, " ");
  const isSpaced = best < 1 && rows.length > 1 && rows[0].length > 1 && regularity(text, " ") >= rows.length - 1;
  return isSpaced ? " " : delimiters[scores.indexOf(best)];
}

function filledLines(text: string): number {
  let lines = 0;
  for (let at = 0, end; at < text.length; at = end + 1) {
    end = text.indexOf("\n", at);
    if (end < 0) end = text.length;
    if (end > at) lines++;
  }
  return lines;
}

export interface Delimited {
  /** Whether a first cell that the header lacks can only be a row's name, and not half of a decimal number. */
  readonly mayNameRows: boolean;
  /** Hands over each row in turn, empty ones too, so that no second copy of a large file is held. */
  forEachRow(take: (cells: string[]) => void): void;
}

/** CSV or TSV text as rows of cells. */
export function openDelimited(input: string): Delimited {
  const whole = input
    .replace(/^\uFEFF+/, "")
    .replace(/\r+\n|\r/g, "\n")
    .replace(/\cZ\s*$/, "");
  // Excel's own way of naming the delimiter.
  const declared = /^"?sep=(.)"?\n/i.exec(whole);
  const text = declared ? whole.slice(declared[0].length - 1) : whole;
  const delimiter = declared?.[1] ?? delimiterOf(text);
  const lines = filledLines(text);
  if (lines > tableLimits.rows + 1000) checkTableSize(lines - 1, 1);

  function forEachRow(take: (cells: string[]) => void): void {
    let row = 0;
    const step = ({ data, errors }: Papa.ParseStepResult<string[]>): void => {
      row++;
      if (errors.some((error) => error.type === "Quotes")) {
        const message = `Row ${row} has a quotation mark that is not closed. Close it, or double it ("") if it is part of the text.`;
        throw new InputError({ message });
      }
      take(data);
    };
    Papa.parse<string[]>(text, { delimiter, newline: "\n", step, fastMode: false });
  }
  return { mayNameRows: delimiter !== "," || /^.*\n"/.test(text), forEachRow };
}
