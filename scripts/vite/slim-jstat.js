import { readFileSync } from "node:fs";
import { join } from "node:path";

/**
 * A Vite plugin that bundles only jStat's special functions, which are all that we call and a sixth of its size.
 * Its one published file cannot be tree-shaken. This reads a source file that is no part of its interface, so
 * package.json pins its version.
 * @returns {import("vite").Plugin}
 */
export function slimJstat() {
  return {
    name: "trialwright-slim-jstat",
    load(id) {
      if (!id.endsWith("/jstat/dist/jstat.js")) return undefined;
      return `const jStat = { fn: {} };\n${readFileSync(join(id, "../../src/special.js"), "utf8")}\nexport default jStat;`;
    },
  };
}
