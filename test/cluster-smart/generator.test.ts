import { expect, test } from "vitest";
import { analyze, calculate, generate, simulate } from "../../index.ts";
import { expectNear } from "../support/expect.ts";
import { correlation, groupBy, mean, pairCorrelation, rowsOf, variance } from "../support/statistics.ts";

const design = "cluster-smart";

// Tolerances are about four standard errors.
test("a large trial gives back its ICC, variance, effect and response rates", () => {
  const study = {
    design,
    clusters: 60_000,
    clusterSize: 6,
    icc: 0.2,
    difference: 3,
    sd: 10,
    responseRate: [0.3, 0.5],
    responseGap: 0.5,
    r2Cluster: 0.4,
  };
  const rows = rowsOf(generate(study));
  const [armA, armB] = [1, -1].map((a1) => rows.filter((row) => row.a1 === a1));
  const outcomes = (arm) => arm.map(({ y }) => y);
  expectNear(armA.length / rows.length, 0.5, 0.009);
  expectNear(mean(outcomes(armA)) - mean(outcomes(armB)), 3, 0.19);
  for (const [arm, rate] of [
    [armA, 0.3],
    [armB, 0.5],
  ]) {
    expectNear(mean(arm.map(({ response }) => response)), rate, 0.012);
    expectNear(variance(outcomes(arm)), 100, 1.5);
    expectNear(pairCorrelation(groupBy(arm, (row) => row.cluster).map(outcomes)), 0.2, 0.011);
    expectNear(
      correlation(
        arm.map(({ x }) => x),
        outcomes(arm),
      ) ** 2,
      0.2 * 0.4,
      0.007,
    );
    const [responders, others] = [1, 0].map((status) => mean(outcomes(arm.filter((row) => row.response === status))));
    expectNear(responders - others, 5, 0.27);
  }
  expect(rows.every(({ response, a2 }) => (a2 === null) === (response === 1))).toBe(true);
});

test("cluster sizes have their stated mean and variation, and losses their share", () => {
  const study = { design, clusters: 10_000, clusterSize: 20, icc: 0.05, effectSize: 0.3, responseRate: 0.4 };
  const sizesOf = (change) =>
    groupBy(generate({ ...study, ...change }).columns.cluster, (label) => label).map(({ length }) => length);
  const unequal = sizesOf({ clusterSizeCv: 0.5 });
  expectNear(mean(unequal), 20, 0.4);
  expectNear(Math.sqrt(variance(unequal)) / mean(unequal), 0.5, 0.018);
  expectNear(mean(sizesOf({ attrition: 0.25 })), 15, 0.08);
});

const questions = [
  { smartType: "prototypical" },
  { smartType: "adept", aim: "first-stage", allocation: 0.6 },
  { smartType: "prototypical", aim: "second-stage", secondAllocation: 0.4 },
  { smartType: "prototypical", compare: ["1,1", "1,-1"] },
  { smartType: "full" },
  { smartType: "full", compare: ["1,1,1", "1,-1,1"] },
  { smartType: "full", aim: "second-stage-responders" },
];

test.each(questions)("the formula's variance is the estimator's in a large trial: %j", (question) => {
  const study = {
    design,
    ...question,
    clusters: 20_000,
    clusterSize: 3,
    icc: 0.1,
    effectSize: 0.3,
    responseRate: [0.3, 0.45],
  };
  const { smartFactor, unitVariance, sharedStartFactor } = calculate(study).details;
  const { effect } = analyze({ method: "smart-gee", ...question }, generate(study)).estimates;
  expectNear(effect.estimate, 0.3, 4 * effect.se);
  expectNear(effect.se / Math.sqrt((smartFactor * unitVariance + sharedStartFactor * 0.09) / 20_000), 1, 0.04);
});

test.each([...questions, { weights: "estimated" }])(
  "the fit to summaries is the fit to their rows: %j",
  async ({ weights, ...question }) => {
    const study = {
      design,
      ...question,
      clusters: 80,
      clusterSize: 7,
      clusterSizeCv: 0.6,
      attrition: 0.2,
      icc: 0.1,
      r2Cluster: 0.3,
      effectSize: 0.3,
      responseRate: 0.4,
    };
    const { primary } = (
      await simulate({ ...study, analyses: { primary: { method: "smart-gee", weights } } }, { replicates: 1, seed: 7 })
    ).analyses;
    const { effect } = analyze(primary.analysis, generate(study, { seed: 7 })).estimates;
    expectNear(primary.details.meanEstimate, effect.estimate, 1e-9);
    expectNear(primary.modelSe, effect.se, 1e-9);
  },
);

test("a small trial sized by the published formula falls short, and one sized by default does not", async () => {
  const study = { design, effectSize: 0.55, clusterSize: 10, icc: 0.05, responseRate: 0.4 };
  const [published, usual] = await Promise.all(
    [{ ...study, test: "z" }, study].map((given) => simulate(given, { replicates: 4000, workers: 1 })),
  );
  expect(published.analyses.primary.power).toBeLessThan(0.75);
  expect(usual.analyses.primary.power).toBeGreaterThan(0.77);
  expect(usual.analyses.primary.typeIError).toBeLessThan(0.065);
});

test("a second-stage aim is sized for the clusters that its analysis keeps", async () => {
  const study = {
    design: "cluster-smart",
    smartType: "adept",
    aim: "second-stage",
    responseRate: 0.4,
    effectSize: 0.45,
    clusterSize: 24,
    icc: 0.09,
  };
  const result = calculate(study);
  expect(result.details.df).toBeCloseTo(0.3 * result.solved.value - 2, 10);
  const { power } = (await simulate(result.study, { replicates: 4000 })).analyses.primary;
  expect(power).toBeGreaterThan(result.power - 0.03);
});
