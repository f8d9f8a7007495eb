// The mended methods whose every trial is slow. validation/mended-methods.ts measures each at length.
import { expect, test } from "vitest";
import { analyze, calculate, simulate, size } from "../../index.ts";
import optimalRegime from "../../calculators/optimal-regime/design.ts";
import { curvedTrial, curvedTruth } from "../../validation/curved-courses.ts";
import { expectNear } from "../support/expect.ts";
import { mean } from "../support/statistics.ts";

const run = async (study, replicates) => (await simulate(study, { replicates, workers: 1 })).analyses;

test("the one-stage DDP-GP covers, and its posterior is as wide as the spread of its estimates", async () => {
  const analysis = { method: "log-survival-effect", iterations: 150, burnIn: 50, thin: 1, components: 4 };
  const { now } = await run({ design: "transition-regimes", scenario: "xu-2", n: 60, analyses: { now: analysis } }, 80);
  expect(now.coverage).toBeGreaterThan(0.95 - 3 * Math.sqrt((0.95 * 0.05) / 80));
  expectNear(now.modelSe / now.empiricalSe, 1, 3 / Math.sqrt(160));
});

test("over several curved stages, the scaled DDP-GP is near the truth and covers it, and the published one is too high", () => {
  const analysis = {
    method: "transition-regimes",
    covariates: ["x"],
    estimator: "ddp-gp",
    iterations: 80,
    burnIn: 30,
    thin: 1,
    components: 3,
  };
  const truths = ["regime000", "regime011", "regime101"].map((name) => [name, curvedTruth(name, 100_000)]);
  const [scaled, published] = ["scaled", "published"].map((prior) =>
    [1, 2, 3, 4, 5].flatMap((seed) => {
      const { estimates } = analyze({ ...analysis, prior }, curvedTrial(120, seed));
      return truths.map(([name, truth]) => {
        const { estimate, lower, upper } = estimates[name];
        return { error: estimate / truth - 1, covers: lower < truth && truth < upper };
      });
    }),
  );
  const [now, former] = [scaled, published].map((fits) => mean(fits.map(({ error }) => error)));
  // One trial's mean error has an SD of about 5%.
  expectNear(now, 0, (3 * 0.05) / Math.sqrt(5));
  expect(former).toBeGreaterThan(now + 0.05);
  expect(mean(scaled.map(({ covers }) => covers))).toBeGreaterThan(0.75);
});

test("with an instrument, the mixture's analytic errors are the spread of its estimates", async () => {
  const analysis = { method: "competing-mixture", instrument: "instrument", variance: "analytic", gridPoints: 8 };
  const analyses = { cause: analysis, hazard1: { ...analysis, term: "hazard1" } };
  const found = await run({ design: "competing-mixture", scenario: "dharmarajan-4-1", n: 800, analyses }, 150);
  for (const { modelSe, empiricalSe } of Object.values(found)) expectNear(modelSe / empiricalSe, 1, 3 / Math.sqrt(300));
});

const { study: example, data } = optimalRegime.examples[1];
const { simulateFrom, ...onPilot } = {
  design: "optimal-regime",
  ...example,
  resamples: 100,
  searchPoints: 20,
  searchStarts: 0,
};
const options = { data: data(), replicates: 400, workers: 1 };

test("where the pilot gains more than the margin, the size is simulated from the pilot at that margin", async () => {
  const study = { ...onPilot, standardCareMean: 7 };
  expect(calculate(study, { data: options.data }).warnings.map(({ code }) => code)).toContain("power-at-margin");
  const found = await size(study, options);
  expect(found.study.simulateFrom).toBe("pilot");
  expectNear(found.simulation.analyses.primary.truth, 9, 1e-9);
  const { primary } = (await simulate(found.study, { ...options, seed: 2 })).analyses;
  expectNear(primary.power, 0.9, 3 * Math.sqrt((2 * 0.09) / 400));
});

test("the size for a near-optimal regime is the simulated one, far below the projection bound", async () => {
  const study = { ...onPilot, valueTolerance: 0.3, criterion: "near-optimal" };
  const { solved, details, simulation } = await size(study, options);
  expect(solved.value).toBeLessThan(details.confirmation.formulaSize / 2);
  expectNear(simulation.analyses.primary.details.withinTolerance, 0.9, 3 * Math.sqrt((2 * 0.09) / 400));
});
