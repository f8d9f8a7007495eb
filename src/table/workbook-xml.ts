// Mends a workbook's XML where the package that reads it would fail, or lose a cell without a word.
import { strFromU8, strToU8, unzipSync, zipSync } from "fflate";
import { InputError } from "../study/errors.ts";
import { tableLimits } from "./table.ts";
import { uncomputed } from "./values.ts";

/** Rows and columns from 0, with both ends included. */
export interface Range {
  readonly top: number;
  readonly left: number;
  readonly bottom: number;
  readonly right: number;
}

export interface Mended {
  readonly bytes: Uint8Array;
  /** Each worksheet, in the workbook's order. */
  readonly sheets: readonly { readonly isHidden: boolean; readonly merged: readonly Range[] }[];
}

const attribute = (tag: string, name: string): string | undefined =>
  new RegExp(`\\s(?:\\w+:)?${name}=(["'])(.*?)\\1`).exec(tag)?.[2];

const columnOf = (letters: string): number => [...letters].reduce((sum, it) => 26 * sum + it.charCodeAt(0) - 64, 0) - 1;

const mergedRanges = (xml: string): Range[] =>
  Array.from(xml.matchAll(/mergeCell\s+ref=["']([A-Z]+)(\d+):([A-Z]+)(\d+)/g), ([, left, top, right, bottom]) => ({
    top: Number(top) - 1,
    left: columnOf(left),
    bottom: Number(bottom) - 1,
    right: columnOf(right),
  }));

/** Errors, and formulas saved without a result, become text. The package would give an empty cell for both. */
const withFaultsAsText = (xml: string): string =>
  xml
    .replace(/(<(?:\w+:)?c\s[^<>]*\bt=["'])e(?=["'])/g, "$1str")
    .replace(
      /<((?:\w+:)?)c(\s[^<>]*)>\s*<\1f\b[^<>]*(?:\/>|>[^<]*<\/\1f>)\s*(<\1v\s*\/>|<\1v><\/\1v>)?\s*<\/\1c>/g,
      (cell: string, prefix: string, attributes: string, emptyValue?: string) =>
        // A formula whose result is "" has been worked out.
        emptyValue && attribute(attributes, "t") === "str"
          ? cell
          : `<${prefix}c${attributes.replace(/\st=["']\w+["']/, "")} t="str"><${prefix}v>${uncomputed}</${prefix}v></${prefix}c>`,
    );

function unpack(bytes: Uint8Array): Record<string, Uint8Array> {
  let total = 0;
  return unzipSync(bytes, {
    filter({ name, originalSize }) {
      if (!/\.(xml|rels)$/.test(name)) return false;
      if ((total += originalSize) <= 2 * tableLimits.bytes) return true;
      throw new InputError({
        message: `The workbook unpacks to over ${tableLimits.bytes / 5e5} MB. Save the sheet as CSV.`,
      });
    },
  });
}

export function mendWorkbook(bytes: Uint8Array): Mended {
  const files = unpack(bytes);
  const links = strFromU8(files["xl/_rels/workbook.xml.rels"]).match(/<(?:\w+:)?Relationship\s[^<>]*>/g) ?? [];
  const sheets: Mended["sheets"][number][] = [];
  const workbook = strFromU8(files["xl/workbook.xml"])
    .replace(/date1904=["']true["']/, 'date1904="1"')
    .replace(/<(?:\w+:)?sheet\s[^<>]*(?:\/>|><\/(?:\w+:)?sheet>)/g, (tag) => {
      const link = links.find((it) => attribute(it, "Id") === attribute(tag, "id")) ?? "";
      // A chart sheet has no cells.
      if (!attribute(link, "Type")?.endsWith("/worksheet")) return "";
      const path = (attribute(link, "Target") ?? "").replace(/^(?!\/)/, "xl/").replace(/^\//, "");
      const xml = strFromU8(files[path]);
      files[path] = strToU8(withFaultsAsText(xml));
      sheets.push({ isHidden: /hidden/i.test(attribute(tag, "state") ?? ""), merged: mergedRanges(xml) });
      return tag;
    });
  files["xl/workbook.xml"] = strToU8(workbook);
  // Left uncompressed, so that the package starts no worker, which a page's security policy may forbid.
  return { bytes: zipSync(files, { level: 0 }), sheets };
}
