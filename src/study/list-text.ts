/**
 * The items of a typed list. Semicolons part them if there are any, else spaces, else commas.
 * So a comma inside an item of "0,5 1,5" or "1,200 800" stays in it, and never makes a second number.
 */
export function splitList(typed: string): string[] {
  const text = typed.trim();
  const separator = text.includes(";") ? ";" : /\s/.test(text) ? /,?\s+(?:,\s*)?|,$/ : ",";
  return text.split(separator).flatMap((item) => item.trim() || []);
}
