import Papa from "papaparse";
import { InputError } from "../study/errors.ts";
import { tableLimits } from "./table.ts";

const delimiters = [",", ";", "\t", "|"];

/** How many of the first rows a delimiter splits into the same number of cells, the header most of all. */
function regularity(text: string, delimiter: string): number {
  const { data } = Papa.parse<string[]>(text.slice(0, 200_000), { delimiter, preview: 60, skipEmptyLines: "greedy" });
  const rowsByWidth = new Map<number, number>();
  for (const { length } of data) if (length > 1) rowsByWidth.set(length, (rowsByWidth.get(length) ?? 0) + 1);
  return Math.max(0, ...[...rowsByWidth].map(([width, rows]) => rows + width / (tableLimits.columns + width)));
}

/** Splits CSV or TSV text into rows of cells. The position of a row is its row number in a spreadsheet, less 1. */
export function splitDelimited(input: string): string[][] {
  const whole = input
    .replace(/^\uFEFF+/, "")
    .replace(/\r+\n|\r/g, "\n")
    .replace(/\cZ\s*$/, "");
  // Excel's own way of naming the delimiter.
  const declared = /^"?sep=(.)"?\n/i.exec(whole);
  const text = declared ? whole.slice(declared[0].length - 1) : whole;
  const scores = delimiters.map((delimiter) => regularity(text, delimiter));
  const delimiter = declared?.[1] ?? delimiters[scores.indexOf(Math.max(...scores))];

  const { data, errors } = Papa.parse<string[]>(text, { delimiter, newline: "\n", preview: tableLimits.rows + 1000 });
  const fault = errors.find((error) => error.type === "Quotes");
  if (fault) {
    const message = `Row ${(fault.row ?? 0) + 1} has a quotation mark that is not closed. Close it, or double it ("") if it is part of the text.`;
    throw new InputError({ message });
  }
  return data;
}
