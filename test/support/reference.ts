import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { readTable } from "../../index.ts";
import { checkCase } from "../../simulations/reference.ts";

/** A table from test/reference/data. */
export const referenceTable = (name) => readTable(readFileSync(`test/reference/data/${name}`));

/** One test for each case of test/reference/NAME.json. */
export function referenceSuite(name) {
  for (const reference of JSON.parse(readFileSync(`test/reference/${name}.json`, "utf8"))) {
    test(reference.id, async () => {
      const data =
        reference.data &&
        (await readTable(readFileSync(`test/reference/${reference.data}`), { missing: reference.options?.missing }));
      const comparisons = await checkCase(reference, data, { workers: 1 });
      expect(comparisons).not.toEqual([]);
      expect(comparisons.filter(({ holds }) => !holds)).toEqual([]);
    });
  }
}
