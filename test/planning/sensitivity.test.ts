import { expect, test } from "vitest";
import { assurance, calculate, sensitivity, simulate } from "../../index.ts";
import { normalCdf } from "../../src/numerics/distributions.ts";
import { Stream } from "../../src/random/stream.ts";
import { expectNear } from "../support/expect.ts";
import { mean } from "../support/statistics.ts";

const study = { design: "cluster-smart", effectSize: 0.3, clusterSize: 10, icc: 0.05, responseRate: [0.3, 0.4] };

test("each cell is what calculate gives, and an impossible one says why", async () => {
  const { cells, vary } = await sensitivity(study, {
    vary: { effectSize: { from: -0.3, to: 0.1, step: 0.1 }, "responseRate[1]": [0.2, 0.6] },
  });
  expect(vary.effectSize).toEqual([-0.3, -0.2, -0.1, 0, 0.1]);
  expect(cells[3].calculation).toEqual(calculate({ ...study, effectSize: -0.2, responseRate: [0.3, 0.6] }));
  expect(cells.flatMap(({ problems = [] }) => problems.map(({ key }) => key))).toEqual(["effectSize", "effectSize"]);
});

test("varying the size gives power, and another way of giving the effect replaces the study's", async () => {
  const { cells } = await sensitivity(
    { ...study, solveFor: "clusters" },
    { vary: { clusters: [40], difference: [0.5] } },
  );
  expect(cells[0].calculation.power).toBe(calculate({ ...study, clusters: 40, effectSize: 0.5 }).power);
});

test("by simulation, each cell is what simulate gives", async () => {
  const { cells } = await sensitivity(study, {
    vary: { clusters: [2, 40] },
    by: "simulation",
    replicates: 200,
    seed: 3,
  });
  expect(cells[0].problems[0].key).toBe("clusters");
  expect(cells[1].simulation).toEqual(await simulate({ ...study, clusters: 40 }, { replicates: 200, seed: 3 }));
});

test.each([
  [{ iccc: [0.1] }, 'Did you mean "icc"?'],
  [{ icc: [] }, "must be a list"],
  [{ icc: { from: 0, to: 0.5, step: 1e-9 } }, "limit is 10,000"],
  [{ icc: [0.1], alpha: [0.1], power: [0.9] }, "one or two"],
])("refuses to vary %j", async (vary, message) => {
  await expect(sensitivity(study, { vary })).rejects.toThrow(message);
});

test("assurance under a normal effect and a z test has its closed form", async () => {
  const z = { ...study, test: "z", clusters: 80 };
  const { smartFactor, unitVariance } = calculate(z).details;
  const exact = (clusters) => {
    const se = Math.sqrt((smartFactor * unitVariance) / clusters);
    return normalCdf((0.3 - 1.959964 * se) / Math.hypot(se, 0.1));
  };
  const result = await assurance(z, { uncertainty: { effectSize: { mean: 0.3, sd: 0.1 } } });
  expectNear(result.assurance, exact(80), 1e-4);
  expect([exact(result.solved.value - 1) < 0.8, exact(result.solved.value) >= 0.8]).toEqual([true, true]);
});

test("an effect of the wrong sign is no success, so a vague effect caps assurance", async () => {
  const { solved, warnings } = await assurance(study, { uncertainty: { effectSize: { mean: 0.3, sd: 0.5 } } });
  expect(solved.value).toBeNull();
  expect(warnings[0].message).toMatch(/it is 7[23]\.\d%/);
});

test("assurance over two inputs is the mean power of random draws, by formula and by simulation", async () => {
  const sized = { ...study, effectSize: 0.4, clusters: 60, responseRate: 0.3 };
  const uncertainty = { icc: { mean: 0.1, sd: 0.09 }, effectSize: { lower: 0.4 - 0.196, upper: 0.4 + 0.196 } };
  const stream = new Stream(1);
  const total = 0.09 / 0.09 ** 2 - 1;
  const drawn = mean(
    Array.from(
      { length: 3000 },
      () =>
        calculate({ ...sized, icc: stream.beta(0.1 * total, 0.9 * total), effectSize: 0.4 + 0.1 * stream.normal() })
          .power,
    ),
  );
  const byFormula = await assurance(sized, { uncertainty });
  expectNear(byFormula.assurance, drawn, 0.017);
  const simulated = await assurance(sized, { uncertainty, by: "simulation" });
  expectNear(simulated.assurance, byFormula.assurance, 4 * simulated.assuranceMcse);
  expectNear(simulated.solved.value / byFormula.solved.value, 1, 0.12);
});

test.each([
  [{ icc: { lower: 0, upper: 0.1 } }, "strictly between 0 and 1"],
  [{ icc: { mean: 0.05, sd: 0.5 } }, "below 0.218"],
  [{ responseRate: { lower: 0.1, upper: 0.5 } }, "one number"],
  [{ clusterSizeCv: { lower: 0.5, upper: 3 } }, "impossible studies"],
])("refuses the uncertainty %j", async (uncertainty, message) => {
  await expect(assurance(study, { uncertainty })).rejects.toThrow(message);
});
