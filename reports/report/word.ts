// A Word document with real headings, tables and captions, so that it takes on a protocol's own styles when pasted.
import {
  AlignmentType,
  BorderStyle,
  Document,
  Footer,
  HeadingLevel,
  ImageRun,
  ImportedXmlComponent,
  Packer,
  PageNumber,
  Paragraph,
  ShadingType,
  SimpleField,
  Table,
  TableCell,
  TableLayoutType,
  TableRow,
  TextRun,
  WidthType,
} from "docx";
import { pngOf } from "../drawing/png-file.ts";
import { pictureOf, printable } from "../drawing/svg-file.ts";
import { palette, type Figure, type Grid, type Shape } from "../drawing/svg.ts";
import { ommlOf } from "../equations/notations.ts";
import { linesOf } from "../equations/typeset.ts";
import { referenceText } from "../references/citing.ts";
import { captionWords, columnShares, piecesIn, titleOf, type Block } from "./document.ts";

/** Between the margins of an A4 page: in twentieths of a point, and in pixels. */
const page = { width: 9026, pixels: 600, pixelsHigh: 840 };

const runs = (text: string, options: { bold?: boolean; style?: string } = {}): TextRun[] =>
  printable(text)
    .split("\n")
    .map((line, index) => new TextRun({ ...options, text: line, break: index > 0 ? 1 : undefined }));

const styled = (style: string, text: string): Paragraph => new Paragraph({ style, children: runs(text) });

/** Its number is a field, which Word renumbers once it is pasted among a protocol's own tables. */
function captioned({ kind, number, caption }: Block & { kind: "table" | "figure" }): Paragraph {
  const word = captionWords[kind];
  const label =
    number === undefined
      ? []
      : [...runs(`${word} `), new SimpleField(`SEQ ${word} \\* ARABIC`, String(number)), ...runs(". ")];
  return new Paragraph({ style: "Caption", keepNext: kind === "table", children: [...label, ...runs(caption)] });
}

/** The package's own equations lack bars and upright functions, so ours go in as XML. */
function imported({ tag, attributes, children }: Shape): TextRun {
  const element = new ImportedXmlComponent(tag, Object.keys(attributes).length > 0 ? attributes : undefined);
  for (const child of children) element.push(typeof child === "string" ? child : imported(child));
  return element as unknown as TextRun;
}

function tableOf(grid: Grid, isProse = false): Table {
  const { header, rows } = grid;
  const columnWidths = columnShares(grid).map((share) => Math.floor(share * page.width));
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
          shading:
            index === 0 ? { type: ShadingType.CLEAR, color: "auto", fill: palette.accentTint.slice(1) } : undefined,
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
async function imageOf(figure: Figure, id: number): Promise<Paragraph> {
  const picture = pictureOf(figure);
  const scale = Math.min(1, page.pixels / picture.width, page.pixelsHigh / picture.height);
  const image = new ImageRun({
    type: "png",
    data: await pngOf(picture),
    transformation: { width: scale * picture.width, height: scale * picture.height },
    altText: {
      id: String(id),
      name: printable(figure.title),
      title: printable(figure.title),
      description: printable(figure.description),
    },
  });
  return new Paragraph({ keepNext: true, spacing: { before: 160 }, children: [image] });
}

async function partsOf(block: Block, index: number): Promise<(Paragraph | Table)[]> {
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
          keepNext: block.text.endsWith(" is"),
          children: piecesIn(block).flatMap(({ text, isGap }) => runs(text, isGap ? { style: "Gap" } : {})),
        }),
      ];
    case "list":
      return block.items.map(
        (item) => new Paragraph({ bullet: { level: 0 }, spacing: { before: 80 }, children: runs(item) }),
      );
    case "symbols":
      return block.items.map(
        ({ math, text }) =>
          new Paragraph({ bullet: { level: 0 }, children: [imported(ommlOf(math)), ...runs(`, ${text}`)] }),
      );
    case "equation":
      return linesOf(block.equation).map(
        (line, at, { length }) =>
          new Paragraph({
            style: "Equation",
            keepNext: at < length - 1,
            children: [imported({ tag: "m:oMathPara", attributes: {}, children: [ommlOf(line)] })],
          }),
      );
    case "references":
      return block.references.map((each) => styled("Bibliography", referenceText(each)));
    case "figure":
      return [await imageOf(block.figure, index + 1), captioned(block)];
    case "table":
      return [captioned(block), tableOf(block.grid, block.isProse)];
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
          paragraph: { keepNext: true, outlineLevel: 0, spacing: { before: 360, after: 80 } },
        },
      },
      characterStyles: [
        {
          id: "Gap",
          name: "Gap to fill in",
          run: { shading: { type: ShadingType.CLEAR, color: "auto", fill: "FFF1A8" } },
        },
      ],
      paragraphStyles: [
        { id: "Normal", name: "Normal", quickFormat: true },
        { id: "Equation", name: "Equation", paragraph: { spacing: { before: 60, after: 60 } } },
        {
          id: "Bibliography",
          name: "Bibliography",
          paragraph: { indent: { left: 360, hanging: 360 }, spacing: { before: 80 } },
        },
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
