import { InputError } from "./errors.ts";

/** JSON.parse keeps the last of two equal keys without a word, which would size a trial on half of what was typed. */
function repeatedKey(text: string): string | undefined {
  const objects: Set<string>[] = [];
  for (const [token, quoted, colon] of text.matchAll(/("(?:[^"\\]|\\.)*")(\s*:)?|[{}]/g)) {
    if (token === "{") objects.push(new Set());
    else if (token === "}") objects.pop();
    else if (colon) {
      const seen = objects[objects.length - 1];
      if (seen.has(quoted)) return quoted;
      seen.add(quoted);
    }
  }
  return undefined;
}

function hint(text: string): string {
  if (!/^\s*[{[/#]/.test(text)) return ' It must be an object, such as { "key": "value" }.';
  if (/[“”‘’]/.test(text)) return ' Replace curly quotation marks with straight ones (").';
  if (/,\s*[}\]]/.test(text)) return " Remove the comma before a closing bracket.";
  if (/^\s*(\/\/|\/\*|#)/m.test(text)) return " JSON has no comments.";
  if (/:\s*-?\d+,\d/.test(text)) return " Write decimals with a point, as in 0.05.";
  return "";
}

/** Parses a study or an analysis. `name` says where the text came from. */
export function parseJson(text: string, name: string): unknown {
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch (error) {
    const reason = (error as Error).message
      .replace(/ is not valid JSON$/, "")
      .replace(/(?: in JSON)? at position (\d+).*/, (_, position: string) => {
        const lines = text.slice(0, Number(position)).split(/\r\n?|\n/);
        return ` at line ${lines.length}, column ${lines[lines.length - 1].length + 1}`;
      });
    throw new InputError({
      message: text.trim() === "" ? `${name} is empty.` : `${name} is not valid JSON: ${reason}.${hint(text)}`,
    });
  }
  const repeated = repeatedKey(text);
  if (repeated) throw new InputError({ message: `${name} gives the key ${repeated} twice. Keep one.` });
  return value;
}
