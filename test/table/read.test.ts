import { expect, test } from "vitest";
import { readTable, toCsv } from "../../index.ts";
import { armsOf } from "../../src/table/codes.ts";
import { numbersOf } from "../../src/table/columns.ts";
import { parseJson } from "../../src/study/json.ts";
import { refusalOf } from "../support/expect.ts";

const clean = "site,arm,y\nZoë,1,2.5\nOslo,0,-1.25\nRome,1,\nBern,0,1234.5\n";
const columns = { site: ["Zoë", "Oslo", "Rome", "Bern"], arm: [1, 0, 1, 0], y: [2.5, -1.25, null, 1234.5] };

test.each([
  ["as it is", clean],
  ["with a byte-order mark and Windows line ends", Buffer.from(`\uFEFF${clean.replaceAll("\n", "\r\n")}`)],
  ["in UTF-16 with tabs", Buffer.from(`\uFEFF${clean.replaceAll(",", "\t")}`, "utf16le")],
  ["in big-endian UTF-16 with no mark", Buffer.from(clean, "utf16le").swap16()],
  ["in a Windows code page", Buffer.from(clean, "latin1")],
  ["with semicolons and decimal commas", clean.replaceAll(",", ";").replaceAll(".", ",")],
  ["with Excel's sep line", `sep=|\n${clean.replaceAll(",", "|")}`],
  ["under a title", `Pilot study,,\n\n${clean}`],
  ["with empty rows and stray spaces", clean.replaceAll("\n", " \n,,\n").replaceAll(",1", ", 1")],
  ["with NA", clean.replace("Rome,1,", "Rome,1,NA")],
  ["with a dot for missing", clean.replace("Rome,1,", "Rome,1,.")],
  ["with a true minus and grouped thousands", clean.replace("-", "−").replace("1234.5", '"1,234.5"')],
])("reads a file %s", async (_, file) => {
  expect((await readTable(file)).columns).toEqual(columns);
});

test.each([
  ["", "empty"],
  ["1,2\n3,4\n", "header"],
  ["a,b\n1,2\n3,4,5\n", "Row 3"],
  ['a,b\n1,"2\n3,4\n', "quotation mark"],
  [Uint8Array.of(0xd0, 0xcf, 0x11, 0xe0), "xlsx or CSV"],
  [`${Array.from({ length: 2001 }, (_, column) => `c${column}`)}\n1`, "limit is 2,000"],
])("refuses a broken file (%#)", async (file, message) => {
  await expect(readTable(file)).rejects.toThrow(message);
});

test("asks where a comma could mark decimals or thousands", async () => {
  const file = "id;y\n1;1,250\n2;3,500\n";
  const doubtful = await readTable(file);
  expect(refusalOf(() => numbersOf(doubtful, "y")).message).toMatch(/Row 2, column "y".*`decimal`/);
  expect([...numbersOf(await readTable(file, { decimal: "comma" }), "Y")]).toEqual([1.25, 3.5]);
});

test("asks which label is the treated arm", async () => {
  const table = await readTable("arm,coded\nUsual,-1\nnew,1\nusual,-1\n");
  expect(refusalOf(() => armsOf(table, "arm")).problems[0].key).toBe("treated");
  expect([...armsOf(table, "arm", { treated: "New" })]).toEqual([0, 1, 0]);
  expect([...armsOf(table, "coded")]).toEqual([0, 1, 0]);
});

test("text that a spreadsheet would run stays text in CSV", () => {
  expect(toCsv({ columns: { "=A1": ["@SUM(1)", -1, 'a "b", c'] } })).toBe('\'=A1\n\'@SUM(1)\n-1\n"a ""b"", c"\n');
});

test.each([
  ['{ "icc": 0.1, "icc": 0.2 }', "twice"],
  ['{ "icc": 0.1,\n}', "Remove the comma"],
  ["{ “icc”: 0.1 }", "curly"],
])("says what is wrong with the JSON %s", (text, message) => {
  expect(refusalOf(() => parseJson(text, "study.json")).message).toContain(message);
});
