// A seed as it is typed: a number, or text.
import { refuse, show } from "../study/errors.ts";
import { keys } from "../study/keys.ts";
import { readValue } from "../study/validate.ts";

/** Text that looks like a number is a slip, and is refused as the number would be. */
function read(value: unknown, path: string): number | string {
  if (typeof value !== "string" || /^[\s\d.,+-]*$/.test(value)) return readValue(keys.seed, value, path) as number;
  if (value.length > 1000) refuse(path, `\`${path}\` is ${show(value)}, but text must have at most 1,000 characters.`);
  return value;
}

export const seedField = {
  kind: "custom",
  valid: "a whole number from 0 to 4,294,967,295, or text such as the trial's name",
  read,
  default: 1,
  label: keys.seed.label,
  help: "The same seed gives the same result. Text stands for a number, which the result states.",
} as const;
