import { expect, test } from "vitest";
import { exampleModel } from "../../calculators/shared/own-model.ts";
import { analyze, calibrate, generate, simulate } from "../../index.ts";
import { ownScenario } from "../../simulations/generators/shared/own-model/scenario.ts";
import { LinearRule } from "../../src/estimators/regime/rules.ts";
import { normalCdf, normalDensity } from "../../src/numerics/distributions.ts";

const design = "dynamic-regime";
const populationOf = (model, better?) => ownScenario({ model, better }, { seed: 1, testSize: 20_000 }).population([]);
const positivePart = (mean, sd) => mean * normalCdf(mean / sd) + sd * normalDensity(mean / sd);
const run = (study, replicates) => simulate({ design, testSize: 5000, ...study }, { replicates, workers: 1 });

test("the best value, and a fixed regime's, are those of the closed form", () => {
  const gain = positivePart(0.5, 1) + positivePart(0.2, 0.5 * Math.sqrt(1.25));
  const population = populationOf(exampleModel);
  expect(Math.abs(population.optimalValue - 1 - gain)).toBeLessThan(0.005);
  const always = ["a1", "a2"].map((name) => new LinearRule(name, [], [1]));
  expect(population.score(always).value).toBeCloseTo(1.7, 2);
  expect(Math.abs(-populationOf(exampleModel, "lower").optimalValue - (1.7 - gain))).toBeLessThan(0.005);
});

test("a delayed effect, a binary outcome and three stages give their exact optima", () => {
  // Treating first costs 0.1, but raises the share of non-responders who can then gain 1.
  const delayed = [
    "a1 = treatment(0.5)",
    "r = bernoulli(0.3 + 0.4 * a1)",
    "a2 = treatment(0.5, r)",
    "y = a2 - 0.1 * a1 + normal(0, 1)",
  ];
  expect(populationOf(delayed).optimalValue).toBeCloseTo(0.6, 2);
  // y is 1 when a standard normal is below |x|, which for a normal x has a chance of 3/4.
  const binary = ["x = normal(0, 1)", "a = treatment(0.5)", "y = (2 * a - 1) * x + normal(0, 1) > 0"];
  expect(populationOf(binary).optimalValue).toBeCloseTo(0.75, 2);
  const three = [1, 2, 3].flatMap((k) => [`x${k} = uniform(-1, 1)`, `a${k} = treatment(0.5)`]);
  expect(populationOf([...three, "y = a1 * x1 + a2 * x2 + a3 * x3"]).optimalValue).toBeCloseTo(0.75, 2);
});

test("a large trial gives back the formulas, without what is hidden", () => {
  const model =
    "b = 2 # a constant\n_u = normal(0, 1)\nx = poisson(3)\nw = exponential(2)\na = treatment(expit(w − 0.5))\ny = w + a * (b - 0.5 * x) + _u";
  const table = generate({ design, model, n: 40_000 });
  expect(Object.keys(table.columns)).toEqual(["id", "x", "w", "a", "y"]);
  const stages = [{ treatment: "a", main: ["w"], contrast: ["x"] }];
  const { estimates } = analyze({ method: "q-learning", stages }, table);
  for (const [term, truth] of Object.entries({ a: 2, "a:x": -0.5, "stage1:w": 1 }))
    expect(Math.abs(estimates[term].estimate - truth)).toBeLessThan(4 * estimates[term].se);
  const mean = (name) => table.columns[name].reduce((total, value) => total + value) / 40_000;
  expect([mean("x"), mean("w")]).toEqual([expect.closeTo(3, 1), expect.closeTo(0.5, 1)]);
});

test("a tailoring variable's test has its truth, coverage and level, whichever way is better", async () => {
  for (const better of ["higher", "lower"]) {
    const { primary } = (await run({ model: exampleModel, n: 300, term: "a2:x2", better }, 400)).analyses;
    expect(primary.truth).toBeCloseTo(0.5, 8);
    expect(Math.abs(primary.coverage - 0.95)).toBeLessThan(0.04);
    expect(Math.abs(primary.typeIError - 0.05)).toBeLessThan(0.04);
    expect(primary.details.regret).toBeLessThan(0.06);
  }
});

test("calibration finds the size that the normal approximation gives for a tailoring variable", async () => {
  const model = ["x = normal(0, 1)", "a = treatment(0.5)", "y = 0.3 * a * x + normal(0, 1)"];
  const { solved } = await calibrate({ design, model, term: "a:x", testSize: 1000 }, { replicates: 400, workers: 1 });
  expect(Math.abs(solved.value / ((4 * 2.8 ** 2) / 0.09) - 1)).toBeLessThan(0.15);
});

test("optimal-regime draws from a model, shifted to the stated gain", async () => {
  const study = { design: "optimal-regime", model: exampleModel, valueSd: 2, difference: 0.4, standardCareMean: 10 };
  const { primary } = (await simulate(study, { replicates: 60, workers: 1 })).analyses;
  expect(primary.truth).toBeCloseTo(10.4, 8);
  expect(Math.abs(primary.bias)).toBeLessThan(0.1);
  expect(() => generate({ ...study, model: exampleModel.with(1, "a1 = treatment(0.3)") })).toThrow(
    "each treatment(0.5)",
  );
});

test.each([
  ["x2 = x3", '"x3" is not defined above it. The names available are a1, x1 and pi'],
  ["x2 = (x1 + 1", "never closed"],
  ["x2 = x1 +", "ends too soon"],
  ["x2 = 2 x1", "an operator is missing"],
  ["x2 = x1 (1 + a1)", "write a product with *"],
  ["x2 = normal(0)", "normal(mean, sd)"],
  ["x2 = normal(0, x1)", "an SD of at least 0"],
  ["x2 = log(x1) > 0", "not a finite number"],
  ["x2 = treatment(x1)", "must be from 0 to 1"],
  ["x2 = treatment(0.5, x1)", "x1 must be 1 or 0"],
  ["X1 = 1", "is taken"],
  ['x2 = evaluate("1")', "is not a function"],
  ["x2 = x1.constructor", "may hold only"],
  ["x2 = [1, 2]", "may hold only"],
  ["f(x) = x", "one name, an = sign"],
  [`x2 = ${"(".repeat(21)}1${")".repeat(21)}`, "at most 20 deep"],
])("the line %s is refused", (line, words) => {
  const attempt = () => generate({ design, model: exampleModel.with(2, line), n: 20 });
  expect(attempt).toThrow("Line 3 of `model`");
  expect(attempt).toThrow(words);
});

test("a study that tests no term is sized on how often a candidate is chosen", async () => {
  const model = ["x = normal(0, 1)", "a = treatment(0.5)", "y = a * x + normal(0, 1)"];
  const analyses = { choice: { method: "contrast-selection", candidates: ["constant", "linear"], splits: 4 } };
  const options = { figure: "selected.a.linear", target: 0.8, replicates: 100, workers: 1 };
  const { simulation } = await calibrate({ design, model, analyses, testSize: 1000 }, options);
  expect(Math.abs(simulation.analyses.choice.details.selected.a.linear - 0.8)).toBeLessThan(0.15);
});

test.each([
  ["not x > 0", (x) => Number(!(x > 0))],
  ["not x + 1 > 0 and x > -2", (x) => Number(!(x + 1 > 0) && x > -2)],
  ["(not x) > 0", () => 0],
  ["0.3 + 10%", () => 0.4],
  ["10% + x - 2.5%", (x) => 0.075 + x],
])("%s means what it does to a reader", (formula, meaning) => {
  const { x, y } = generate({ design, model: `x = normal(0, 1)\na = treatment(0.5)\ny = ${formula}`, n: 30 }).columns;
  x.forEach((value, row) => expect(y[row]).toBeCloseTo(meaning(value), 12));
});
