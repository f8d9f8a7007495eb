import { expect, test } from "vitest";
import { analyze } from "../../index.ts";
import { Stream } from "../../src/random/stream.ts";
import { expectNear, refusalOf } from "../support/expect.ts";
import { referenceTable } from "../support/reference.ts";
import { rowsOf } from "../support/statistics.ts";

const analysis = { method: "smart-gee" };
const rows = rowsOf(await referenceTable("smart-cluster-prototypical.csv"));
const { effect } = analyze(analysis, rows).estimates;

test("row order, cluster labels and the outcome's origin change no estimate", () => {
  const changed = new Stream(1).shuffle(
    rows.map((row) => ({ ...row, cluster: `site ${row.cluster}`, y: row.y + 1e6 })),
  );
  const again = analyze(analysis, changed).estimates.effect;
  expectNear(again.estimate, effect.estimate, 1e-6);
  expectNear(again.se, effect.se, 1e-6);
});

test("rows without an outcome are dropped and counted", () => {
  const { estimates, warnings } = analyze(analysis, [...rows, { ...rows[0], y: null }]);
  expectNear(estimates.effect.estimate, effect.estimate, 1e-12);
  expect(warnings.map(({ code }) => code)).toContain("rows-dropped");
});

test.each([
  ["a third arm", { a1: 7 }, /Row 2, column "a1"/],
  ["a path that varies in a cluster", { a1: -rows[1].a1 }, /Row 2, column "a1"/],
  ["text for an outcome", { y: "high" }, /Row 2, column "y" holds "high"/],
  ["a response that is not 0 or 1", { response: 2 }, /Row 2, column "response"/],
])("refuses %s by row and column", (_, change, message) => {
  expect(refusalOf(() => analyze(analysis, rows.with(1, { ...rows[1], ...change }))).message).toMatch(message);
});

test("refuses a trial in which a regime has no clusters", () => {
  expect(
    refusalOf(() =>
      analyze(
        analysis,
        rows.filter(({ a1 }) => a1 === 1),
      ),
    ).message,
  ).toMatch(/regime/i);
});
