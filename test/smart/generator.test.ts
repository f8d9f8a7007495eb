import { expect, test } from "vitest";
import { analysesToCompare, analyze, calculate, calibrate, generate, simulate } from "../../index.ts";
import { expectNear, refusalOf } from "../support/expect.ts";
import { correlation, mean, rowsOf, variance } from "../support/statistics.ts";

const smart = { design: "smart", responseRate: 0.4 };
const clusters = { design: "cluster-smart", responseRate: 0.4, clusterSize: 5, icc: 0.1 };
const binary = { outcome: "binary", controlRisk: 0.3, treatedRisk: 0.5 };
const survival = { outcome: "survival", hazardRatio: 0.6, eventProbability: 0.6 };
const repeated = { effectSize: 0.4, times: [0, 1, 3, 4], iac: 0.6 };
const large = (study) => rowsOf(generate({ ...smart, n: 20_000, ...study }));
const column = (rows, name) => rows.map((row) => row[name]);

test("a large continuous trial has the stated SD, covariate, gap and losses", () => {
  const rows = large({ difference: 3, sd: 10, r2Individual: 0.3, responseGap: 0.5, attrition: 0.2 });
  const arm = rows.filter(({ a1 }) => a1 === 1);
  expectNear(rows.length, 16_000, 200);
  expectNear(mean(column(arm, "y")), 3, 0.35);
  expectNear(variance(column(arm, "y")), 100, 5);
  expectNear(correlation(column(arm, "x"), column(arm, "y")) ** 2, 0.3, 0.025);
  expectNear(
    mean(
      column(
        arm.filter(({ response }) => response),
        "y",
      ),
    ),
    3 + 5 * 0.6,
    0.55,
  );
});

test.each([
  ["exchangeable", 0.6],
  ["ar1", 0.6 ** 3],
])("visits have the stated %s correlation", (kind, distant) => {
  const rows = large({ ...repeated, correlation: kind, n: 10_000 }).filter(({ a1 }) => a1 === 1);
  const [first, second, , last] = repeated.times.map((at) =>
    column(
      rows.filter(({ time }) => time === at),
      "y",
    ),
  );
  expectNear(correlation(first, second), 0.6, 0.03);
  expectNear(correlation(first, last), distant, 0.04);
  expectNear(variance(last), 1, 0.06);
  expectNear(mean(last), 0.4, 0.045);
});

test("a large survival trial has the stated events and hazard ratio, and no second stage after an early event", () => {
  const rows = large({ ...survival, decisionTime: 0.4 });
  expectNear(mean(column(rows, "status")), 0.6, 0.012);
  expect(rows.every(({ time, response }) => time < 0.4 === (response === null))).toBe(true);
  expectNear(analyze({ method: "smart-cox" }, rows).estimates.effect.estimate, Math.log(0.6), 0.07);
});

test.each([
  ["prototypical", [0.3, 0, 0.5, 0.6]],
  ["adept", [0.4, 0.1, 0]],
  ["full", [0, 0.2, 0.3, 0.5, 0.4, 0.4, 0.6, 0.6]],
])("each %s regime has its stated gap", (smartType, regimeGaps) => {
  const rows = large({ smartType, aim: "best-regime", effectSize: 0.3, regimeGaps });
  const means = Object.entries(analyze({ method: "smart-gee", smartType }, rows).estimates).filter(([name]) =>
    name.startsWith("mean("),
  );
  expect(means).toHaveLength(regimeGaps.length);
  means.forEach(([, { estimate }], regime) => expectNear(estimate, -regimeGaps[regime], 0.05));
});

test.each([
  { effectSize: 0.4, r2Individual: 0.3, attrition: 0.2 },
  { ...binary, aim: "second-stage", attrition: 0.2 },
  { ...repeated, correlation: "ar1", attrition: 0.2 },
  { ...survival, attrition: 0.2 },
])("the fast path gives the fit to the rows: %j", async (change) => {
  const study = { ...smart, ...change, n: 150 };
  const { analyses } = await simulate({ ...study, analyses: analysesToCompare(study) }, { replicates: 1, workers: 1 });
  for (const { analysis, details, modelSe } of Object.values(analyses)) {
    const { estimate, se } = analyze(analysis, generate(study)).estimates.effect;
    expectNear(details.meanEstimate, estimate, 1e-9);
    expectNear(modelSe, se, 1e-9);
  }
});

test.each([
  { ...smart, ...binary, smartType: "adept" },
  { ...smart, ...repeated, correlation: "ar1", effectSize: 0.35 },
  { ...smart, aim: "pilot", smartType: "full", responseRate: [0.3, 0.6] },
  { ...clusters, aim: "pilot", smartType: "adept" },
])("simulated power is the formula's: %j", async (given) => {
  const { study, power } = calculate(given);
  const { primary } = (await simulate(study, { replicates: 1000, workers: 1 })).analyses;
  expectNear(primary.power, power, 0.04);
  if (study.aim !== "pilot") expectNear(primary.coverage, 0.95, 0.025);
});

test.each([smart, clusters])("screening keeps its promise and its level in $design", async (design) => {
  const { study, power } = calculate({ ...design, aim: "best-regime", effectSize: 0.3 });
  const { primary } = (await simulate(study, { replicates: 1000, workers: 1 })).analyses;
  expectNear(primary.power, power, 0.04);
  expectNear(primary.typeIError, 0.05, 0.02);
  expect(primary.details.bestRegimeKept).toBeGreaterThan(0.99);
});

test("calibrate finds a pilot's even size, under its own goal", async () => {
  const study = { ...clusters, aim: "pilot" };
  const { solved, details } = await calibrate(study, { replicates: 400, workers: 1 });
  expect(solved.value % 2).toBe(0);
  expectNear(solved.value, calculate(study).solved.value, 2);
  expect(details.calibration.goals[0].label).toBe("Chance of filling every path");
});

test.each([
  [{ ...survival, responseRate: undefined }, "responseRate"],
  [
    {
      aim: "best-regime",
      effectSize: 0.3,
      regimeCovariance: [
        [1, 0],
        [0, 1],
      ],
    },
    "regimeCovariance",
  ],
  [{ aim: "best-regime", effectSize: 0.3, smartType: "full", regimeGaps: [0, 1, 1, 1, 1, 1, 1, 1] }, "regimeGaps"],
  [{ ...repeated, n: 1e6 }, "n"],
])("%j cannot be generated, for its %s", (change, key) => {
  expect(refusalOf(() => generate({ ...smart, n: 100, ...change })).problems[0].key).toBe(key);
});

test("screening holds its chance in the small-sample form, where the published one falls short", async () => {
  const given = { ...clusters, aim: "best-regime", responseRate: 0.6, effectSize: 0.35 };
  const [published, corrected] = [calculate({ ...given, test: "z" }), calculate(given)];
  const powerOf = async ({ study }) => (await simulate(study, { replicates: 1000, workers: 1 })).analyses.primary.power;
  expect(await powerOf(published)).toBeLessThan(published.power - 0.05);
  expect(published.warnings[0].message).toContain(`needs ${corrected.solved.value} clusters`);
  expect(await powerOf(corrected)).toBeGreaterThan(corrected.power - 0.03);
});

test("a small trial holds its power, and with repeated measures its level", async () => {
  const run = async (change) => {
    const { study } = calculate({ design: "smart", responseRate: 0.3, effectSize: 0.7, ...change });
    return (await simulate(study, { replicates: 2000, workers: 1 })).analyses.primary;
  };
  expectNear((await run({ aim: "first-stage", r2Individual: 0.4 })).power, 0.8, 0.03);
  expectNear((await run({ times: [0, 1, 2], iac: 0.7 })).typeIError, 0.05, 0.015);
});
