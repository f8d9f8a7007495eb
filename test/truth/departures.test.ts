// Each departure in one large generated trial, and the estimand against the fit to such a trial.
import { expect, test } from "vitest";
import { analyze, calculate, generate, simulate } from "../../index.ts";
import { expectNear, refusalOf } from "../support/expect.ts";
import { mean, variance } from "../support/statistics.ts";

const where = ({ columns }, name, keep) => columns[name].filter((_, row) => keep((key) => columns[key][row]));
const armOf = (table, arm, name = "y") => where(table, name, (at) => (at("treatment") ?? 0) === arm);
const skewnessOf = (values) => {
  const centre = mean(values);
  return mean(values.map((value) => (value - centre) ** 3)) / variance(values) ** 1.5;
};

const twoArm = { design: "two-arm", n: 40_000, effectSize: 0.5 };
const clusters = { design: "cluster-parallel", clusters: 4000, clusterSize: 10 };
const wedge = { design: "stepped-wedge", sequences: 3, clusters: 1500, clusterSize: 6, icc: 0.05 };
const smart = { design: "smart", n: 40_000, responseRate: 0.4 };
const risks = { outcome: "binary", controlRisk: 0.2, treatedRisk: 0.5 };
const switching = { nonAdherence: 0.3, contamination: 0.15 };

test.each([
  [twoArm, (at) => at("treatment") === 0, 1],
  [{ ...clusters, effectSize: 0.5, icc: 0.1 }, (at) => at("treatment") === 0, 0.9 ** 1.5],
  [{ ...wedge, effectSize: 0.5 }, (at) => at("treatment") === 0, 0.95 ** 1.5],
  [{ ...smart, effectSize: 0.5 }, (at) => at("a1") === -1, 1],
  [
    { ...smart, ...clusters, design: "cluster-smart", n: undefined, icc: 0.1, effectSize: 0.5 },
    (at) => at("a1") === -1,
    0.9 ** 1.5,
  ],
])("in $design the error takes its skewness, and keeps its mean and variance", (study, isControl, ownShare) => {
  const values = where(generate({ ...study, truth: { skewness: -1.5 } }), "y", isControl);
  expectNear(mean(values), 0, 0.04);
  expectNear(variance(values), 1, 0.07);
  expectNear(skewnessOf(values), -1.5 * ownShare, 0.2);
});

test.each([
  ["risks", { ...twoArm, effectSize: undefined, ...risks }],
  ["clustered risks", { ...clusters, ...risks, icc: 0.2 }],
  ["clustered rates", { ...clusters, outcome: "count", controlRate: 1, treatedRate: 2, rateCv: 0.4 }],
  [
    "clustered times",
    { ...clusters, outcome: "survival", controlRate: 1, hazardRatio: 0.3, followUp: 2, kendallTau: 0.1 },
  ],
  [
    "delayed times",
    {
      design: "two-arm",
      n: 40_000,
      outcome: "survival",
      controlRate: 1,
      hazardRatio: 0.3,
      accrualTime: 1,
      followUp: 1,
      dropoutRate: 0.3,
      truth: { effectDelay: 0.3 },
    },
  ],
  ["a wedge of means", { ...wedge, effectSize: 1, effectSd: 0.3 }],
  ["a wedge of risks", { ...wedge, ...risks, periodTrend: 0.3 }],
  ["a wedge of rates", { ...wedge, outcome: "count", controlRate: 1, treatedRate: 2 }],
  [
    "categories",
    { design: "win-statistics", n: 40_000, controlProbabilities: [0.1, 0.2, 0.7], oddsRatio: 8, measure: "win-ratio" },
  ],
  [
    "a hierarchy",
    {
      design: "win-statistics",
      n: 6000,
      endpoints: [{ name: "death", type: "survival", controlRate: 1, hazardRatio: 0.2, terminal: true }],
    },
  ],
])("with %s, the effect of assignment is what a large trial estimates", async (_, study) => {
  const run = await simulate({ ...study, truth: { ...switching, ...study.truth } }, { replicates: 1, workers: 1 });
  const { bias, modelSe, truth, details } = run.analyses.primary;
  expectNear(bias, 0, 4 * modelSe);
  expect(Math.abs(details.effectIfAdherent - truth)).toBeGreaterThan(8 * modelSe);
});

test("those who switch share their cluster's risk at the same quantile", () => {
  // With almost all the variance between clusters, a cluster above both medians is all events, whoever switches.
  const study = { ...clusters, clusters: 400, outcome: "binary", controlRisk: 0.499, treatedRisk: 0.501, icc: 0.9 };
  const { y } = generate({ ...study, truth: switching }).columns;
  const shares = Array.from({ length: 400 }, (_, at) => mean(y.slice(10 * at, 10 * at + 10)));
  expectNear(variance(shares), 0.25 * (0.9 + 0.1 / 10), 0.015);
});

test("loss by outcome takes the stated share from each arm, at the stated odds ratio among the treated alone", () => {
  const table = generate({ ...twoArm, effectSize: undefined, ...risks, attrition: 0.3, truth: { lossOddsRatio: 4 } });
  const [control, treated] = [0, 1].map((arm) => armOf(table, arm));
  for (const kept of [control, treated]) expectNear(kept.length / 20_000, 0.7, 0.013);
  expectNear(mean(control), 0.2, 0.014);
  const oddsOfLoss = (value) => 10_000 / treated.filter((y) => y === value).length - 1;
  expectNear(Math.log(oddsOfLoss(1) / oddsOfLoss(0)), Math.log(4), 0.3);
});

test.each([
  [{ ...wedge, effectSize: 0.5 }, (at) => at("treatment") === 1, 18_000, 0.5],
  [
    { ...smart, effectSize: 0.5, times: [0, 1, 2], iac: 0.5, randomisation: "blocked" },
    (at) => at("a1") === 1 && at("time") === 2,
    20_000,
    0.5,
  ],
])("in $design the treated are lost by their own outcome", (study, isTreated, enrolled, level) => {
  const kept = where(generate({ ...study, attrition: 0.2, truth: { lossOddsRatio: 2 } }), "y", isTreated);
  expectNear(kept.length / enrolled, 0.8, 0.012);
  // The bias of the reference case with the same loss, in standard deviations.
  expectNear(mean(kept) - level, -0.129, 0.035);
});

test("each stage has its own stream, so losses leave the others' arms and outcomes as they were", () => {
  const study = { design: "two-arm", n: 200, effectSize: 0.5, blockSize: 4 };
  const [whole, thinned] = [0, 0.3].map((attrition) => generate({ ...study, attrition }).columns);
  expect(thinned.id.length).toBeLessThan(170);
  for (const name of ["treatment", "y"]) expect(thinned[name]).toEqual(thinned.id.map((id) => whole[name][id - 1]));
});

test("a covariate that the plan uses is generated though it explains nothing", () => {
  const studies = [
    [{ ...smart, n: 100, effectSize: 0.5, r2Individual: 0.4 }, { r2Individual: 0 }, "smart-gee", "x"],
    [{ ...wedge, clusters: 9, effectSize: 0.5, r2Individual: 0.4 }, { r2Individual: 0 }, "stepped-wedge-mixed", "x2"],
  ];
  for (const [study, truth, method, name] of studies) {
    const table = generate({ ...study, truth });
    expect(variance(table.columns[name])).toBeGreaterThan(0.5);
    expect(analyze({ method, covariates: [name] }, table).estimates.effect.se).toBeGreaterThan(0);
  }
});

test("a one-sided test keeps its planned side, and a specialised design takes its own keys", async () => {
  const run = async (study) => (await simulate(study, { replicates: 300, workers: 1 })).analyses.primary;
  const reversed = await run({ design: "two-arm", effectSize: 0.5, sides: 1, truth: { effectSize: -0.5 } });
  expect([reversed.power, reversed.truth, reversed.details.rejectionSide]).toEqual([0, -0.5, "upper"]);
  const compliers = { design: "noncompliance-survival", n: 300, controlSurvival: 0.6, hazardRatio: 0.6 };
  expect((await run({ ...compliers, truth: { hazardRatio: 0.8 } })).truth).toBe(
    (await run({ ...compliers, hazardRatio: 0.8 })).truth,
  );
});

test.each([
  [{ ...twoArm, truth: { nonAdherence: 0.6, contamination: 0.4 } }, "truth.contamination"],
  [{ ...twoArm, truth: { effectDelay: 1 } }, "truth.effectDelay"],
  [{ ...twoArm, truth: { sd: -1 } }, "truth.sd"],
  [{ ...twoArm, truth: { controlRisk: 0.2 } }, "truth.controlRisk"],
  [{ ...twoArm, truth: { recruitedShare: 3 } }, "truth.recruitedShare"],
  [{ ...twoArm, n: 10, truth: { recruitedShare: 0.1 } }, "truth.recruitedShare"],
  [{ ...twoArm, truth: { skewnes: 1 } }, "truth.skewnes"],
  [{ ...smart, effectSize: 0.5, truth: { nonAdherence: 0.1 } }, "truth.nonAdherence"],
  [{ design: "win-statistics", winRatio: 1.5, truth: { skewness: 1 } }, "truth.skewness"],
  [{ design: "win-statistics", winRatio: 1.5, truth: { endpoints: [{}] } }, "truth.endpoints"],
])("a bad truth is refused by its path: %#", (study, key) => {
  const { problems, message } = refusalOf(() => calculate(study));
  expect([problems[0].key, message.includes(key)]).toEqual([key, true]);
});
