import { describe, expect, test } from "vitest";
import { examples } from "../../calculators/optimal-regime/examples.ts";
import { scenarios } from "../../calculators/optimal-regime/scenarios.ts";
import { analyze, calibrate, generate, simulate } from "../../index.ts";
import { roseScenario } from "../../simulations/generators/optimal-regime/rose.ts";
import { BackwardFit } from "../../src/estimators/regime/backward/fit.ts";
import { LinearRule, ruleOf } from "../../src/estimators/regime/rules.ts";
import { readStages } from "../../src/estimators/regime/staged-data.ts";
import { Stream } from "../../src/random/stream.ts";
import { expectNear } from "../support/expect.ts";
import { mean, rowsOf, variance } from "../support/statistics.ts";

const first = async (study, replicates = 1, options = {}) =>
  Object.values((await simulate(study, { replicates, workers: 1, ...options })).analyses)[0];

const settings = Object.entries(scenarios).flatMap(([id, { settings }]) =>
  settings.map((setting, index) => ({ id, number: index + 1, setting })),
);

test.each(settings)("$id $number has its stated values", ({ id, setting }) => {
  const scenario = roseScenario(id, setting, { seed: 1, testSize: 40_000 });
  const table = scenario.draw(new Stream(2), 60_000, "effect");
  const { a1, a2, y } = table.columns;
  const population = scenario.population([]);
  const fixed = [-1, 1].flatMap((d1) =>
    [-1, 1].map((d2) => {
      const outcomes = y.filter((_, row) => a1[row] === d1 && a2[row] === d2);
      const { value } = population.score([new LinearRule("a1", [], [d1]), new LinearRule("a2", [], [d2])]);
      // Regret from the stated optimum and the plain mean of those who followed the regime are independent routes.
      expectNear(value, mean(outcomes), 4 * Math.sqrt(variance(outcomes) / 10_000));
      return { value, outcomes };
    }),
  );
  const [best] = fixed.sort((a, b) => b.value - a.value);
  expectNear(best.value, setting.fixedValue, 0.06);
  if (id === "rose-normal") expectNear(variance(best.outcomes) / setting.fixedVariance, 1, 0.05);
  const fit = new BackwardFit(readStages(table, scenarios[id].stages, "y"), {
    equations: "q-learning",
    pseudoOutcome: "fitted",
    direction: 1,
  }).fit();
  expectNear(
    population.score(fit.stages.map(({ data, coefficients }) => ruleOf(data, coefficients))).value,
    setting.limitValue,
    0.015,
  );
});

test("with no scenario, a large trial gives back the SD and the gain", async () => {
  const { truth, bias, modelSe } = await first({
    design: "optimal-regime",
    n: 40_000,
    valueSd: 10,
    difference: 2,
    standardCareMean: 50,
  });
  expect(truth).toBeCloseTo(52, 10);
  expectNear(bias, 0, 0.15);
  expectNear(200 * modelSe, 10, 0.2);
});

describe("a model fitted to a pilot", () => {
  const { study: given, data } = examples[1];
  const study = { design: "optimal-regime", ...given, n: 20_000, searchPoints: 0, searchStarts: 0 };
  const pilot = rowsOf(data());

  test("has the pilot's coefficients and the stated gain", async () => {
    const analysis = { method: "q-learning", stages: study.stages, outcome: "improvement" };
    const [small, large] = [pilot, generate(study, { data: pilot })].map((table) => analyze(analysis, table).estimates);
    for (const term of ["first", "second", "second:week6", "stage2:week6"])
      expectNear(large[term].estimate, small[term].estimate, 0.1 * small[term].se + 3 * large[term].se, term);
    const { truth, bias, modelSe } = await first(study, 1, { data: pilot });
    expect(truth).toBeCloseTo(study.standardCareMean + study.difference, 10);
    expectNear(bias, 0, 3.5 * modelSe);
  });

  test("is the same with labelled arms and an outcome for which lower is better", async () => {
    const small = { ...study, n: 150 };
    const turned = pilot.map((row) => ({ ...row, first: row.first === 1 ? "B" : "A", improvement: -row.improvement }));
    const stages = study.stages.with(0, { ...study.stages[0], treated: "B" });
    const plain = await first(small, 20, { data: pilot });
    const other = await first({ ...small, stages, better: "lower", standardCareMean: -study.standardCareMean }, 20, {
      data: turned,
    });
    expect(other.power).toBe(plain.power);
    expectNear(other.details.value, -plain.details.value, 1e-8);
    expectNear(other.details.regret, plain.details.regret, 1e-8);
  });
});

describe("dynamic-regime", () => {
  const book = { design: "dynamic-regime", scenario: "book-6" };

  test.each(["q-learning", "g-estimation", "dwols"])(
    "%s on a trial's groups is its fit to the rows",
    async (method) => {
      const study = { ...book, n: 80, analyses: { primary: { method } } };
      const { analysis, details, modelSe } = await first(study);
      const { estimate, se } = analyze(analysis, generate(study)).estimates.a1;
      expectNear(details.meanEstimate, estimate, 1e-10);
      expectNear(modelSe, se, 1e-10);
    },
  );

  test("a large trial has the book's model", () => {
    const rows = rowsOf(generate({ ...book, scenario: "book-5", n: 40_000 }));
    const noise = rows.map(({ a1, o2, a2, y }) => y + 0.5 * a1 - a2 * (1 + 0.5 * o2 + 0.5 * a1));
    expectNear(mean(noise), 0, 0.02);
    expectNear(variance(noise), 1, 0.03);
    expectNear(mean(noise.map((it) => it ** 4)), 3, 0.2);
    expectNear(mean(rows.filter(({ o1 }) => o1 === 1).map(({ o2 }) => (o2 + 1) / 2)), 1 / (1 + Math.exp(-1)), 0.012);
  });

  test.each([
    ["book-prognostic", "a2:o2", 0.5],
    ["book-confounded", "a1", -0.368771],
    ["book-one-stage-linear", "a1:o1", 1],
  ])("%s gives back the truth of %s, and the optimal regime", async (scenario, term, expected) => {
    const { truth, bias, modelSe, details } = await first({ ...book, scenario, term, n: 20_000, testSize: 5000 });
    expectNear(truth, expected, 1e-6);
    expectNear(bias, 0, 3.5 * modelSe);
    expectNear(details.estimatedValue, details.optimalValue, 0.1);
    expect(details.agreement.all).toBe(1);
  });

  test("a stated regime's exact value is what weighting estimates, with covariates in its rules or without", async () => {
    for (const contrast of ["o2", "c2"]) {
      const stages = [
        { treatment: "a1", contrast: ["o1"], rule: [0, 1], propensity: ["c1"] },
        { treatment: "a2", main: ["c1", "c2"], contrast: [contrast], rule: [0, -1], propensity: ["c2"] },
      ];
      const analyses = { primary: { method: "regime-value", stages, term: "value" } };
      const { bias, modelSe, details } = await first({
        ...book,
        scenario: "book-confounded",
        n: 20_000,
        testSize: 40_000,
        analyses,
      });
      expectNear(bias, 0, 3.5 * modelSe);
      expect(details.agreement.all).toBeLessThan(Math.min(details.agreement.a1, details.agreement.a2));
    }
  });

  test("survival regimes have the value of Rose's Table 3.1", async () => {
    const { details } = await first(
      { design: "dynamic-regime", scenario: "rose-survival-low", n: 1000, testSize: 20_000 },
      5,
    );
    expectNear(details.value, 16.5, 0.3);
    expect(details.regret).toBeUndefined();
  });

  test("a stage in which few are censored does not fail the fit", async () => {
    expect(
      (await first({ design: "dynamic-regime", scenario: "rose-survival-low", n: 200, testSize: 1000 }, 200)).failed,
    ).toBe(0);
  });

  test("calibrate finds the size for a near-optimal regime", async () => {
    const study = { ...book, valueTolerance: 0.02, criterion: "near-optimal" };
    const { solved } = await calibrate(study, { replicates: 1000, workers: 1 });
    expectNear((await first({ ...study, n: solved.value }, 2000, { seed: 2 })).details.withinTolerance, 0.9, 0.035);
  });

  test.each([
    [{ method: "smart-gee" }, "gives a regime"],
    [{ method: "q-learning", better: "lower" }, "better"],
    [{ method: "q-learning", stages: [{ treatment: "a2" }] }, "one stage for each"],
    [{ method: "q-learning", stages: [{ treatment: "a1", contrast: ["o2"] }, { treatment: "a2" }] }, "before a1"],
  ])("the analysis %j is refused", async (primary, message) => {
    await expect(first({ ...book, n: 100, analyses: { primary } })).rejects.toThrow(message);
  });
});
