import { describe, expect, test } from "vitest";
import { analyze, calculate, generate, simulate } from "../../index.ts";
import { narrativeOf } from "../../calculators/core/evaluate.ts";
import { designOf } from "../../calculators/core/registry.ts";
import { normalCdf, normalDensity } from "../../src/numerics/distributions.ts";
import { crossingChances } from "../../src/trial/looks/crossing.ts";
import { expectNear } from "../support/expect.ts";

const run = async (study, replicates) => (await simulate(study, { replicates, seed: 5, workers: 1 })).analyses.primary;

test("crossing chances are those of a bivariate normal, by a plain sum", () => {
  const [share, lower, upper, last] = [0.35, -0.4, 2.5, 1.9];
  const r = Math.sqrt(share);
  let above = 0;
  for (let z = lower + 5e-5; z < upper; z += 1e-4)
    above += 1e-4 * normalDensity(z) * normalCdf((r * z - last) / Math.sqrt(1 - share));
  const [first, second] = crossingChances([share, 1], [lower, last], [upper, last]);
  expectNear(first.above, normalCdf(-upper), 1e-12);
  expectNear(second.above, above, 1e-7);
  expectNear(first.above + first.below + second.above + second.below, 1, 1e-9);
});

describe("a simulated trial stops as often as the formula says", () => {
  const monitored = { efficacy: "pocock", futility: "z" };
  const wedge = { design: "stepped-wedge", sequences: 3, clusters: 24, clusterSize: 6, effectSize: 0.35, icc: 0.05 };
  const clusters = { design: "cluster-parallel", clusters: 40, clusterSize: 12, icc: 0.05 };
  const studies = {
    "people's risks": {
      design: "two-arm",
      outcome: "binary",
      controlRisk: 0.3,
      treatedRisk: 0.45,
      n: 300,
      looks: [0.5],
    },
    "events, with a delay": {
      ...{ design: "two-arm", outcome: "survival", controlMedian: 10, hazardRatio: 0.55, effectDelay: 2 },
      ...{ accrualRate: 15, n: 240, events: 150, dropout: { share: 0.1, time: 12 }, looks: [0.6] },
    },
    "whole clusters": { ...clusters, effectSize: 0.33, looks: [0.5] },
    "within clusters": { ...clusters, effectSize: 0.33, looksWithinClusters: [0.5] },
    "a wedge's periods": { ...wedge, lookPeriods: [3] },
    "a SMART": { design: "smart", responseRate: 0.4, effectSize: 0.5, n: 200, looks: [0.5] },
    "a win ratio": { design: "win-statistics", winRatio: 1.7, tieProbability: 0.2, n: 240, looks: [0.5] },
  };
  test.each(Object.entries(studies))("%s", async (_, given) => {
    const [study, replicates] = [{ ...given, ...monitored }, 400];
    const [{ power, details }, simulated] = [calculate(study), await run(study, replicates)];
    const margin = (chance) => 4 * Math.sqrt((chance * (1 - chance)) / replicates);
    expectNear(simulated.power, power, margin(power), "power");
    for (const key of ["stopEfficacy", "nullStopFutility"])
      expectNear(simulated.details.looks[0][key], details.looks[0][key], margin(details.looks[0][key]), key);
  });
});

test("a generated survival trial ends at its count of events, and nobody is followed past that date", () => {
  const study = {
    ...{ design: "two-arm", outcome: "survival", controlMedian: 10, hazardRatio: 0.7 },
    ...{ accrualRate: 10, n: 200, events: 90, dropoutRate: 0.02, looks: [0.5] },
  };
  const table = generate(study, { seed: 3 });
  const { id, entry, time, status } = table.columns;
  const dates = Array.from(time, (own, row) => entry[row] + own);
  expect(status.reduce((total, seen) => total + seen)).toBe(90);
  expectNear(Math.max(...dates), Math.max(...dates.filter((_, row) => status[row])), 1e-9);
  expect([...id]).toEqual(Array.from(id, (_, row) => row + 1));
  expect(analyze({ method: "log-rank" }, table).estimates.effect.se).toBeGreaterThan(0);
});

test("re-estimation regains the power that a larger standard deviation takes", async () => {
  const study = { design: "two-arm", difference: 5, sd: 10, n: 128, truth: { sd: 13 } };
  const [fixed, adapted] = [await run(study, 1500), await run({ ...study, reestimate: { largest: 300 } }, 1500)];
  expectNear(fixed.power, calculate({ design: "two-arm", difference: 5, sd: 13, n: 128 }).power, 0.05);
  expectNear(adapted.power, 0.8, 0.04);
  expect(adapted.details.expectedParticipants).toBeGreaterThan(200);
});

test("a wedge's look is the wedge of its first periods", () => {
  const study = { design: "stepped-wedge", clusters: 12, clusterSize: 10, effectSize: 0.3, icc: 0.1, cac: 0.8 };
  const whole = calculate({ ...study, sequences: 3, lookPeriods: [3] });
  const layout = whole.details.layout.map((row) => row.slice(0, 3));
  const early = calculate({ ...study, layout });
  expectNear(whole.details.looks[0].information, whole.details.variance / early.details.variance, 1e-10);
  expect(whole.details.looks[0].participants).toBe(early.participants);
});

test("the committee's table has each bound, and only the rows that this trial has", () => {
  const result = calculate({ design: "two-arm", test: "z", difference: 4, sd: 12, power: 0.9, looks: [0.5, 0.75] });
  const [{ header, rows }] = narrativeOf(designOf(result.study), result).tables;
  expect(header).toEqual(["Analysis", "Look 1", "Look 2", "Final"]);
  // rpact's critical values for O'Brien-Fleming spending at these shares.
  expect(rows).toContainEqual(["Efficacy: z at least", "2.963", "2.359", "2.014"]);
  expect(rows).toContainEqual(["Participants enrolled", "193", "290", "386"]);
  expect(rows.flat().join()).not.toMatch(/Futility|Events|time/);
});

test.each([
  [{ design: "stepped-wedge", sequences: 4, clusterSize: 20, icc: 0.03, looks: [0.5] }, /lookPeriods.*31\.1%/],
  [{ design: "stepped-wedge", sequences: 4, clusterSize: 20, icc: 0.03, lookPeriods: [5] }, /before the last period/],
  [{ design: "smart", responseRate: 0.4, aim: "best-regime", looks: [0.5] }, /`looks`.*`aim`/],
  [{ design: "two-arm", looks: [0.5], efficacy: "none" }, /both "none"/],
  [{ design: "two-arm", looks: [0.7, 0.5] }, /rising/],
])("refuses %j", (study, message) => {
  expect(() => calculate({ ...study, effectSize: 0.3 })).toThrow(message);
});

test("a stratified SMART balances both stages within each stratum", () => {
  const study = { design: "smart", responseRate: 0.4, effectSize: 0.3, n: 120 };
  const { stratum, a1, a2 } = generate({ ...study, randomisation: "stratified", strata: 3 }, { seed: 2 }).columns;
  for (const own of [1, 2, 3]) {
    const rows = [...stratum.keys()].filter((row) => stratum[row] === own);
    expect(rows.reduce((total, row) => total + a1[row], 0)).toBe(0);
    for (const first of [-1, 1]) {
      const again = rows.filter((row) => a1[row] === first && a2[row]);
      expect(Math.abs(again.reduce((total, row) => total + a2[row], 0))).toBe(again.length % 2);
    }
  }
});
