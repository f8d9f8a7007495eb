import { expect, test } from "vitest";
import { calculate, generate, simulate } from "../../index.ts";
import { Stream } from "../../src/random/stream.ts";
import { allocator } from "../../src/trial/allocator.ts";
import wedge from "../../calculators/stepped-wedge/design.ts";
import { conflictOf, conflicts } from "../../src/trial/combinations.ts";
import { expectNear, refusalOf } from "../support/expect.ts";

const total = (values) => values.reduce((a, b) => a + b, 0);

function deals(allocation, units, times = 4000) {
  const allocate = allocator(allocation);
  return Array.from({ length: times }, (_, index) => {
    const arms = new Float64Array(units);
    allocate(arms, new Stream(3, index));
    return arms;
  });
}

test.each([
  { randomisation: "simple" },
  { randomisation: "blocked" },
  { randomisation: "blocked", blockSize: 5 },
  { randomisation: "blocked", blockSize: [2, 7] },
])("under %j every place has exactly each arm's chance, at any odds", (scheme) => {
  const shares = [0.5, 0.37, 0.13];
  const all = deals({ ...scheme, shares }, 9);
  for (let place = 0; place < 9; place++) {
    shares.forEach((share, arm) => {
      const found = all.filter((arms) => arms[place] === arm).length / all.length;
      expectNear(found, share, 4 * Math.sqrt((share * (1 - share)) / all.length));
    });
  }
});

test("one block is within a unit of its share, and each whole block is exact", () => {
  expect(new Set(deals({ shares: [0.7, 0.3] }, 15, 200).map(total))).toEqual(new Set([4, 5]));
  for (const arms of deals({ shares: [1 / 3, 2 / 3], blockSize: 6 }, 20, 200))
    expect([0, 6, 12].map((start) => total(arms.slice(start, start + 6)))).toEqual([4, 4, 4]);
});

test("a blocked SMART is balanced at the first stage, and in each group at the second", () => {
  for (const size of [
    { design: "smart", n: 60 },
    { design: "cluster-smart", clusters: 60, clusterSize: 1, icc: 0 },
  ]) {
    const study = { ...size, smartType: "full", responseRate: 0.4, effectSize: 0.5, randomisation: "blocked" };
    for (let seed = 1; seed <= 10; seed++) {
      const { a1, response, a2 } = generate(study, { seed }).columns;
      expect(total(a1)).toBe(0);
      for (const [first, status] of [
        [1, 0],
        [1, 1],
        [-1, 0],
        [-1, 1],
      ])
        expect(Math.abs(total(a2.filter((_, row) => a1[row] === first && response[row] === status)))).toBeLessThan(2);
    }
  }
});

test("a wedge's blocks each hold every sequence", () => {
  const study = { design: "stepped-wedge", sequences: 3, clusters: 9, clusterSize: 1, icc: 0.1, effectSize: 1 };
  const { sequence, period } = generate({ ...study, blockSize: 3 }).columns;
  const dealt = sequence.filter((_, row) => period[row] === 1);
  for (const start of [0, 3, 6]) expect(dealt.slice(start, start + 3).sort()).toEqual([1, 2, 3]);
});

test("under coins an arm of fewer than two is a failed fit, as often as the binomial says", async () => {
  const study = { design: "two-arm", n: 8, effectSize: 2, randomisation: "simple" };
  const { failed } = (await simulate(study, { replicates: 4000, workers: 1 })).analyses.primary;
  const chance = (2 * (1 + 8)) / 256;
  expectNear(failed / 4000, chance, 4 * Math.sqrt(chance / 4000));
});

test.each([
  [{ design: "two-arm", effectSize: 0.5, allocation: 0.667, blockSize: 4 }, "multiple of 3"],
  [{ design: "two-arm", effectSize: 0.5, randomisation: "simple", blockSize: 4 }, "`blockSize` is 4"],
  [
    {
      design: "smart",
      effectSize: 0.5,
      responseRate: 0.4,
      secondAllocation: 0.667,
      randomisation: "blocked",
      blockSize: [6, 4],
    },
    "multiple of 6",
  ],
  [
    { design: "stepped-wedge", sequences: 3, clusterSize: 9, icc: 0.1, effectSize: 1, randomisation: "simple" },
    '"blocked"',
  ],
])("refuses %j", (study, message) => expect(refusalOf(() => calculate(study)).message).toContain(message));

const risks = { design: "two-arm", outcome: "binary", controlRisk: 0.3, n: 200 };
const pairs = {
  "tailDf skewness": { design: "two-arm", effectSize: 0.5, truth: { tailDf: 5, skewness: 1 } },
  "riskRatio margin": { ...risks, riskRatio: 1, margin: 0.1 },
  "oddsRatio margin": { ...risks, oddsRatio: 1, margin: 0.1 },
  "blockSize clusterSizes": {
    design: "stepped-wedge",
    sequences: 2,
    clusterSizes: [5, 6, 7, 8],
    icc: 0.1,
    effectSize: 1,
    blockSize: 2,
  },
};

const allConflicts = [...conflicts, ...wedge.conflicts];

test.each(allConflicts)("$keys are refused together, by name", ({ keys }) => {
  const study = pairs[keys.join(" ")];
  const { message } = refusalOf(() => calculate(study));
  for (const key of keys) expect(message).toContain(`${key}\``);
  expect(conflictOf(keys[0], { [keys[1]]: 1 }, allConflicts).keys).toEqual(keys);
});
