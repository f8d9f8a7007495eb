import { typedValues, type GridValue } from "../../simulations/planning/grid.ts";
import { refuse, show } from "../../src/study/errors.ts";
import type { Fields } from "../../src/study/fields.ts";
import { fieldAtPath } from "../../src/study/paths.ts";
import { readNumber } from "./number-text.ts";

/** The list or range that is typed for an input to vary over. */
export function readGridValues(fields: Fields, path: string, text = ""): unknown {
  const field = fieldAtPath(fields, path)?.field;
  const readItem = (item: string): GridValue => {
    if (field?.kind === "boolean") return /^(true|yes)$/i.test(item) || (!/^(false|no)$/i.test(item) && item);
    return readNumber(item, field?.kind === "number" && field.whole) ?? item;
  };
  // A lone "0,05" is one value, and not a list of 0 and 5.
  const values = typedValues(/^\s*0,\d+\s*$/.test(text) ? `${text};` : text, readItem);
  const isComplete = Array.isArray(values) ? values.length > 0 : Object.values(values).every(Number.isFinite);
  return isComplete
    ? values
    : refuse(
        "vary",
        `The values of \`${path}\` are ${show(text)}, but must be a list, or a range such as 20 to 60 by 10.`,
      );
}
