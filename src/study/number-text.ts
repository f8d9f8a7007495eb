import { splitList } from "./list-text.ts";

const decimal = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;
const grouped = /^[+-]?[1-9]\d{0,2}(,\d{3})+$/;

/** "1,250" is 1250 in some countries and 1.25 in others. */
export const isAmbiguous = (text: string): boolean => grouped.test(text.trim()) && text.split(",").length === 2;

function plainValue(text: string, isWhole: boolean): number {
  if (grouped.test(text)) return isWhole || !isAmbiguous(text) ? Number(text.replaceAll(",", "")) : NaN;
  const pointed = text.replace(",", ".");
  return decimal.test(pointed) ? Number(pointed) : NaN;
}

/**
 * What a number box holds: 0.05, 0,05, 5% and 1/20 are all one number. Nothing gives undefined, and anything else is
 * handed back as text, for validation to quote.
 */
export function readNumber(typed: string, isWhole = false): number | string | undefined {
  const text = typed.trim().replace(/[−–]/g, "-");
  if (text === "") return undefined;
  const parts = text.replace(/\s*%$/, "").split(/\s*\/\s*/);
  const [top, bottom = 1] = parts.map((part) => plainValue(part, isWhole));
  // Dividing by 100 leaves dust: 0.7 / 100 is 0.006999999999999999.
  const value = text.endsWith("%") ? Number((top / bottom / 100).toPrecision(15)) : top / bottom;
  return parts.length <= 2 && Number.isFinite(value) ? value : typed.trim();
}

export function readNumbers(typed: string, isWhole = false): (number | string)[] | undefined {
  const items = splitList(typed).flatMap((item) => readNumber(item, isWhole) ?? []);
  return items.length > 0 ? items : undefined;
}
