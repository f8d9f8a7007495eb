import fc from "fast-check";
import { expect, test } from "vitest";
import { readTable, toCsv } from "../../index.ts";
import { cellReader } from "../../src/table/cells.ts";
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

test.each([
  ["write.csv", '"","arm","y"\n"1","a",1.5\n"2","b",2\n'],
  ["write.table", '"arm" "y"\n"1" "a" 1.5\n"2" "b" 2\n'],
  ["write.table with tabs and no quotes", "arm\ty\n1\ta\t1.5\n2\tb\t2\n"],
  ["write.table with commas", '"arm","y"\n"1","a",1.5\n"2","b",2\n'],
  ["pandas", ",arm,y\n0,a,1.5\n1,b,2\n"],
])("leaves out the row names of %s", async (_, file) => {
  expect((await readTable(file)).columns).toEqual({ arm: ["a", "b"], y: [1.5, 2] });
});

test("does not take a decimal comma in a file of commas for row names", async () => {
  await expect(readTable("id,y\n1,2,5\n2,3,5\n")).rejects.toThrow("Row 2 has 3 cells");
});

test("takes a point for thousands where commas mark decimals", async () => {
  expect((await readTable("n;y\n1.234;0,5\n17;1,25\n")).columns.n).toEqual([1234, 17]);
});

test("reads a named Windows code page, and either Unicode form of a letter", async () => {
  const bytes = Uint8Array.of(...Buffer.from("a,b\n"), 0x80, 0x96, ...Buffer.from(",1\n"));
  expect((await readTable(bytes, { encoding: "windows-1252" })).columns.a).toEqual(["€–"]);
  expect((await readTable("a,b\n\u00e9,1\ne\u0301,2\n")).columns.a).toEqual(["é", "é"]);
});

test.each([
  [[-99, "refused"], { age: [99, null], y: [null, 99] }],
  ["-99, Refused, age=99", { age: [null, null], y: [null, 99] }],
  [{ AGE: [99, "refused"] }, { age: [null, null], y: ["-99.0", 99] }],
])("reads the codes %j as missing, and counts them", async (missing, wanted) => {
  const table = await readTable("age,y\n99,-99.0\nrefused,99\n", { missing });
  expect(table.columns).toEqual(wanted);
  expect(table.warnings[0].message).toMatch(/^Read as missing: \d cells? of column "age"/);
});

test.each([
  ["<stata_dta><header>", /Stata.*export delimited/],
  ["\x72\x02\x01\x00", /Stata/],
  ["$FL2@(#) IBM SPSS", /SPSS.*CSV/],
  ["HEADER RECORD*******LIBRARY HEADER RECORD", /SAS transport.*PROC EXPORT/],
  [`${"\0".repeat(12)}\xc2\xea\x81\x60`, /SAS data set/],
])("names another program's format, and how to export it (%#)", async (start, message) => {
  await expect(readTable(Buffer.from(start, "latin1"))).rejects.toThrow(message);
});

test("says how many rows a file past the limit has", async () => {
  await expect(readTable(`y\n${"1\n".repeat(2_500_000)}`)).rejects.toThrow("2,500,000 rows");
});

test("a cell becomes a number at once only if the number gives its text back", () => {
  const read = cellReader();
  const texts = fc.stringMatching(/^-?0{0,2}\d{0,9}(\.0{0,7}\d{0,9})?$/);
  fc.assert(
    fc.property(texts, (text) => typeof read(text) !== "number" || String(read(text)) === text),
    { seed: 1, numRuns: 2000 },
  );
  expect(["0", "-12.5", "0.000001", "007", "1.10", "-0"].map(read)).toEqual([0, -12.5, 1e-6, "007", "1.10", "-0"]);
});
