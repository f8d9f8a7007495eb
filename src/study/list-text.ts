/**
 * The items of a typed list. Semicolons part them if there are any, else spaces, else commas.
 * So a comma inside an item of "0,5 1,5" or "1,200 800" stays in it, and never makes a second number.
 * Nor does one before a zero that no number starts with, as in "0,05" or "1,000".
 */
export function splitList(typed: string): string[] {
  const text = typed.trim();
  if (/^[^\s;]*\d,0\d[^\s;]*$/.test(text)) return [text];
  const separator = text.includes(";") ? ";" : /\s/.test(text) ? /,?\s+(?:,\s*)?|,$/ : ",";
  return text.split(separator).flatMap((item) => item.trim() || []);
}
