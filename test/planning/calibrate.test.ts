import { expect, test } from "vitest";
import { calculate, calibrate, simulate } from "../../index.ts";
import { isUseful, searchSize } from "../../simulations/planning/search.ts";
import { normalCdf } from "../../src/numerics/distributions.ts";
import { Stream } from "../../src/random/stream.ts";
import { expectNear } from "../support/expect.ts";
import { mean } from "../support/statistics.ts";

const wald = (n) => normalCdf(0.14 * Math.sqrt(n) - 1.96);

/** Searches on coin flips with known chances, 200 times. */
async function searches(curves, { start, step = 1, least = step, target = 0.8 }) {
  let truth = least;
  while (curves.some((curve) => curve(truth) < target)) truth += step;
  const outcomes = [];
  for (let seed = 0; seed < 200; seed++) {
    const stream = new Stream(seed);
    let cost = 0;
    const measure = async (size, trials) => {
      cost += trials;
      return curves.map((curve) => ({ hits: stream.binomial(trials, curve(size)), trials }));
    };
    const found = await searchSize({
      range: { least, step, most: 1e5 },
      start,
      targets: curves.map(() => target),
      replicates: 2000,
      measure,
    });
    outcomes.push({ ...found, cost });
  }
  return { truth, outcomes };
}

test.each([
  ["a Wald test, from near", [wald], { start: 380 }],
  ["a Wald test, from far below", [wald], { start: 5 }],
  ["a Wald test, from far above", [wald], { start: 40_000, target: 0.95 }],
  ["coarse steps", [wald], { start: 100, step: 150 }],
  ["a steep small-sample curve", [(n) => normalCdf(1.2 * Math.sqrt(Math.max(0, n - 6)) - 2.5)], { start: 9, least: 6 }],
  ["a curve that levels off", [(m) => normalCdf(0.75 / Math.sqrt(0.05 + 0.95 / m) - 1.96)], { start: 10 }],
  ["a share that is no power", [(n) => 1 - Math.exp(-n / 90)], { start: 500 }],
  ["two goals", [wald, (n) => 1 - Math.exp(-n / 400)], { start: 100 }],
  ["a huge effect", [() => 0.999], { start: 50, least: 4, step: 2 }],
])("the range holds the true size and is narrow enough to use: %s", async (name, curves, settings) => {
  const { truth, outcomes } = await searches(curves, settings);
  // 95%, less three standard errors.
  expect(mean(outcomes.map(({ lower, upper }) => Number(lower <= truth && truth <= upper)))).toBeGreaterThan(0.9);
  expectNear(mean(outcomes.map(({ value }) => value)) / truth, 1, 0.02);
  expect(mean(outcomes.map((found) => Number(isUseful(found, settings.step ?? 1))))).toBeGreaterThan(0.95);
  // About four runs without nulls, but a flat curve takes further rounds to pin down.
  const isFlat = name.includes("levels off") || settings.target === 0.95;
  expect(mean(outcomes.map(({ cost }) => cost))).toBeLessThan((isFlat ? 9 : 4.5) * 2000);
  expect(outcomes.every(({ lower, value, upper }) => lower <= value && value <= upper)).toBe(true);
});

test("a goal that is met at every size does not widen the range", async () => {
  const { outcomes } = await searches([wald, () => 0.9999], { start: 100 });
  expect(Math.max(...outcomes.map(({ upper, value }) => upper / value))).toBeLessThan(1.1);
});

const study = { design: "cluster-smart", effectSize: 0.55, clusterSize: 10, icc: 0.05, responseRate: 0.4, test: "z" };

test("corrects an optimistic formula, and its simulation can be rerun", async () => {
  const seen = [];
  const { solved, simulation, details, ...result } = await calibrate(study, {
    seed: 2,
    onProgress: ({ done, total }) => seen.push(done / total),
  });
  expect(details.calibration.formulaSize).toBe(calculate(study).solved.value);
  expect(solved.lower).toBeGreaterThan(details.calibration.formulaSize);
  expect(result).toMatchObject({ study: { clusters: solved.value }, participants: 10 * solved.value });
  expect(simulation).toEqual(await simulate(result.study, { seed: 2 }));
  expect(seen.at(-1)).toBe(1);

  const powerAt = async (clusters) =>
    (await simulate({ ...study, clusters }, { replicates: 10_000, seed: 77 })).analyses.primary.power;
  expect(await powerAt(solved.upper)).toBeGreaterThan(0.79);
  expect(await powerAt(solved.lower - 1)).toBeLessThan(0.81);
});

test("warns when the power comes from a test that does not hold its level", async () => {
  const { warnings } = await calibrate(
    { ...study, analyses: { plain: { method: "smart-gee", variance: "robust", test: "z" } } },
    { replicates: 1000 },
  );
  expect(warnings.find(({ code }) => code === "level-not-held").message).toContain("too small");
});

test.each([
  [{}, { largest: 15 }, "No value of `clusters` up to 15 is enough"],
  [{}, { figure: "powr" }, 'Did you mean "power"?'],
  [{ effectSize: undefined, clusters: 30, solveFor: "effectSize" }, {}, "only a size"],
])("refuses %j with %j", async (change, options, message) => {
  await expect(calibrate({ ...study, ...change }, { replicates: 100, ...options })).rejects.toThrow(message);
});

test("participants count every period, even where the formula is too slow to show beside the answer", async () => {
  const study = {
    design: "stepped-wedge",
    layout: "crossover",
    periods: 90,
    effectSize: 0.5,
    clusterSize: 1,
    icc: 0.05,
  };
  const { solved, participants, details } = await calibrate(study, { replicates: 20, workers: 1 });
  expect(details.calibration.formulaPower).toBeUndefined();
  expect(participants).toBe(solved.value * 90);
});
