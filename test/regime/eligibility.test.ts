import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { analyze, calculate, generate, readTable, simulate } from "../../index.ts";
import { ConfidenceSet } from "../../src/estimators/regime/value/confidence-set.ts";
import { fitNormalValue } from "../../src/estimators/regime/value/normal-value.ts";
import { pickRows, readTwoStages } from "../../src/estimators/regime/value/two-stages.ts";

import { expectNear } from "../support/expect.ts";

const plan = { design: "optimal-regime", difference: 0.6, sides: 1 };
const modelWith = (eligibility) => [
  ...["x1 = normal(0, 1)", "a1 = treatment(0.5)", "x2 = normal(0.5 * x1, 1)", eligibility, "a2 = treatment(0.5, r)"],
  "y = normal(x1 + a1 * (0.6 + x1) - r + a2 * (0.4 + 1.2 * x2), 2)",
];
const stagesWith = (main) => [
  { treatment: "a1", main: ["x1"], contrast: ["x1"] },
  { treatment: "a2", main, contrast: ["x2"], eligible: "r" },
];
const stages = stagesWith(["x1", "a1", "a1:x1", "x2"]);
const drawn = (eligibility, n) => generate({ ...plan, valueSd: 1, model: modelWith(eligibility), n }, { seed: 3 });
const data = drawn("r = bernoulli(0.3 + 0.3 * a1)", 1500);

test.each([
  ["both arms", data, stages],
  ["one arm", drawn("r = bernoulli(0.6 * a1)", 1500), stagesWith(["x1", "x2"])],
])("with %s randomised again, a row's influence is what deleting it does to the value", (_, table, models) => {
  const trial = readTwoStages(table, { stages: models, outcome: "y" });
  const { influences, empiricalValue } = fitNormalValue(trial);
  for (let left = 0; left < 12; left++) {
    const rest = Int32Array.from({ length: 1499 }, (_, row) => row + Number(row >= left));
    const change = 1499 * (empiricalValue - fitNormalValue(pickRows(trial, rest)).empiricalValue);
    expectNear(influences[left], change, 0.02 + 0.04 * Math.abs(change));
  }
});

test("both tests find the model's optimal value, which the generator shifts to the stated gain", () => {
  const large = drawn("r = bernoulli(0.3 + 0.3 * a1)", 30_000);
  const { value } = analyze({ method: "normal-value-test", stages, standardCareMean: 0 }, large).estimates;
  expectNear(value.estimate, 0.6, 3 * value.se);
  const set = new ConfidenceSet(readTwoStages(large, { stages, outcome: "y" }), 0.01).build(30_000);
  expectNear(set.value, 0.6, (3 * set.sd) / Math.sqrt(30_000));
});

test("a size from such a pilot has its power in trials modelled on it", async () => {
  const { study } = calculate({ ...plan, stages }, { data });
  expect(study.simulateFrom).toBe("pilot");
  const { power, failed } = (await simulate(study, { data, replicates: 400, workers: 1 })).analyses.primary;
  expect(failed).toBe(0);
  expectNear(power, 0.8, 0.07);
});

test("a file with blanks for the responders is sized whole, and generates trials with the same blanks", async () => {
  const file = await readTable(readFileSync("test/reference/data/optimal-regime-responders.csv"));
  const first = { treatment: "a1", main: ["risk"], contrast: ["risk"] };
  const second = { treatment: "a2", main: ["a1", "y1"], contrast: ["y1"], eligible: "nonresponder" };
  const study = { ...plan, difference: 1, outcomeColumn: "y2", stages: [first, second] };
  const result = calculate(study, { data: file });
  expect(result.details.pilotRows).toBe(304);
  const { a2, nonresponder } = generate(result.study, { data: file }).columns;
  expect(a2.map((cell) => Number(cell !== null))).toEqual(nonresponder);
  const atFirst = { ...study, stages: [{ ...first, eligible: "risk" }, second] };
  expect(() => calculate(atFirst, { data: file })).toThrow("stages[0].eligible");
});
