import { describe, expect, test } from "vitest";
import { analyze, calculate, generate, simulate } from "../../index.ts";
import { Runner } from "../../simulations/engine/runner.ts";
import { jobFor } from "../../simulations/engine/tasks.ts";
import { expectNear, refusalOf } from "../support/expect.ts";
import { mean } from "../support/statistics.ts";

const base = {
  design: "stepped-wedge",
  layout: [
    [0, 0, 1],
    [0, 1, 1],
  ],
  clusters: 12_000,
  clusterSize: 8,
  icc: 0.1,
  cac: 0.6,
};
const binary = { outcome: "binary", controlRisk: 0.3, treatedRisk: 0.2 };
const count = { outcome: "count", controlRate: 2, treatedRate: 1.5 };
const cohort = { sampling: "closed-cohort", iac: 0.4 };

/** Moments of the outcomes, standardised by the means and variances that the study states. */
function momentsOf(study, meanAt, varianceAt) {
  const { cluster, period, id, treatment, y } = new Runner(jobFor({ study }, 1)).table(0).columns;
  const sums = {};
  const add = (name, value) => ((sums[name] ??= [0, 0]), (sums[name][0] += value), sums[name][1]++);
  const z = y.map((value, row) => {
    const expected = meanAt(treatment[row], period[row]);
    return (value - expected) / Math.sqrt(varianceAt(expected));
  });
  const names = [["within"], ["lag1", "own1"], ["lag2", "own2"]];
  for (let row = 0; row < z.length; row++) {
    add(treatment[row] ? "treated" : "control", z[row]);
    add("variance", z[row] ** 2);
    for (let other = row + 1; cluster[other] === cluster[row]; other++) {
      add(names[period[other] - period[row]][Number(id[other] === id[row])], z[row] * z[other]);
    }
  }
  return {
    ...Object.fromEntries(Object.entries(sums).map(([name, [total, n]]) => [name, total / n])),
    sums,
    rows: z.length,
  };
}

const expit = (x) => 1 / (1 + Math.exp(-x));
const normal = [(arm) => 0.5 * arm, () => 1];
const risks = [(arm) => (arm ? 0.2 : 0.3), (p) => p * (1 - p)];
const rates = (ratio) => [(arm) => (arm ? 1.5 : 2), (rate) => ratio * rate];

describe("a large trial gives back its inputs", () => {
  test.each([
    ["continuous, decay", { effectSize: 0.5, correlation: "decay" }, normal],
    ["continuous cohort with covariates", { effectSize: 0.5, ...cohort, r2Cluster: 0.4, r2Individual: 0.3 }, normal],
    [
      "binary with a trend",
      { ...binary, periodTrend: 0.6 },
      [(arm, j) => expit(Math.log(arm ? 1 / 4 : 3 / 7) + 0.3 * (j - 1)), risks[1]],
    ],
    ["binary cohort, decay", { ...binary, ...cohort, correlation: "decay" }, risks],
    ["binary open cohort", { ...binary, ...cohort, sampling: "open-cohort", churn: 0.5 }, risks],
    ["counts, overdispersed", { ...count, varianceRatio: 2 }, rates(2)],
    ["count cohort", { ...count, ...cohort }, rates(1 / (0.9 * 0.6))],
  ])("%s", (_, inputs, [meanAt, varianceAt]) => {
    const found = momentsOf({ ...base, ...inputs }, meanAt, varianceAt);
    const lag2 = inputs.correlation === "decay" ? 0.036 : 0.06;
    const own = inputs.iac ? { own1: 0.06 + 0.36, own2: lag2 + 0.36 } : {};
    // About four standard errors of each.
    for (const name of ["control", "treated"]) expectNear(found[name], 0, 0.016, name);
    for (const [name, value] of Object.entries({ within: 0.1, lag1: 0.06, lag2 }))
      expectNear(found[name], value, 0.009, name);
    for (const [name, value] of Object.entries({ variance: 1, ...own })) expectNear(found[name], value, 0.022, name);
  });

  test.each([
    ["core", [0.75, 0.75]],
    ["geometric", [0.75, 0.5625]],
  ])("the overlap and attrition of a %s open cohort", (churnModel, [near, far]) => {
    const study = {
      ...base,
      clusters: 3000,
      effectSize: 0.5,
      ...cohort,
      sampling: "open-cohort",
      churn: 0.25,
      churnModel,
    };
    const { sums, rows } = momentsOf({ ...study, attrition: 0.2 }, ...normal);
    expectNear(rows / 72_000, 0.8, 0.006);
    expectNear(sums.own1[1] / 48_000, near * 0.64, 0.012);
    expectNear(sums.own2[1] / 24_000, far * 0.64, 0.014);
    expectNear(new Set(generate(study).columns.id).size / calculate(study).participants, 1, 0.01);
  });
});

const small = {
  design: "stepped-wedge",
  sequences: 3,
  clusters: 12,
  clusterSize: 9,
  clusterSizeCv: 0.4,
  attrition: 0.1,
  icc: 0.1,
  cac: 0.7,
};

test.each([
  [{ effectSize: 0.4, r2Cluster: 0.3 }, { method: "stepped-wedge-mixed" }],
  [
    { effectSize: 0.4, r2Cluster: 0.3, r2Individual: 0.2, ...cohort },
    { method: "stepped-wedge-mixed", covariates: ["x2"], variance: "md" },
  ],
  [
    { effectSize: 0.4, r2Cluster: 0.3, r2Individual: 0.2 },
    { method: "stepped-wedge-ancova", covariates: ["x2", "x1"] },
  ],
  [binary, { method: "stepped-wedge-gee" }],
  [binary, { method: "stepped-wedge-mixed" }],
  [{ ...count, transitionPeriods: 1, correlation: "decay" }, { method: "stepped-wedge-gee" }],
])("the fit to summaries is the fit to rows: %j %j", async (inputs, primary) => {
  const study = { ...small, ...inputs, analyses: { primary } };
  const { analysis, truth, bias, modelSe } = (await simulate(study, { replicates: 1, workers: 1 })).analyses.primary;
  const { estimate, se } = analyze(analysis, generate(study)).estimates.effect;
  expectNear(truth + bias, estimate, 1e-6);
  expectNear(modelSe, se, 1e-6);
});

test.each([
  [
    "attrition in a cohort",
    {
      effectSize: 0.3,
      sampling: "closed-cohort",
      iac: 0.7,
      attrition: 0.3,
      formula: "ancova",
      estimand: "cell",
      icc: 0.01,
    },
  ],
  ["an effect that varies by cluster, and builds", { effectSize: 0.3, effectSd: 0.3, effectCurve: [0.5, 1] }],
  ["a risk difference that varies by cluster", { ...binary, formula: "ancova", effectSd: 0.08 }],
  ["counts", { ...count, varianceRatio: 2, clusterSize: 8 }],
  [
    "geometric churn",
    {
      effectSize: 0.3,
      ...cohort,
      iac: 0.8,
      sampling: "open-cohort",
      churn: 0.3,
      churnModel: "geometric",
      formula: "ancova",
      clusterSize: 6,
    },
  ],
])("the formula gives the estimator's mean and spread under %s", async (_, inputs) => {
  const study = {
    design: "stepped-wedge",
    sequences: 3,
    clusters: 36,
    clusterSize: 15,
    icc: 0.05,
    cac: 0.8,
    ...inputs,
  };
  const { details } = calculate(study);
  const { empiricalSe, truth, bias, biasMcse } = (await simulate(study, { replicates: 800, workers: 1 })).analyses
    .primary;
  expectNear(empiricalSe / details.se, 1, 0.1);
  expectNear(truth + bias, details.expectedEstimate, 4 * biasMcse);
});

test.each(["chen-li-3", "chen-li-4"])("%s has the effect that its terms add up to", async (scenario) => {
  const study = { design: "stepped-wedge", scenario, clusters: 30, estimand: "cell" };
  const { truth } = (await simulate(study, { replicates: 60, workers: 1 })).analyses.primary;
  // Twice the mean rollout cell over the mean cluster's total, and half of x1's mean.
  expectNear(truth, (2 * (50 + 2.5 * mean([4, 9, 16, 25, 36]))) / 700 + 0.25, 0.03);
});

test("what cannot be simulated is refused by name", () => {
  const keyOf = (inputs) => refusalOf(() => generate({ ...small, ...inputs })).problems[0].key;
  expect(keyOf({ ...count, varianceRatio: 1 })).toBe("varianceRatio");
  expect(keyOf({ ...binary, effectModel: "exposure-time" })).toBe("effectModel");
  expect(keyOf({ effectSize: 1, clusterSize: 1e6 })).toBe("clusterSize");
  expect(keyOf({ effectSize: 1, analyses: { a: { method: "stepped-wedge-gee" } } })).toBe("analyses.a.method");
});

test("a cohort in which whole clusters are lost is analysed as its rows are", async () => {
  const study = { ...small, ...cohort, effectSize: 0.4, clusters: 60, clusterSize: 1, attrition: 0.6 };
  const { analysis, truth, bias } = (await simulate(study, { replicates: 1, workers: 1 })).analyses.primary;
  const { estimates, details } = analyze(analysis, generate(study));
  expect(details.clusters).toBeLessThan(60);
  expectNear(truth + bias, estimates.effect.estimate, 1e-6);
});
