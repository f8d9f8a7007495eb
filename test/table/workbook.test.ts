import { strToU8, zipSync } from "fflate";
import { expect, test } from "vitest";
import { readTable } from "../../index.ts";
import { numbersOf } from "../../src/table/columns.ts";

const main = 'xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"';
const links = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";

/** A cell is a number, a text, null for none, or its attributes and inner XML. */
function cellXml(cell, place) {
  if (cell === null) return "";
  if (Array.isArray(cell)) return `<c r="${place}" ${cell[0]}>${cell[1]}</c>`;
  return typeof cell === "number"
    ? `<c r="${place}"><v>${cell}</v></c>`
    : `<c r="${place}" t="inlineStr"><is><t>${cell}</t></is></c>`;
}

function workbook(sheets, properties = "") {
  const files = {
    "xl/styles.xml": `<styleSheet ${main}><cellXfs><xf numFmtId="0"/><xf numFmtId="14"/></cellXfs></styleSheet>`,
    "xl/workbook.xml": `<workbook ${main} xmlns:r="${links}">${properties}<sheets>${sheets.map(({ state = "visible" }, at) => `<sheet name="S${at}" sheetId="${at + 1}" state="${state}" r:id="rId${at}"/>`).join("")}</sheets></workbook>`,
    "xl/_rels/workbook.xml.rels": `<Relationships><Relationship Id="s" Type="${links}/styles" Target="styles.xml"/>${sheets.map(({ rows }, at) => `<Relationship Id="rId${at}" Type="${links}/${rows ? "worksheet" : "chartsheet"}" Target="sheet${at}.xml"/>`).join("")}</Relationships>`,
  };
  sheets.forEach(({ rows = [], merged = [] }, at) => {
    const data = rows.map((cells, row) =>
      cells.length === 0
        ? ""
        : `<row r="${row + 1}">${cells.map((cell, column) => cellXml(cell, "ABCD"[column] + (row + 1))).join("")}</row>`,
    );
    files[`xl/sheet${at}.xml`] =
      `<worksheet ${main}><sheetData>${data.join("")}</sheetData><mergeCells>${merged.map((range) => `<mergeCell ref="${range}"/>`).join("")}</mergeCells></worksheet>`;
  });
  return zipSync(Object.fromEntries(Object.entries(files).map(([name, xml]) => [name, strToU8(xml)])));
}

const withCell = (cell) => ({
  rows: [
    ["id", "y"],
    [1, cell],
    [2, 3],
  ],
});

test("passes over chart sheets and hidden sheets, though a hidden one can be named", async () => {
  const file = workbook([{}, { ...withCell(9), state: "veryHidden" }, withCell(2)]);
  expect((await readTable(file)).columns.y).toEqual([2, 3]);
  expect((await readTable(file, { sheet: "S1" })).columns.y).toEqual([9, 3]);
});

test.each([
  ["", "2019-12-31"],
  ['<workbookPr date1904="1"/>', "2024-01-01"],
  ['<workbookPr date1904="true"/>', "2024-01-01"],
])("counts dates from the workbook's own origin (%s)", async (properties, date) => {
  expect((await readTable(workbook([withCell(['s="1"', "<v>43830</v>"])], properties))).columns.y[0]).toBe(date);
});

test.each([
  [['t="e"', "<f>1/0</f><v>#DIV/0!</v>"], "#DIV/0!"],
  [["", "<f>A2*2</f>"], "never worked out"],
  [["", "<f>A2*2</f><v></v>"], "never worked out"],
  [['s="1"', "<v>99999999999</v>"], "#####"],
])("names a cell that has no value, when its column is used (%j)", async (cell, message) => {
  const table = await readTable(workbook([withCell(cell)]));
  expect([...numbersOf(table, "id")]).toEqual([1, 2]);
  expect(() => numbersOf(table, "y")).toThrow(new RegExp(`Row 2, column "y".*${message}`));
});

test("reads #N/A, a declared error and a formula that gave nothing as missing", async () => {
  for (const cell of [
    ['t="e"', "<v>#N/A</v>"],
    ['t="e"', "<v>#DIV/0!</v>"],
    ['t="str"', '<f>""</f><v></v>'],
  ])
    expect([...numbersOf(await readTable(workbook([withCell(cell)]), { missing: "#DIV/0!" }), "y")]).toEqual([NaN, 3]);
});

test("gives merged cells their value, and says so", async () => {
  const rows = [
    [],
    [null, "A title"],
    [null, "site", "arm", "y"],
    [null, "A", 1, 2],
    [null, null, null, 3],
    [null, "B", 0, 4],
  ];
  const { columns, warnings } = await readTable(workbook([{ rows, merged: ["B2:D2", "B4:B5", "C4:C5"] }]));
  expect(columns).toEqual({ site: ["A", "A", "B"], arm: [1, 1, 0], y: [2, 3, 4] });
  expect(warnings).toMatchObject([{ code: "merged-cells" }]);
});
