// Stored values are R's: coxph, survfit and glm, with the calls given beside each.
import { expect, test } from "vitest";
import { analyze } from "../../index.ts";
import { fitCox } from "../../src/models/survival/cox.ts";
import { cumulativeHazardAt, kaplanMeier, stepsTaken, survivalAt } from "../../src/models/survival/kaplan-meier.ts";
import { normalCdf, normalDensity } from "../../src/numerics/distributions.ts";
import { meanAbsolute } from "../../src/numerics/folded-normal.ts";
import { numbersOf } from "../../src/table/columns.ts";
import { expectNear, refusalOf } from "../support/expect.ts";
import { referenceTable } from "../support/reference.ts";

const table = await referenceTable("optimal-regime-survival.csv");
const [x1, a1, status] = ["x1", "a1", "status"].map((name) => numbersOf(table, name));
const time = numbersOf(table, "time").map(Math.round);
const weights = time.map((_, row) => 1 + (row % 3));

// coxph(Surv(round(time), status) ~ x1 + a1, weights, ties, robust = FALSE), and survfit for the first row at time 10.
test.each([
  ["breslow", [-0.675066280703, -0.0620820598503, -4820.01829559, 0.0372267766515, 0.3307032699]],
  ["efron", [-0.70807216176, -0.0667621896653, -4775.34837703, 0.0373472400243, 0.332221558295]],
])("the weighted Cox fit with %s's ties is R's", (ties, expected) => {
  const fit = fitCox({ columns: [x1, a1], time, status, weights, ties });
  const hazard = fit.cumulativeHazard[stepsTaken(fit.times, 10) - 1] * fit.risks[0];
  [...fit.coefficients, fit.logLikelihood, 1 / fit.factor[3], hazard].forEach((value, at) =>
    expectNear(value, expected[at], 1e-7),
  );
});

test("a Cox fit has no hazard without events, and refuses an infinite estimate", () => {
  expect(fitCox({ columns: [x1], time, status: time.map(() => 0) }).cumulativeHazard).toHaveLength(0);
  const oneArm = status.map((event, row) => event * Number(a1[row] > 0));
  expect(refusalOf(() => fitCox({ columns: [a1], time, status: oneArm })).message).toContain("infinite");
});

test("the weighted Kaplan-Meier curve is survfit's", () => {
  const curve = kaplanMeier(time, status, { weights });
  expectNear(survivalAt(curve, 10), 0.542746004523, 1e-10);
  expectNear(cumulativeHazardAt(curve, 10), 0.591593448904, 1e-10);
  expect(survivalAt(curve, 10, "before")).toBe(survivalAt(curve, 9));
});

// Stage by stage: survfit of the censoring, then glm(y ~ x * a, gaussian("log"), weights).
test("survival Q-learning with a horizon and Kaplan-Meier weights is R's", () => {
  const stages = [1, 2, 3].map((k) => ({ treatment: `a${k}`, start: `t${k}`, main: [`x${k}`], contrast: [`x${k}`] }));
  const { estimates, details } = analyze(
    { method: "survival-q-learning", stages, horizon: 14, censoringModel: "marginal" },
    table,
  );
  const expected = {
    a3: -0.299146631831,
    "a3:x3": 0.13420024376,
    a2: -0.0102959148605,
    a1: -0.139857366706,
    "a1:x1": 0.0186884738237,
  };
  for (const [term, value] of Object.entries(expected)) expectNear(estimates[term].estimate, value, 1e-5, term);
  expectNear(details.estimatedValue, 12.44187909, 1e-4);
});

// glm(round(abs(y)) ~ x3 * a3, poisson).
test("Poisson Q-learning is R's", async () => {
  const { columns } = await referenceTable("optimal-regime-three-stage.csv");
  const counts = { ...columns, y: Array.from(columns.y, (y) => Math.round(Math.abs(y))) };
  const { estimates } = analyze(
    { method: "q-learning", family: "poisson", stages: [{ treatment: "a3", main: ["x3"], contrast: ["x3"] }] },
    counts,
  );
  expectNear(estimates.a3.estimate, -0.080182097021, 1e-7);
  expectNear(estimates["a3:x3"].estimate, -0.0276765087837, 1e-7);
});

test("the table of E|N(m, s²)| matches its formula", () => {
  for (let m = -20; m < 20; m += 0.137)
    expectNear(meanAbsolute(m, 2), 4 * normalDensity(m / 2) + m * (2 * normalCdf(m / 2) - 1), 1e-9);
  expect([meanAbsolute(-3, 0), meanAbsolute(0, 0)]).toEqual([3, 0]);
});
