// Trees, further aims, margins and visits: each against another route to the same number, or a large trial.
import { describe, expect, test } from "vitest";
import { equivalencePower } from "../../calculators/shared/equivalence.ts";
import { analysesToCompare, analyze, calculate, calibrate, generate, simulate } from "../../index.ts";
import { fCritical, noncentralFTail } from "../../src/numerics/f-distribution.ts";
import { expectNear, refusalOf } from "../support/expect.ts";
import { correlation, groupBy, mean, pairCorrelation, rowsOf } from "../support/statistics.ts";

const tree = [
  { name: "App", responseRate: 0.4, nonResponders: ["Coach", "Text"] },
  { name: "Group", responseRate: 0.5, responders: ["Stay", "Taper"], nonResponders: ["Coach", "Text", "Call"] },
  { name: "Usual" },
];
const people = { design: "smart", responseRate: 0.4 };
const clusters = { design: "cluster-smart", responseRate: 0.4, clusterSize: 6, icc: 0.1 };
const binary = { outcome: "binary", controlRisk: 0.3, treatedRisk: 0.5 };
const sharp = { outcome: "survival", hazardRatio: 0.6, eventProbability: 0.6, bound: "sharp" };
const outcomes = (rows) => rows.map(({ y }) => y);
const run = async (study, replicates) => (await simulate(study, { replicates, workers: 1 })).analyses;

describe("a tree", () => {
  const options = ["C", "D"];
  test.each([
    ["prototypical", { nonResponders: options }],
    ["responders", { responders: options }],
    ["full", { responders: options, nonResponders: options }],
  ])("that spells out the %s type has its size", (smartType, groups) => {
    const spelt = ["A", "B"].map((name) => ({ name, ...groups }));
    for (const study of [
      { ...people, ...binary },
      { ...clusters, effectSize: 0.4, aim: "first-stage" },
    ]) {
      const [ofTree, ofType] = [{ tree: spelt }, { smartType }].map((shape) => calculate({ ...study, ...shape }));
      expectNear(ofTree.solved.exact, ofType.solved.exact, 1e-8);
    }
  });

  test.each([
    [{ aim: "second-stage-responders", tree: [tree[0], tree[2]] }, /responders/],
    [{ aim: "second-stage", compare: ["Coach", "Taper"] }, /Taper/],
    [{ tree: tree.with(1, { ...tree[1], responseRate: 0 }) }, /Group/],
    [{ tree: tree.with(0, { ...tree[0], responseRate: undefined }), aim: "omnibus" }, /App|responseRate/],
    [{ arms: 3 }, /`tree`/],
    [{ outcomes: [] }, /`secondaryAims`/],
  ])("is refused with %j, in words that name the fault", (change, words) => {
    expect(refusalOf(() => calculate({ design: "smart", tree, effectSize: 0.4, ...change })).message).toMatch(words);
  });

  test("deals its paths at their chances, under the response rates of the truth", () => {
    const truth = { tree: [{ responseRate: 0.2 }, {}, {}] };
    const rows = rowsOf(generate({ design: "smart", tree, effectSize: 0.4, n: 18_000, truth }));
    const count = (path) => rows.filter(({ a1, a2 }) => `${a1} ${a2}` === path).length;
    const expected = {
      "App null": 1200,
      "App Text": 2400,
      "Group Taper": 1500,
      "Group Call": 1000,
      "Usual null": 6000,
    };
    for (const [path, wanted] of Object.entries(expected)) expectNear(count(path), wanted, 3.5 * wanted ** 0.5, path);
  });

  test("is filled by a pilot as often as the formula says", async () => {
    const { study, power, solved } = calculate({ design: "smart", aim: "pilot", tree });
    expect(solved.value % 3).toBe(0);
    expectNear((await run(study, 6000)).primary.power, power, 0.017);
  });
});

test.each([
  { design: "smart", tree, effectSize: 0.4, regimeContrast: [1, 1, 0, 0, 0, 0, 0, 0, -2], n: 200, attrition: 0.1 },
  { design: "smart", tree, ...binary, aim: "second-stage", n: 300 },
  { ...people, ...binary, times: [0, 1, 2], iac: 0.3, n: 150 },
  { ...people, ...sharp, n: 150, attrition: 0.1 },
  { ...people, effectSize: 0.4, times: [0, 1, 2], iac: 0.5, responseCorrelation: 1, responseBaseline: 1, n: 100 },
  { ...clusters, ...binary, clusters: 40, clusterSizeCv: 0.5, attrition: 0.2 },
  { ...clusters, effectSize: 0.4, baseline: "ancova", cac: 0.8, iac: 0.4, clusters: 40, clusterSizeCv: 0.5 },
  { ...clusters, effectSize: 0.4, secondUnit: "person", r2Cluster: 0.3, clusters: 20, attrition: 0.2 },
  { ...clusters, ...binary, secondUnit: "person", aim: "second-stage", clusters: 20 },
])("the fast path gives the fit to the rows: %j", async (study) => {
  const analyses = await run({ ...study, analyses: analysesToCompare(study) }, 1);
  for (const { analysis, details, modelSe } of Object.values(analyses)) {
    const { estimate, se } = analyze(analysis, generate(study)).estimates.effect;
    expectNear(details.meanEstimate, estimate, 1e-7);
    expectNear(modelSe, se, 1e-7);
  }
});

describe("a large trial", () => {
  const secondArm = (study) => rowsOf(generate({ clusters: 6000, ...study })).filter(({ a1 }) => a1 === -1);
  const byCluster = (rows) => [...groupBy(rows, ({ cluster }) => cluster).values()];

  test.each(["cluster", "person"])("has its risk and ICC when each %s is randomised again", (secondUnit) => {
    const rows = secondArm({ ...clusters, ...binary, secondUnit });
    expectNear(mean(outcomes(rows)), 0.3, 0.014);
    expectNear(pairCorrelation(byCluster(rows).map(outcomes)), 0.1, 0.022);
    const isMixed = byCluster(rows).some((group) => new Set(group.map(({ response }) => response)).size > 1);
    expect(isMixed).toBe(secondUnit === "person");
  });

  test.each([{ effectSize: 0.3 }, binary])("has the correlations of clusters over visits: %j", (outcome) => {
    const rows = secondArm({ ...clusters, ...outcome, icc: 0.2, baseline: "ancova", cac: 0.5, iac: 0.4 });
    const [before, after] = [0, 1].map((visit) => rows.filter(({ time }) => time === visit));
    const neighbours = byCluster(after).flatMap((group) => [...group.slice(1), group[0]]);
    expectNear(pairCorrelation(byCluster(after).map(outcomes)), 0.2, 0.025);
    expectNear(correlation(outcomes(before), outcomes(after)), 0.2 * 0.5 + 0.8 * 0.4, 0.025);
    expectNear(correlation(outcomes(before), outcomes(neighbours)), 0.2 * 0.5, 0.028);
  });

  test("responds by its change from baseline, at the stated rate", () => {
    const judged = { times: [0, 1, 2], iac: 0.5, responseCorrelation: 1, responseBaseline: 1 };
    const rows = rowsOf(generate({ ...people, ...judged, effectSize: 0.3, n: 8000 })).filter(({ a1 }) => a1 === -1);
    const changes = [[], []];
    for (const [first, second] of groupBy(rows, ({ id }) => id).values())
      changes[first.response].push(second.y - first.y);
    expect(Math.min(...changes[1])).toBeGreaterThan(Math.max(...changes[0]));
    expectNear(changes[1].length / changes.flat().length, 0.4, 0.027);
  });
});

test.each([
  { ...clusters, effectSize: 0.6, secondUnit: "person", clusterSizeCv: 0.4 },
  { ...clusters, ...binary, secondUnit: "person", aim: "second-stage" },
  { ...people, effectSize: 0.05, margin: [-0.4, 0.4] },
  { ...people, aim: "omnibus", effectSize: 0.5, test: "t" },
])("simulated power and level are the formula's: %j", async (given) => {
  const { study, power } = calculate(given);
  const { primary } = await run(study, 2000);
  expectNear(primary.power, power, 0.035);
  expectNear(primary.typeIError, given.margin ? 0.025 : 0.05, 0.018);
});

describe("the table of aims", () => {
  test("gives each row the power and the detectable effect of a study of its own", () => {
    const study = { design: "smart", tree, effectSize: 0.4, n: 400 };
    const rows = Object.values(calculate({ ...study, secondaryAims: "all" }).details.aims);
    expect(rows).toHaveLength(1 + 3 + 4 + 36);
    for (const { aim, compare, power, detectable } of rows) {
      expectNear(calculate({ ...study, aim, compare }).power, power, 1e-9);
      expectNear(calculate({ ...study, aim, compare, effectSize: detectable }).power, 0.8, 1e-6);
    }
  });

  test("is analysed on the same trials where cells fix one truth", async () => {
    const cells = [1, -1].flatMap((a1) => [
      { a1, response: 1, mean: 0.3 * a1, variance: 1 },
      ...[1, -1].map((a2) => ({ a1, response: 0, a2, mean: 0.1 * a1 + 0.2 * a2, variance: 1 })),
    ]);
    const secondaryAims = { first: { aim: "first-stage" }, rescue: { aim: "second-stage" } };
    const { study, details } = calculate({ ...people, cells, secondaryAims, n: 240 });
    const analyses = await run(study, 2000);
    for (const label of Object.keys(secondaryAims)) expectNear(analyses[label].power, details.aims[label].power, 0.04);
  });
});

describe("a named analysis", () => {
  const repeated = { ...people, effectSize: 0.5, times: [0, 1, 2], iac: 0.5 };
  const recommended = { method: "smart-longitudinal-gee", variance: "md", test: "t" };
  const isOther = (study, primary) =>
    calculate({ ...study, analyses: { primary } }).warnings.some(({ code }) => code === "other-analysis");

  test.each([
    [repeated, recommended, false],
    [repeated, { ...recommended, model: "piecewise" }, true],
    [repeated, { ...recommended, estimand: "area" }, true],
    [repeated, { method: "smart-longitudinal-gee" }, true],
    [{ ...clusters, effectSize: 0.5 }, { method: "smart-gee" }, false],
    [{ ...clusters, effectSize: 0.5 }, { method: "smart-gee", variance: "robust" }, true],
    [{ ...clusters, effectSize: 0.5 }, { method: "smart-gee", aim: "first-stage" }, true],
  ])("is told apart from the formula's: %#", (study, primary, expected) => {
    expect(isOther(study, primary)).toBe(expected);
  });

  test("of the area is calibrated without the formula's size beside it", async () => {
    const study = { ...repeated, effectSize: 1, analyses: { primary: { ...recommended, estimand: "area" } } };
    const { details } = await calibrate(study, { replicates: 100, workers: 1 });
    expect(details.calibration.formulaSize).toBeUndefined();
  });
});

test("the F tails and the power of two one-sided t tests are R's", () => {
  expectNear(fCritical(0.05, 3, 20), 3.09839121214, 1e-7);
  expectNear(noncentralFTail(fCritical(0.05, 3, 20), 3, 20, 9), 0.61687133053, 1e-7);
  expectNear(noncentralFTail(fCritical(0.05, 5, Infinity), 5, Infinity, 12), 0.768598494613, 1e-7);
  expectNear(noncentralFTail(fCritical(0.01, 11, 7), 11, 7, 60), 0.545382611216, 1e-7);
  expectNear(equivalencePower(0.55 / 0.17, 0.45 / 0.17, { alpha: 0.05, sides: 1, df: 16 }), 0.739021601912, 1e-6);
  expectNear(equivalencePower(2, 1.6, { alpha: 0.05, sides: 1, df: 8 }), 0.134803106129, 1e-6);
});
