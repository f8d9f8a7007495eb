// The seed of a run, and the generator of its outcomes.
import tychei from "seedrandom/lib/tychei.js";
import { refuse, show } from "../study/errors.ts";
import { choices, type Fields } from "../study/fields.ts";
import { keys } from "../study/keys.ts";
import { readValue } from "../study/validate.ts";

/** Text that looks like a number is a slip, and is refused as the number would be. */
function readSeed(value: unknown, path: string): number {
  if (typeof value !== "string" || /^[\s\d.,+-]*$/.test(value)) return readValue(keys.seed, value, path) as number;
  if (value.length > 1000) refuse(path, `\`${path}\` is ${show(value)}, but text must have at most 1,000 characters.`);
  return tychei(value.normalize()).int32() >>> 0;
}

export const seedFields = {
  seed: {
    kind: "custom",
    valid: "a whole number from 0 to 4,294,967,295, or text such as the trial's name",
    read: readSeed,
    default: 1,
    label: keys.seed.label,
    help: "The same seed gives the same result. Text stands for a number, which the result states.",
  },
  generator: {
    kind: "choice",
    choices: choices({ sfc32: "sfc32", alea: "Alea", tychei: "Tyche-i" }),
    defaultText: '"sfc32"',
    label: "Random generator",
    help: "Draws the outcomes. Choose another to confirm a result on a second generator.",
  },
} as const satisfies Fields;
