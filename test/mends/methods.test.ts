// Where a method departs from its paper so as to be sound. validation/mended-methods.ts measures each at length.
import { describe, expect, test } from "vitest";
import { analyze, generate, simulate } from "../../index.ts";
import { convexWeights, stackedMeans } from "../../src/models/stack.ts";
import { normalCdf, normalQuantile } from "../../src/numerics/distributions.ts";
import { Stream } from "../../src/random/stream.ts";
import { expectNear } from "../support/expect.ts";
import { mean, rowsOf } from "../support/statistics.ts";

const run = async (study, replicates) => (await simulate(study, { replicates, workers: 1 })).analyses;

/** Three standard errors above 5%. */
const highestLevel = (trials) => 0.05 + 3 * Math.sqrt((0.05 * 0.95) / trials);

test("quality-adjusted lifetime holds its level with few followers, where the paper's test does not", async () => {
  const now = { method: "quality-adjusted-lifetime", rule: [1, -1, -1], comparator: [-1, 0, 0], term: "difference" };
  const study = { design: "treatment-length", scenario: "sun-1-long", n: 250 };
  const found = await run({ ...study, analyses: { now, former: { ...now, smallSample: false } } }, 300);
  expect(found.now.typeIError).toBeLessThan(highestLevel(300));
  expect(found.former.typeIError).toBeGreaterThan(highestLevel(300));
  const { warnings, details } = analyze({ ...now, covariates: ["z1", "z2"], horizon: 36 }, generate(study));
  expect(details.followers.rule).toBeGreaterThan(20);
  expect(warnings.map(({ code }) => code)).toContain("few-followers");
});

describe("QIF", () => {
  const trial = { design: "cluster-parallel", outcome: "binary", controlRisk: 0.2, treatedRisk: 0.35, icc: 0.05 };
  const study = { ...trial, clusters: 16, clusterSizeRange: [10, 50] };
  const now = { method: "qif", variant: "standard" };

  test("holds its level by the jackknife, and not by the sandwich", async () => {
    const found = await run({ ...study, analyses: { now, former: { ...now, smallSample: false } } }, 400);
    expect(found.now.typeIError).toBeLessThan(highestLevel(400));
    expect(found.former.typeIError).toBeGreaterThan(highestLevel(400));
  });

  test("has the jackknife of whole fits to the file without each cluster", () => {
    const [rows, options] = [rowsOf(generate(study)), { ...now, family: "binomial" }];
    const refits = [...new Set(rows.map(({ cluster }) => cluster))].map(
      (left) =>
        analyze(
          { ...options, smallSample: false },
          rows.filter(({ cluster }) => cluster !== left),
        ).estimates.effect.estimate,
    );
    const se = Math.sqrt(15 * mean(refits.map((refit) => (refit - mean(refits)) ** 2)));
    expectNear(analyze(options, rows).details.correctedSe / se, 1, 0.01);
  });
});

test("a pruned tree is chosen for a step and not for a line, and an unpruned one misses the step", async () => {
  const model = (effect) => [
    "x = uniform(0, 1)",
    "z = normal(0, 1)",
    "a1 = treatment(0.5)",
    `y = z + a1 * ${effect} + normal(0, 1)`,
  ];
  const now = { method: "contrast-selection", splits: 20 };
  const study = { design: "dynamic-regime", n: 1000, testSize: 2000 };
  const step = await run(
    { ...study, model: model("ifelse(x > 0.6, 1.5, -0.5)"), analyses: { now, former: { ...now, prune: false } } },
    20,
  );
  expect(step.now.details.selected.a1.tree).toBeGreaterThan(0.75);
  expect(step.now.details.regret).toBeLessThan(step.former.details.regret / 2);
  const line = await run({ ...study, model: model("(3 * x - 1.5)"), analyses: { now } }, 20);
  expect(line.now.details.selected.a1.tree).toBeLessThan(0.25);
});

describe("IQ-learning in an own model, where treatment raises the mean and widens the spread", () => {
  // Untreated, the outcome under the best second rule is normal with mean 0.5 and variance 2.
  const model = [
    "x1 = normal(0, 1)",
    "a1 = treatment(0.5)",
    "x2 = normal(0, 1 + 5 * a1)",
    "a2 = treatment(0.5)",
    "y = 0.3 * a1 + x2 + 0.5 * a2 + normal(0, 1)",
  ];
  const study = { design: "dynamic-regime", model, n: 600, testSize: 4000 };

  test("scores a quantile's regime on that quantile", async () => {
    const { iq } = await run(
      { ...study, valueTolerance: 0.2, analyses: { iq: { method: "iq-learning", target: "quantile", quantile: 0.1 } } },
      10,
    );
    expectNear(iq.details.optimalQuantile, 0.5 + Math.SQRT2 * normalQuantile(0.1), 0.05);
    expect(iq.details.agreement.a1).toBeGreaterThan(0.95);
    expect(iq.details.withinTolerance).toBeGreaterThan(0.7);
    expectNear(iq.details.regret, 0.3, 0.05);
  });

  test("scores a threshold's regime on the chance of passing it", async () => {
    const { iq } = await run(
      {
        ...study,
        valueTolerance: 0.02,
        analyses: { iq: { method: "iq-learning", target: "threshold", threshold: -1 } },
      },
      10,
    );
    expectNear(iq.details.optimalExceedance, normalCdf(1.5 / Math.SQRT2), 0.01);
    expectNear(iq.details.exceedance, normalCdf(1.5 / Math.SQRT2), 0.02);
  });

  test("is refused a tolerance where only the mean is scored", () =>
    expect(
      run(
        {
          design: "dynamic-regime",
          scenario: "book-6",
          n: 100,
          valueTolerance: 0.1,
          analyses: { iq: { method: "iq-learning", target: "quantile", quantile: 0.1 } },
        },
        2,
      ),
    ).rejects.toThrow("by its mean alone"));
});

describe("the stack", () => {
  const stream = new Stream(1);
  const normals = () => Float64Array.from({ length: 800 }, () => stream.normal());
  const [a, b, noise] = [normals(), normals(), normals()];

  test("finds the weights of a mixture, and gives none to a learner that hurts", () => {
    const y = a.map((value, row) => 0.7 * value + 0.3 * b[row] + 0.01 * noise[row]);
    convexWeights([a, b, y.map((value) => -value)], y).forEach((weight, at) =>
      expectNear(weight, [0.7, 0.3, 0][at], 0.005),
    );
  });

  test("learns a product that no additive model can, whatever the order of the rows", () => {
    const truth = a.map((value, row) => value * b[row]);
    const [y, training] = [truth.map((value, row) => value + noise[row]), a.map((_, row) => row % 2)];
    const means = stackedMeans([a, b], y, training, "continuous", new Stream(2));
    expect(mean(means.map((value, row) => (value - truth[row]) ** 2))).toBeLessThan(0.05);
    const [p, q, ...rest] = [a, b, y, training].map((column) => column.toReversed());
    expect(stackedMeans([p, q], ...rest, "continuous", new Stream(2)).reverse()).toEqual(means);
  });

  test("is robust Q-learning's default under confounding by a product, which it takes out", () => {
    const model = [
      "u = normal(0, 1)",
      "v = normal(0, 1)",
      "a1 = treatment(expit(u * v))",
      "y = 2 * u * v + a1 + normal(0, 1)",
    ];
    const trial = generate({ design: "dynamic-regime", model, n: 2000, testSize: 1000 });
    const robust = {
      method: "robust-q-learning",
      stages: [{ treatment: "a1", main: ["u", "v"], propensity: ["u", "v"] }],
    };
    const [now, former] = [robust, { ...robust, learner: "glm" }].map(
      (analysis) => analyze(analysis, trial).estimates.a1,
    );
    expectNear(now.estimate, 1, 3 * now.se);
    expect(former.estimate).toBeGreaterThan(2);
  });

  test.each([
    [
      { design: "treatment-length", n: 600 },
      { method: "quality-adjusted-lifetime", covariates: ["z1", "z2"], horizon: 26, rule: [1, -1, -1] },
      { weightModel: "stack" },
    ],
    [
      {
        design: "noncompliance-survival",
        controlSurvival: 0.5,
        hazardRatio: 0.6,
        neverTakers: 0.2,
        covariateHazardRatio: 2,
        n: 800,
      },
      { method: "iv-survival", covariates: ["x"], landmark: 1, folds: 2 },
      { chanceModel: "stack" },
    ],
    [{ design: "qol-survival", scenario: "martinussen-3", n: 800 }, undefined, { propensityModel: "stack", folds: 2 }],
  ])("agrees with a logistic model that is right, in $design", async (study, analysis, stack) => {
    const usual = analysis ?? { ...Object.values(await run(study, 1))[0].analysis, propensityModel: "logistic" };
    const [plain, stacked] = [usual, { ...usual, ...stack }].map(
      (each) => Object.values(analyze(each, generate(study)).estimates)[0],
    );
    expect(stacked.estimate).not.toBe(plain.estimate);
    expectNear(stacked.estimate, plain.estimate, plain.se);
  });
});

test("the mixture's analytic errors are those of its refits, in clusters", () => {
  const trial = generate({ design: "competing-mixture", scenario: "dharmarajan-2", clusters: 400 });
  const analysis = { method: "competing-mixture", cluster: "cluster", censoringStrata: "treatment" };
  const [analytic, refits] = [{ variance: "analytic" }, { resamples: 300 }].map(
    (how) => analyze({ ...analysis, ...how }, trial).estimates,
  );
  // Three standard errors of an SD from 300 refits.
  for (const term of Object.keys(refits)) expectNear(analytic[term].se / refits[term].se, 1, 0.125, term);
});
