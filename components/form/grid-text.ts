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
  // Where spaces part the values, a comma inside one is its decimal mark.
  const isSpaced = !/;|:| to /.test(text) && (/\S\s+\S/.test(text) || /^\s*0,\d+\s*$/.test(text));
  const values = typedValues(isSpaced ? `${text.trim().split(/,?\s+/).join(";")};` : text, readItem);
  const isComplete = Array.isArray(values) ? values.length > 0 : Object.values(values).every(Number.isFinite);
  return isComplete
    ? values
    : refuse(
        "vary",
        `The values of \`${path}\` are ${show(text)}, but must be a list, or a range such as 20 to 60 by 10.`,
      );
}
