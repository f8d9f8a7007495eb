import { expect, test } from "vitest";
import { analyze } from "../../index.ts";
import { expectNear } from "../support/expect.ts";

const rows = Array.from({ length: 90 }, (_, row) => {
  const start = (row * 5) % 4;
  return {
    id: row % 30,
    treatment: row % 2,
    site: row % 3,
    x: (row * 7) % 11,
    start,
    status: Number((row * 3) % 7 < 5),
    time: start + 1 + ((row * row) % 7),
  };
});

// From R's coxph, by validation/r/cox-intervals.R.
test.each([
  ["breslow", [-0.068514334027, 0.275988838532, -0.066207315714, 0.228284470685]],
  ["efron", [-0.055912096626, 0.277694817339, -0.062408049652, 0.268514521584]],
])("start-stop rows, with strata or clusters, give coxph's fit under %s's ties", (ties, wanted) => {
  const shared = { start: "start", covariates: ["x"], ties };
  const stratified = analyze({ method: "cox", strata: "site", ...shared }, rows);
  const { effect } = analyze({ method: "marginal-cox", cluster: "id", variance: "robust", ...shared }, rows).estimates;
  [stratified.estimates.effect, effect]
    .flatMap(({ estimate, se }) => [estimate, se])
    .forEach((found, at) => expectNear(found, wanted[at], 1e-7));
  expect(stratified.warnings).toMatchObject([
    { code: "repeated-ids", message: expect.stringContaining("marginal-cox") },
  ]);
});

test("a row must start before it stops, and the corrected sandwiches are not offered for such rows", () => {
  expect(() => analyze({ method: "cox", start: "x" }, rows)).toThrow(/Row 2, column "x".*before/);
  expect(() => analyze({ method: "marginal-cox", cluster: "id", start: "start" }, rows)).toThrow('"robust"');
});

test("a large file, whose rows are sorted first, has the Breslow estimate of the rows that it repeats", () => {
  const analysis = { method: "cox", start: "start", strata: "site", covariates: ["x"] };
  const columns = Object.fromEntries(
    Object.keys(rows[0]).map((name) => [name, Array.from({ length: 108_000 }, (_, row) => rows[row % 90][name])]),
  );
  expectNear(
    analyze(analysis, columns).estimates.effect.estimate,
    analyze(analysis, rows).estimates.effect.estimate,
    1e-7,
  );
});
