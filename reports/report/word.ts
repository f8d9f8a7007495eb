// A Word document with real headings, tables and captions, so that it takes on a protocol's own styles when pasted.
import {
  AlignmentType,
  BorderStyle,
  Document,
  Footer,
  HeadingLevel,
  ImageRun,
  Packer,
  PageNumber,
  Paragraph,
  Table,
  TableCell,
  TableLayoutType,
  TableRow,
  TextRun,
  WidthType,
} from "docx";
import { sum } from "../../src/numerics/sums.ts";
import { pngOf } from "../drawing/png-file.ts";
import { pictureOf, printable } from "../drawing/svg-file.ts";
import { palette, type Figure, type Grid } from "../drawing/svg.ts";
import { piecesOf, titleOf, type Block } from "./document.ts";

/** Between the margins of an A4 page: in twentieths of a point, and in pixels. */
const page = { width: 9026, pixels: 600, pixelsHigh: 840 };

const runs = (text: string, options: { bold?: boolean; highlight?: "yellow" } = {}): TextRun[] =>
  printable(text)
    .split("\n")
    .map((line, index) => new TextRun({ ...options, text: line, break: index > 0 ? 1 : undefined }));

const styled = (style: string, text: string, keepNext = false): Paragraph =>
  new Paragraph({ style, keepNext, children: runs(text) });

function tableOf({ header, rows }: Grid, isProse = false): Table {
  // Each column gets room for its longest word. What is left goes by how much more each would like.
  const columns = header.map((title, column) => [title, ...rows.map((row) => row[column])]);
  const needs = columns.map(
    (cells) =>
      200 +
      100 *
        Math.min(
          22,
          Math.max(
            ...cells
              .join(" ")
              .split(/\s/)
              .map(({ length }) => length),
          ),
        ),
  );
  const wishes = columns.map((cells, column) =>
    Math.max(1, 100 * Math.min(50, Math.max(...cells.map(({ length }) => length))) - needs[column]),
  );
  const spare = page.width - sum(needs);
  const columnWidths = needs.map((need, column) =>
    Math.floor(need + spare * (spare > 0 ? wishes[column] / sum(wishes) : need / sum(needs))),
  );
  const [none, rule] = [
    { style: BorderStyle.NONE, size: 0 },
    { style: BorderStyle.SINGLE, size: 4, color: palette.line.slice(1) },
  ];
  const rowOf = (cells: readonly string[], index: number): TableRow =>
    new TableRow({
      tableHeader: index === 0 || undefined,
      cantSplit: true,
      children: cells.map((text, column) => {
        const alignment = column === 0 || isProse ? AlignmentType.LEFT : AlignmentType.RIGHT;
        // A short table stays on one page.
        const keepNext = index === 0 || (rows.length <= 12 && index < rows.length);
        return new TableCell({
          width: { size: columnWidths[column], type: WidthType.DXA },
          shading: index === 0 ? { fill: palette.accentTint.slice(1) } : undefined,
          children: [
            new Paragraph({ style: "TableText", alignment, keepNext, children: runs(text, { bold: index === 0 }) }),
          ],
        });
      }),
    });
  return new Table({
    layout: TableLayoutType.FIXED,
    width: { size: page.width, type: WidthType.DXA },
    columnWidths,
    margins: { top: 40, bottom: 40, left: 80, right: 80 },
    borders: { top: rule, bottom: rule, insideHorizontal: rule, left: none, right: none, insideVertical: none },
    rows: [header, ...rows].map(rowOf),
  });
}

/** PNG, since journals' and funders' systems often drop SVG from a document. */
async function imageOf(figure: Figure): Promise<Paragraph> {
  const picture = pictureOf(figure);
  const scale = Math.min(1, page.pixels / picture.width, page.pixelsHigh / picture.height);
  const image = new ImageRun({
    type: "png",
    data: await pngOf(picture),
    transformation: { width: scale * picture.width, height: scale * picture.height },
    altText: {
      name: printable(figure.title),
      title: printable(figure.title),
      description: printable(figure.description),
    },
  });
  return new Paragraph({ keepNext: true, spacing: { before: 160 }, children: [image] });
}

async function partsOf(block: Block): Promise<(Paragraph | Table)[]> {
  switch (block.kind) {
    case "title":
    case "heading":
      return [
        new Paragraph({
          heading: block.kind === "title" ? HeadingLevel.TITLE : HeadingLevel.HEADING_1,
          children: runs(block.text),
        }),
      ];
    case "note":
      return [styled("Caption", block.text)];
    case "code":
      return [styled("Code", block.text)];
    case "paragraph":
      return [
        new Paragraph({
          style: "BodyText",
          children: piecesOf(block.text).flatMap(({ text, isGap }) => runs(text, isGap ? { highlight: "yellow" } : {})),
        }),
      ];
    case "list":
      return block.items.map(
        (item) => new Paragraph({ bullet: { level: 0 }, spacing: { before: 80 }, children: runs(item) }),
      );
    case "figure":
      return [await imageOf(block.figure), styled("Caption", block.caption)];
    case "table":
      return [styled("Caption", block.caption, true), tableOf(block.grid, block.isProse)];
  }
}

export async function wordOf(blocks: readonly Block[]): Promise<Uint8Array> {
  const colour = (name: keyof typeof palette): string => palette[name].slice(1);
  const document = new Document({
    title: titleOf(blocks),
    creator: "Trialwright",
    styles: {
      default: {
        document: { run: { font: "Arial", size: 21, language: { value: "en-GB" } } },
        title: { run: { size: 36, bold: true }, paragraph: { spacing: { after: 60 } } },
        heading1: {
          run: { size: 27, bold: true, color: colour("accent") },
          paragraph: { keepNext: true, spacing: { before: 360, after: 80 } },
        },
      },
      paragraphStyles: [
        { id: "BodyText", name: "Body Text", paragraph: { spacing: { before: 160, after: 80, line: 276 } } },
        {
          id: "Caption",
          name: "caption",
          run: { size: 18, color: colour("muted") },
          paragraph: { spacing: { before: 160, after: 80 } },
        },
        { id: "TableText", name: "Table Text", run: { size: 18 } },
        {
          id: "Code",
          name: "Code",
          run: { font: "Courier New", size: 17 },
          paragraph: { spacing: { before: 120, after: 120 } },
        },
      ],
    },
    sections: [
      {
        footers: {
          default: new Footer({
            children: [
              new Paragraph({
                style: "Caption",
                alignment: AlignmentType.RIGHT,
                children: [new TextRun({ children: [PageNumber.CURRENT] })],
              }),
            ],
          }),
        },
        children: (await Promise.all(blocks.map(partsOf))).flat(),
      },
    ],
  });
  return new Uint8Array(await Packer.toArrayBuffer(document));
}
