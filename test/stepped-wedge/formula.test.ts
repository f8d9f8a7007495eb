import { expect, test } from "vitest";
import { layoutFromGrid } from "../../calculators/stepped-wedge/layout-file.ts";
import { calculate, simulate } from "../../index.ts";
import { Stream } from "../../src/random/stream.ts";
import { readGrid } from "../../src/table/read.ts";
import { expectNear, refusalOf } from "../support/expect.ts";

const base = {
  design: "stepped-wedge",
  sequences: 4,
  clusters: 16,
  clusterSize: 20,
  effectSize: 0.3,
  icc: 0.05,
  cac: 0.8,
};
const binary = { effectSize: undefined, outcome: "binary", controlRisk: 0.3, treatedRisk: 0.2 };
const own = (layout) => ({ sequences: undefined, layout });

test("a complete layout has the closed-form variance", () => {
  const stream = new Stream(1);
  for (let round = 0; round < 40; round++) {
    const [S, m] = [2 + stream.index(12), 1 + stream.index(300)];
    const [icc, cac, iac] = [0.5, 1, 0.9].map((most) => most * stream.uniform());
    const study = { ...base, sequences: S, clusters: 2 * S, clusterSize: m, icc, cac, iac, sampling: "closed-cohort" };
    const inflation = 1 + (m - 1) * icc;
    const R = (m * icc * cac + (1 - icc) * iac) / inflation;
    const expected = (((4 * inflation) / (2 * S * m)) * 3 * S * (1 - R) * (1 + S * R)) / ((S * S - 1) * (2 + S * R));
    expectNear(calculate(study).details.variance / expected, 1, 1e-9);
  }
});

test.each([{}, { effectModel: "exposure-time" }, { ...binary, periodTrend: 0.4 }])(
  "information content is the cost of dropping a cell: %j",
  (inputs) => {
    const sizes = [
      [9, 12, 7, 30],
      [5, 5, 0, 8],
      [20, 14, 9, 9],
      [4, 6, 8, 10],
      [11, 3, 17, 2],
      [7, 7, 7, 7],
    ];
    const study = {
      ...base,
      sequences: 3,
      clusters: 6,
      clusterSize: undefined,
      clusterSizes: sizes,
      correlation: "decay",
      ...inputs,
    };
    const { variance, informationContent } = calculate(study).details;
    expect(informationContent[1][2]).toBeNull();
    for (const [cluster, period] of [
      [0, 0],
      [2, 1],
      [3, 3],
      [5, 2],
    ]) {
      const without = calculate({ ...study, clusterSizes: sizes.with(cluster, sizes[cluster].with(period, 0)) });
      expectNear(informationContent[cluster][period], without.details.variance / variance, 1e-9);
    }
  },
);

test("a cell that alone carries the comparison has no finite information content", () => {
  const study = {
    ...base,
    ...own([
      [0, 1, 1],
      [0, 0, null],
    ]),
    clusters: 2,
    test: "z",
  };
  expect(calculate(study).details.informationContent).toEqual([
    [expect.any(Number), null, 1],
    [expect.any(Number), null, null],
  ]);
});

test.each([
  [{ ...binary, treatedRisk: undefined }, "treatedRisk", 0.3],
  [
    { ...binary, treatedRisk: undefined, link: "log", periodTrend: 0.3, sampling: "closed-cohort", iac: 0.5 },
    "treatedRisk",
    0.3,
  ],
  [{ effectSize: undefined, outcome: "count", controlRate: 2 }, "treatedRate", 2],
  [{ effectSize: undefined, sd: 7, effectSd: 1 }, "difference", 0],
])("an effect is found on either side: %j", (inputs, solveFor, none) => {
  for (const [direction, sign] of [
    ["increase", 1],
    ["decrease", -1],
  ]) {
    const { study, solved } = calculate({ ...base, ...inputs, solveFor, direction });
    expect(Math.sign(solved.value - none)).toBe(sign);
    expectNear(calculate({ ...study, solveFor: "power" }).power, 0.8, 1e-8);
  }
});

test("a one-sided test has no power for an estimate of the wrong sign", () => {
  const delayed = {
    ...base,
    sequences: 5,
    clusters: 500,
    cac: 1,
    clusterSize: 25,
    effectCurve: [0, 0.25, 0.5, 1],
    sides: 1,
  };
  expect(calculate(delayed).power).toBeLessThan(0.005);
});

test.each([
  [{}, []],
  [{ effectCurve: [0, 1] }, ["delayed-effect"]],
  [{ effectCurve: [0, 1], effectModel: "exposure-time", clusters: 200 }, []],
  [{ analyses: { a: { method: "stepped-wedge-ancova" } } }, ["analysis-mismatch"]],
  [{ analyses: { a: { method: "stepped-wedge-mixed", correlation: "exchangeable" } } }, ["analysis-mismatch"]],
  [{ icc: 0.3, cac: 0.5 }, ["power-ceiling"]],
  [{ timeModel: "none" }, ["no-period-effects"]],
])("warnings for %j", (inputs, codes) => {
  const { warnings } = calculate({ ...base, clusters: 24, effectSize: 0.25, ...inputs });
  expect(warnings.map(({ code }) => code)).toEqual(expect.arrayContaining(codes));
  expect(warnings.length > 0).toBe(codes.length > 0);
});

test.each([
  [
    own([
      [0, 1],
      [0, 0, 1],
    ]),
    "layout",
    "Sequence 2 of `layout` has 3 periods",
  ],
  [
    own([
      [0, 2],
      [0, 0],
    ]),
    "layout",
    "has 2 in period 2",
  ],
  [
    own([
      [0, 0],
      [0, 0],
    ]),
    "layout",
    "no treated period",
  ],
  [{ sequences: 2, transitionPeriods: 1 }, "layout", "cannot be told from time"],
  [{ ...own("crossover"), effectModel: "exposure-time" }, "effectModel", "no return to control"],
  [
    {
      ...own([
        [0, 0.5],
        [0, 0],
      ]),
      formula: "ancova",
    },
    "layout",
    "partial effects",
  ],
  [{ clusters: 14 }, "clusters", "12 or 16"],
  [{ clusters: undefined, clustersPerSequence: [3, 3] }, "clustersPerSequence", "4 sequences"],
  [{ clusterSize: undefined, clusterSizes: [3, 3, 3, 3] }, "clusterSizes", "16 clusters"],
  [{ ...binary, treatedRisk: 0.02, sampling: "closed-cohort", iac: 0.5 }, "iac", "at most 0.218"],
  [{ ...binary, link: "identity", periodTrend: 0.9 }, "periodTrend", "between 0 and 1"],
  [{ iac: 0.3 }, "iac", "cohort"],
  [{ allocation: 0.6 }, "allocation", "clustersPerSequence"],
  [{ sequences: 100, periodsPerStep: 2 }, "sequences", "limit is 120"],
])("%j is refused", (inputs, key, text) => {
  expect(refusalOf(() => calculate({ ...base, ...inputs })).problems).toEqual([
    { key, message: expect.stringContaining(text) },
  ]);
});

test.each([
  "0,0.5,1\n0,,1\n",
  "\uFEFFMy plan,,,\r\n\r\nSequence,1,2,3\r\n1,0,0.5,1\r\n2,0,NA,1\r\nNote: a draft,,,\r\n",
  ";2024;2025;2026;Notes\nEarly;0;0,5;1;agreed\nLate;0;-;1;",
  '"","V1","V2","V3"\n"1",0,0.5,1\n"2",0,NA,1\n',
])("a layout is read from %j", async (text) => {
  expect(layoutFromGrid((await readGrid(text)).grid)).toEqual([
    [0, 0.5, 1],
    [0, null, 1],
  ]);
});

test("a slip in a file's first row is not taken for a header", async () => {
  const { grid } = await readGrid("0,l,1\n0,0,1\n0,0,0\n");
  expect(refusalOf(() => layoutFromGrid(grid)).message).toContain('Row 1, column 2 holds "l"');
});

test.each([
  ["the GEE of a staircase", { ...binary, layout: "staircase", sequences: 10 }],
  ["a varying effect in a staircase", { layout: "staircase", sequences: 10, effectSize: 0.6, effectSd: 0.05 }],
  [
    "a varying effect by exposure time",
    { sequences: 10, effectSize: 0.9, effectSd: 0.05, effectModel: "exposure-time" },
  ],
  ["ANCOVA", { sequences: 20, formula: "ancova" }],
])("%s needs two clusters in a sequence, which sizing keeps to and a given size is warned of", async (_, change) => {
  const study = { ...base, clusterSize: 200, icc: 0.005, ...change };
  const lone = calculate({ ...study, clusters: study.sequences });
  expect(lone.power).toBeGreaterThan(0.8);
  expect(lone.warnings.map(({ code }) => code)).toContain("lone-cluster");
  const { failed, typeIError } = (await simulate(lone.study, { replicates: 400 })).analyses.primary;
  expect(study.formula === "ancova" ? typeIError > 0.09 : failed === 400).toBe(true);

  const sized = calculate({ ...study, clusters: undefined });
  expect(sized.solved.value).toBe(2 * study.sequences);
  expect(sized.warnings.map(({ code }) => code)).not.toContain("lone-cluster");
  expect((await simulate(sized.study, { replicates: 50 })).analyses.primary.failed).toBe(0);
});

test("the mixed model does with one cluster in a sequence", () => {
  const { solved, warnings } = calculate({ ...base, sequences: 20, clusters: undefined });
  expect([solved.value, warnings]).toEqual([20, []]);
});
