import { expect, test } from "vitest";
import { analyze, calculate, generate, simulate } from "../../index.ts";
import { expit } from "../../src/models/glm/links.ts";
import { normalMean } from "../../src/numerics/quadrature.ts";
import { Stream } from "../../src/random/stream.ts";
import { expectNear, refusalOf } from "../support/expect.ts";

const classes = { neverTakers: 0.2, alwaysTakers: 0.15, neverTakerHazardRatio: 2, alwaysTakerHazardRatio: 0.6 };
const design = "noncompliance-survival";
const study = { design, landmark: 3, controlSurvival: 0.5, hazardRatio: 0.5, shape: 0.7, attrition: 0.3, ...classes };
const survival = { method: "iv-survival", landmark: 3 };
const small = generate({ ...study, n: 400 });
const codesOf = (analysis, table) => analyze(analysis, table).warnings.map(({ code }) => code);

/** The error of one large study's estimate, in standard errors, and that standard error as a share of the truth. */
async function errorsIn(scenario, n, analyses) {
  const given = Object.entries(analyses).map(([label, options]) => [label, { method: "iv-survival", ...options }]);
  const run = await simulate(
    { design, scenario, n, analyses: Object.fromEntries(given) },
    { replicates: 1, workers: 1 },
  );
  return Object.fromEntries(
    Object.entries(run.analyses).map(([label, { bias, modelSe, truth }]) => [
      label,
      { z: Math.abs(bias / modelSe), precision: Math.abs(modelSe / truth) },
    ]),
  );
}

test.each(["survival", "rmst"])("a large trial gives back the effect on %s, and the formula's variance", (estimand) => {
  const sized = { ...study, estimand, allocation: 0.4, n: 60_000 };
  const { details } = calculate(sized);
  const { effect, itt, compliance } = analyze({ method: `iv-${estimand}`, landmark: 3 }, generate(sized)).estimates;
  expectNear(effect.estimate, details.complierEffect, 3.5 * effect.se);
  expectNear(itt.estimate, details.ittEffect, 3.5 * itt.se);
  expectNear(compliance.estimate, 0.65, 3.5 * compliance.se);
  expectNear((effect.se ** 2 * 60_000) / details.scaledVariance, 1, 0.04);
});

test.each([{ alwaysTakers: 0 }, { neverTakers: 0 }, { neverTakers: 0, alwaysTakers: 0 }])(
  "working models agree with Kaplan-Meier where an arm complies fully: %o",
  (change) => {
    const { columns } = generate({ ...study, ...change, n: 1000 });
    const table = { ...columns, noise: columns.id.map((id) => Math.sin(id)) };
    const { effect } = analyze(survival, table).estimates;
    for (const options of [{}, { survivalModel: "additive" }, { folds: 4 }]) {
      const modelled = analyze({ ...survival, covariates: ["noise"], ...options }, table).estimates.effect;
      expectNear(modelled.estimate, effect.estimate, 0.25 * effect.se, JSON.stringify(options));
      expectNear(modelled.se / effect.se, 1, 0.05);
    }
  },
);

const wrongOutcome = { survivalCovariates: [], treatmentCovariates: [] };
const wrongWeights = { instrumentCovariates: [], censoringCovariates: [] };

test("the hazard estimator needs only half of its working models to be right", () => {
  const stream = new Stream(1);
  const rows = Array.from({ length: 12_000 }, () => {
    const x = stream.normal();
    const assigned = Number(stream.chance(expit(x)));
    const treatment = stream.chance(0.8) ? assigned : 0;
    const death = Math.ceil((10 * stream.exponential()) / Math.exp(0.8 * x - treatment));
    const loss = Math.ceil((20 * stream.exponential()) / Math.exp(0.5 * x));
    return { x, assigned, treatment, time: Math.min(death, loss, 8), status: Number(death <= Math.min(loss, 8)) };
  });
  const truth = normalMean((x) => Math.exp(-0.8 * Math.exp(0.8 * x - 1)) - Math.exp(-0.8 * Math.exp(0.8 * x)));
  const errors = [{}, wrongOutcome, wrongWeights, { ...wrongOutcome, ...wrongWeights }].map((options) => {
    const { effect } = analyze({ ...survival, landmark: 8, covariates: ["x"], ...options }, rows).estimates;
    return Math.abs(effect.estimate - truth) / effect.se;
  });
  expect(errors.pop()).toBeGreaterThan(10);
  expect(Math.max(...errors)).toBeLessThan(3.5);
});

test("so does the indicator estimator, with additive hazards, a continuous instrument and cross-fitting", async () => {
  const indicator = { estimator: "indicator" };
  const { wrong, ...robust } = await errorsIn("lee-continuous", 15_000, {
    crossed: { ...indicator, folds: 2 },
    wrongOutcome: { ...indicator, ...wrongOutcome },
    wrongWeights: { ...indicator, ...wrongWeights },
    wrong: { ...indicator, ...wrongOutcome, ...wrongWeights },
  });
  for (const { z, precision } of Object.values(robust)) expect([z < 3.5, precision < 0.35]).toEqual([true, true]);
  expect(wrong.z).toBeGreaterThan(5);
});

test("the bootstrap gives the standard error of a comparator", () => {
  const table = generate({ ...study, attrition: 0, n: 400 });
  const { compliance } = analyze(survival, table).estimates;
  const resampled = analyze({ ...survival, landmark: 2, estimator: "ipw" }, table);
  expectNear(resampled.estimates.compliance.estimate, compliance.estimate, 1e-9);
  expectNear(resampled.estimates.compliance.se / compliance.se, 1, 0.17);
  expect(resampled.warnings.map(({ code }) => code)).toContain("censoring-assumption");
});

test("a curve is the estimate at each of its times, and is carried past the data with a warning", () => {
  const table = { ...small.columns, noise: small.columns.id.map((id) => Math.sin(id)) };
  for (const covariates of [[], ["noise"]]) {
    const { details, estimates, warnings } = analyze({ ...survival, covariates, times: [9, 1] }, table);
    expect(details.curve[0]).toEqual({ time: 9, ...estimates.effect });
    const early = analyze({ ...survival, covariates, landmark: 1 }, table).estimates.effect;
    expectNear(details.curve[1].estimate, early.estimate, 1e-12);
    expect(warnings.map(({ code }) => code)).toEqual(["past-data"]);
  }
});

test.each(["iv-survival", "iv-rmst"])("%s gives no silent number for doubtful data", (method) => {
  const { columns } = small;
  const analysis = { method, landmark: 3 };
  const unrelated = columns.id.map((id) => id % 2);
  expect(codesOf(analysis, { ...columns, assigned: unrelated })).toContain("weak-instrument");
  expect(codesOf(analysis, { ...columns, assigned: columns.assigned.map((arm) => 1 - arm) })).toContain(
    "reversed-instrument",
  );
  expect(codesOf(analysis, { ...columns, status: columns.id.map(() => 0) })).toContain("few-events");
  expect(refusalOf(() => analyze(analysis, { ...columns, treatment: columns.id.map(() => 1) })).message).toMatch(
    /same treatment/,
  );
  expect(refusalOf(() => analyze({ ...analysis, landmark: 4 }, small)).message).toMatch(/`landmark` is 4/);
  const named = (column) => column.map((arm) => (arm ? "surgery" : "wait"));
  const labelled = { ...columns, assigned: named(columns.assigned), treatment: named(columns.treatment) };
  expect(analyze({ ...analysis, treated: "surgery" }, labelled).estimates).toEqual(analyze(analysis, small).estimates);
});
