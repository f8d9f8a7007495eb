import { expect, test } from "vitest";
import { analyze, simulate } from "../../index.ts";
import { Runner } from "../../simulations/engine/runner.ts";
import { emptyTallies, mergeTallies } from "../../simulations/engine/tally.ts";
import { summarise } from "../../simulations/engine/summary.ts";
import { jobFor } from "../../simulations/engine/tasks.ts";
import { expectNear } from "../support/expect.ts";
import { mean, variance } from "../support/statistics.ts";

const study = { design: "cluster-smart", responseRate: 0.4, clusters: 60, clusterSize: 5, icc: 0.05, effectSize: 0.4 };

test("the figures are those of analysing each generated trial by hand", async () => {
  const runner = new Runner(jobFor({ study }, 5));
  const fits = (hypothesis) =>
    Array.from(
      { length: 200 },
      (_, r) => analyze({ method: "smart-gee" }, runner.table(r, hypothesis)).estimates.effect,
    );
  const [withEffect, without] = [fits("effect"), fits("null")];
  const estimates = withEffect.map(({ estimate }) => estimate);
  const power = mean(withEffect.map(({ p }) => Number(p < 0.05)));
  const expected = {
    power,
    powerMcse: Math.sqrt((power * (1 - power)) / 200),
    typeIError: mean(without.map(({ p }) => Number(p < 0.05))),
    truth: 0.4,
    bias: mean(estimates) - 0.4,
    empiricalSe: Math.sqrt((variance(estimates) * 200) / 199),
    modelSe: mean(withEffect.map(({ se }) => se)),
    coverage: mean(withEffect.map(({ lower, upper }) => Number(lower <= 0.4 && 0.4 <= upper))),
  };
  const { primary } = (await simulate(study, { replicates: 200, seed: 5 })).analyses;
  for (const [name, value] of Object.entries(expected)) expectNear(primary[name], value, 1e-9, name);
});

test("the output is the same bytes for any number of workers", async () => {
  const run = async (workers) =>
    JSON.stringify(await simulate({ ...study, clusters: 20 }, { replicates: 30_000, workers }));
  const alone = await run(1);
  for (const workers of [2, 5]) expect(await run(workers)).toBe(alone);
});

test("slices merge to the same bytes in any order", () => {
  const runner = new Runner(jobFor({ study: { ...study, clusters: 14 } }, 1));
  const tallies = emptyTallies(1);
  for (const [from, to] of [
    [250, 400],
    [0, 3],
    [90, 250],
    [3, 90],
  ])
    mergeTallies(tallies, runner.run(from, to));
  expect(JSON.stringify(summarise(runner, tallies))).toBe(JSON.stringify(summarise(runner, runner.run(0, 400))));
});

test("several analyses see the same trials, and adding one changes no other", async () => {
  const analyses = { plain: { method: "smart-gee", variance: "robust", test: "z" }, primary: { method: "smart-gee" } };
  const [both, one] = await Promise.all(
    [{ ...study, analyses }, study].map((given) => simulate(given, { replicates: 300 })),
  );
  expect(both.analyses.primary).toEqual(one.analyses.primary);
  expect(both.analyses.plain.bias).toBe(both.analyses.primary.bias);
  expect(both.analyses.plain.modelSe).toBeLessThan(both.analyses.primary.modelSe);
});

test("a one-sided test rejects on the side of the effect", async () => {
  const run = async (effectSize) =>
    (await simulate({ ...study, effectSize, sides: 1 }, { replicates: 2000 })).analyses.primary;
  const [up, down] = [await run(0.4), await run(-0.4)];
  expect([up.details.rejectionSide, down.details.rejectionSide]).toEqual(["upper", "lower"]);
  expectNear(up.power, down.power, 4 * Math.SQRT2 * up.powerMcse);
});

test("failed fits are counted by cause, and leave the denominators", async () => {
  const { analyses, warnings } = await simulate({ ...study, clusters: 10 }, { replicates: 500 });
  const { failed, power, details } = analyses.primary;
  expect(failed).toBeGreaterThan(5);
  expect(Object.values(details.failures).reduce((a, b) => a + b)).toBe(failed);
  expectNear(power * (500 - failed), Math.round(power * (500 - failed)), 1e-9);
  expect(warnings.find(({ code }) => code === "failed-fits").message).toContain("Counted as non-rejections");
});

test("when every fit fails there is a cause and no power", async () => {
  const { analyses, warnings } = await simulate({ ...study, clusters: 6, allocation: 0.001 }, { replicates: 50 });
  expect(analyses.primary).not.toHaveProperty("power");
  expect(warnings.map(({ code }) => code)).toContain("all-fits-failed");
});

test("progress rises to the total, and a signal stops a run", async () => {
  const seen = [];
  await simulate(study, { replicates: 500, onProgress: ({ done }) => seen.push(done) });
  expect(seen).toEqual(seen.toSorted((a, b) => a - b));
  expect(seen.at(-1)).toBe(500);

  const controller = new AbortController();
  const onProgress = ({ done }) => done > 20_000 && controller.abort(new Error("Enough."));
  await expect(
    simulate(study, { replicates: 10_000_000, workers: 2, signal: controller.signal, onProgress }),
  ).rejects.toThrow("Enough.");
});

test.each([
  [{}, { replicates: 0 }, "`replicates` is 0"],
  [{}, { replicates: 1e9 }, "10,000,000"],
  [{}, { seeds: 1 }, 'Did you mean "seed"?'],
  [{ clusters: 500_000 }, {}, "at most 100,000"],
  [{ analyses: { a: { method: "smart-ge" } } }, {}, 'Did you mean "smart-gee"?'],
  [{ analyses: { a: { method: "smart-gee", covariates: ["age"] } } }, {}, 'no column "age"'],
])("refuses %j with %j", async (change, options, message) => {
  await expect(simulate({ ...study, ...change }, options)).rejects.toThrow(message);
});
