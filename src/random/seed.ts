// The seed of a run, and the generator of its outcomes.
import tychei from "seedrandom/lib/tychei.js";
import { choices, type Fields } from "../study/fields.ts";
import { seedField } from "./seed-field.ts";

function readSeed(value: unknown, path: string): number {
  const seed = seedField.read(value, path);
  return typeof seed === "number" ? seed : tychei(seed.normalize()).int32() >>> 0;
}

export const seedFields = {
  seed: { ...seedField, read: readSeed },
  generator: {
    kind: "choice",
    choices: choices({ sfc32: "sfc32", alea: "Alea", tychei: "Tyche-i" }),
    defaultText: '"sfc32"',
    label: "Random generator",
    help: "Draws the outcomes. Choose another to confirm a result on a second generator.",
  },
} as const satisfies Fields;
