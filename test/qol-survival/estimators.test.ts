import { expect, test } from "vitest";
import { analyze, calculate, generate, simulate } from "../../index.ts";
import { intersectionP } from "../../src/estimators/qol-survival/truncated-score.estimator.ts";
import { Stream } from "../../src/random/stream.ts";
import { expectNear, refusalOf } from "../support/expect.ts";

const deaths = { controlSurvival: 0.6, hazardRatio: 0.7, shape: 1.5, prognosticHazardRatio: 0.5, attrition: 0.3 };
const scores = { controlMean: 50, difference: 6, sd: 20, threshold: 55, baselineCorrelation: 0.6, missing: 0.2 };
const study = { design: "qol-survival", landmark: 12, allocation: 0.6, ...deaths, ...scores };
const joint = { method: "joint-qol-survival", landmark: 12, threshold: 55, covariates: ["baseline"] };
const small = generate({ ...study, n: 300 });

test("a large trial gives back the true values and the formula's standard errors", () => {
  const table = generate({ ...study, n: 20_000 });
  for (const [adjusted, options] of [
    [true, {}],
    [true, { folds: 3, link: "probit" }],
    [false, { covariates: [] }],
  ]) {
    const { details } = calculate({ ...study, n: 20_000, adjusted });
    expectNear(details.survivalControl, 0.6, 1e-10);
    for (const [term, { estimate, se }] of Object.entries(analyze({ ...joint, ...options }, table).estimates)) {
      expectNear(estimate, details[term], 3.5 * se, term);
      expectNear(se / details[`${term}Se`], 1, 0.03, `${term}'s standard error`);
    }
  }
});

test("with nobody lost and nothing to adjust for, the formula is that of two proportions", () => {
  const { details } = calculate({ design: "qol-survival", n: 200, controlSurvival: 0.8, hazardRatio: 0.5 });
  const [control, treated] = [0.8 / 2, Math.sqrt(0.8) / 2];
  expectNear(details.joint, treated - control, 1e-10);
  expectNear(details.jointSe, Math.sqrt((control * (1 - control) + treated * (1 - treated)) / 100), 1e-10);
});

test("swapping the arms changes no power", () => {
  const { power, details } = calculate({ ...study, n: 400, estimand: "both" });
  const swapped = { controlSurvival: details.survivalTreated, hazardRatio: 1 / 0.7, controlMean: 56, difference: -6 };
  expectNear(calculate({ ...study, ...swapped, allocation: 0.4, n: 400, estimand: "both" }).power, power, 1e-9);
});

test("the series for the censoring correction equals the direct sum", () => {
  // Cox censoring on a constant is the marginal model, but takes the direct sum.
  const columns = { ...small.columns, one: small.columns.id.map(() => 1) };
  const [series, direct] = ["marginal", "cox"].map(
    (censoringModel) => analyze({ ...joint, covariates: ["one"], censoringModel }, columns).estimates,
  );
  for (const term of Object.keys(series)) expectNear(series[term].se, direct[term].se, 1e-10);
  expectNear(series.joint.estimate, direct.joint.estimate, 1e-10);
});

test("adjustment removes the bias of a study that is not randomised", () => {
  const table = generate({ design: "qol-survival", scenario: "martinussen-3", n: 6000 });
  const unadjusted = { method: joint.method, landmark: 730, threshold: 45 };
  const adjusted = { ...unadjusted, covariates: ["baseline", "x2"], propensityModel: "logistic" };
  const [good, bad] = [adjusted, unadjusted].map((analysis) => analyze(analysis, table).estimates.jointControl);
  expectNear(good.estimate, 0.3891, 3 * good.se);
  expect(0.3891 - bad.estimate).toBeGreaterThan(3 * bad.se);
});

test("the intersection test holds its level at any correlation", () => {
  const stream = new Stream(1);
  for (const correlation of [-0.6, 0, 0.7]) {
    let rejections = 0;
    for (let draw = 0; draw < 40_000; draw++) {
      const first = stream.normal();
      const second = correlation * first + Math.sqrt(1 - correlation ** 2) * stream.normal();
      if (intersectionP(first, second, correlation) < 0.05) rejections++;
    }
    expectNear(rejections / 40_000, 0.05, 0.004);
  }
});

test("the survivors' mean score is simulated against its true value, with a margin for survival", async () => {
  const analyses = { score: { method: "truncated-score", survivalMargin: -0.1 } };
  const { score } = (await simulate({ ...study, n: 300, analyses }, { replicates: 200, workers: 1 })).analyses;
  expectNear(score.bias, 0, 3.5 * score.biasMcse);
  expectNear(score.modelSe / score.empiricalSe, 1, 0.17);
  expect(score.details.survivalClaimed).toBeGreaterThan(0.7);
});

test("labelled arms give the same result, and doubtful data a message", () => {
  const labelled = { ...small.columns, treatment: small.columns.treatment.map((arm) => (arm ? "drug" : "placebo")) };
  expect(analyze({ ...joint, treated: "drug" }, labelled).estimates).toEqual(analyze(joint, small).estimates);
  expect(refusalOf(() => analyze({ ...joint, landmark: 13 }, small)).message).toMatch(/`landmark` is 13.*12/);
  const codes = (change) => analyze(joint, { ...small.columns, ...change }).warnings.map(({ code }) => code);
  expect(codes({ y: small.columns.baseline.map((score) => 55 + score) })).toContain("scores-ignored");
  expect(codes({ status: small.columns.id.map(() => 0) })).toEqual(expect.arrayContaining(["few-events"]));
  const unscored = { ...small.columns, y: small.columns.id.map(() => null) };
  expect(refusalOf(() => analyze(joint, unscored)).message).toMatch(/No survivor/);
});
