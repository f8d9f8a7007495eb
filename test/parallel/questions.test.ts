// Arms, outcomes, visits, margins and exact tests, against slow and obvious computations.
import { describe, expect, test } from "vitest";
import { fisherPower } from "../../calculators/two-arm/fisher.ts";
import { setsWithCorrelations, setsWithSharedControl } from "../../calculators/shared/additions/family/joint.ts";
import { analyze, calculate, generate, simulate } from "../../index.ts";
import { adjustedPs } from "../../src/estimators/multiplicity/rules.ts";
import { fisherP } from "../../src/models/glm/hypergeometric.ts";
import { choose } from "../../src/numerics/choose.ts";
import { noncentralTTail, normalCdf } from "../../src/numerics/distributions.ts";
import { estimatedSdRule } from "../../src/numerics/estimated-sd.ts";
import { trivariateNormalCdf } from "../../src/numerics/trivariate-normal.ts";
import { expectNear, refusalOf } from "../support/expect.ts";

const people = (study) => ({ design: "two-arm", ...study });
const clusters = (study) => ({ design: "cluster-parallel", clusterSize: 10, icc: 0.05, ...study });
const arms = (key, ...values) => ({ arms: values.map((value) => ({ [key]: value })) });
const mean = (values) => values.reduce((a, b) => a + b) / values.length;
const rowsOf = ({ columns }) =>
  columns.id.map((_, row) => Object.fromEntries(Object.entries(columns).map(([name, cells]) => [name, cells[row]])));
function correlation(x, y) {
  const covariance = (a, b) => mean(a.map((value, at) => value * b[at])) - mean(a) * mean(b);
  return covariance(x, y) / Math.sqrt(covariance(x, x) * covariance(y, y));
}

describe("joint chances", () => {
  test.each([
    [0.3, -0.2, 0.5],
    [0.95, 0.9, 0.97],
    [-0.45, -0.45, -0.45],
  ])("the trivariate orthant at %d, %d and %d is Sheppard's", (...r) => {
    expectNear(
      trivariateNormalCdf([0, 0, 0], r),
      1 / 8 + r.reduce((total, each) => total + Math.asin(each), 0) / (4 * Math.PI),
      1e-7,
    );
  });

  test.each([2, 7, 60, 5000])("the mean over an SD on %d degrees of freedom gives the noncentral t", (df) => {
    const { nodes, weights } = estimatedSdRule(df);
    expectNear(
      nodes.reduce((total, s, at) => total + weights[at] * normalCdf(2.5 - 2.2 * s), 0),
      noncentralTTail(2.2, df, 2.5),
      1e-6,
    );
  });

  test.each(["holm", "bonferroni", "fixed-order"])(
    "under %s, the one-factor integral and the cells agree on every set",
    (rule) => {
      const [gs, critical] = [[0.5, 0.7, 0.8], rule === "holm" ? [2.4, 2.2, 2] : [2.2]];
      const tests = [0, 1.5, -2.5].map((shift) => ({
        shift: 0,
        upper: critical.map((c) => c - shift),
        lower: critical.map((c) => -c - shift),
      }));
      const byCells = setsWithCorrelations(
        tests,
        gs.map((g) => gs.map((h) => g * h)),
        rule,
      );
      setsWithSharedControl(tests, gs, rule, Infinity).forEach((chance, set) => expectNear(chance, byCells[set], 1e-6));
      expectNear(
        byCells.reduce((a, b) => a + b),
        1,
        1e-7,
      );
    },
  );

  test("Holm's adjustment is that of R's p.adjust, ties included", () => {
    adjustedPs("holm", [0.04, 0.01, 0.03, 0.01]).forEach((p, at) => expectNear(p, [0.06, 0.04, 0.06, 0.04][at], 1e-12));
  });
});

test.each([undefined, 1, -1])("Fisher's power on the side %s is the sum over every table", (side) => {
  const binomial = (x, n, p) => choose(n, x) * p ** x * (1 - p) ** (n - x);
  for (const [sizes, risks] of [
    [
      [14, 14],
      [0.2, 0.6],
    ],
    [
      [9, 23],
      [0.7, 0.3],
    ],
    [
      [20, 11],
      [0.03, 0.4],
    ],
  ]) {
    let power = 0;
    for (let a = 0; a <= sizes[0]; a++)
      for (let b = 0; b <= sizes[1]; b++)
        if (fisherP(sizes, [a, b], side) <= 0.05)
          power += binomial(a, sizes[0], risks[0]) * binomial(b, sizes[1], risks[1]);
    expectNear(fisherPower(sizes, risks, 0.05, side), power, 1e-8);
  }
});

describe("the same trial, said in two ways", () => {
  test("one visit after baseline is a baseline, for people and for clusters", () => {
    const shared = { effectSize: 0.5, n: 60, attrition: 0.2 };
    expectNear(
      calculate(people({ ...shared, times: [0, 6], iac: 0.6 })).power,
      calculate(people({ ...shared, baseline: "ancova", baselineCorrelation: 0.6 })).power,
      1e-10,
    );
    const cohort = { effectSize: 0.4, clusters: 16, cac: 0.8, iac: 0.5 };
    expectNear(
      calculate(clusters({ ...cohort, times: [0, 6] })).power,
      calculate(clusters({ ...cohort, baseline: "ancova", sampling: "closed-cohort" })).power,
      1e-10,
    );
  });

  test.each([
    [{ outcome: "binary", controlRisk: 0.3 }, "treatedRisk", 0.5],
    [{ outcome: "count", controlRate: 1, dispersion: 0.5 }, "rateRatio", 0.6],
    [{ outcome: "survival", controlMedian: 12, followUp: 12 }, "hazardRatio", 0.6],
    [{ treatedSd: 2, margin: -0.3 }, "effectSize", 0.4],
  ])("an unadjusted arm of %j has its two-arm power", (shared, key, value) => {
    const three = calculate(
      people({ ...shared, ...arms(key, value, value), allocationRatio: [3, 1, 2], n: 240, multiplicity: "none" }),
    );
    expectNear(
      three.details.comparisons.arm1.power,
      calculate(people({ ...shared, [key]: value, n: 160, allocation: 0.25 })).power,
      1e-6,
    );
  });

  test("a far upper margin leaves non-inferiority", () => {
    const study = people({ effectSize: 0, n: 40 });
    expectNear(calculate({ ...study, margin: [-0.8, 50] }).power, calculate({ ...study, margin: -0.8 }).power, 1e-7);
  });

  test("the win ratio that is detectable against a margin has the power", () => {
    const study = { design: "win-statistics", tieProbability: 0.2, margin: 0.8, n: 400 };
    const { value } = calculate({ ...study, solveFor: "winRatio" }).solved;
    expectNear(Math.log(value / 0.8), 2.801585 * Math.sqrt((4 * 1.2) / (3 * 0.8 * 0.25 * 400)), 1e-5);
  });
});

describe("generated trials", () => {
  test("each arm has its size and its effect, in the plan's standard deviations", () => {
    const study = people({
      ...arms("effectSize", 0.5, -1),
      sd: 2,
      allocationRatio: [2, 1, 1],
      n: 20_000,
      truth: { sd: 3 },
    });
    const rows = rowsOf(generate(study, { seed: 1 }));
    [0, 1, -2].forEach((effect, arm) => {
      const own = rows.filter(({ treatment }) => treatment === arm);
      expect(own.length).toBe(arm === 0 ? 10_000 : 5000);
      expectNear(mean(own.map(({ y }) => y)), effect, 0.15);
    });
  });

  test("outcomes have the observed correlation that the formula states, good going with good", () => {
    const outcomes = [{ effectSize: 0.3 }, { outcome: "binary", controlRisk: 0.4, treatedRisk: 0.2 }];
    const study = people({ outcomes, endpointCorrelation: 0.6, n: 20_000 });
    const treated = rowsOf(generate(study, { seed: 1 })).filter(({ treatment }) => treatment === 1);
    const [y1, y2] = ["y1", "y2"].map((name) => treated.map((row) => row[name]));
    expectNear(mean(y2), 0.2, 0.014);
    expectNear(-correlation(y1, y2), calculate(study).details.correlations[0].treated, 0.03);
  });

  test.each([undefined, { lossOddsRatio: 3 }])("visits keep their retention under the truth %j", (truth) => {
    const retention = [1, 0.9, 0.6];
    const rows = rowsOf(
      generate(people({ times: [0, 1, 3], effectSize: 0.3, iac: 0, retention, n: 10_000, truth }), { seed: 1 }),
    );
    [0, 1, 3].forEach((at, j) =>
      expectNear(rows.filter(({ time }) => time === at).length / 10_000, retention[j], 0.017),
    );
    const last = mean(rows.filter(({ time, treatment }) => time === 3 && treatment === 1).map(({ y }) => y));
    if (truth) expect(last).toBeLessThan(0.1);
    else expectNear(last, 0.3, 0.06);
  });

  test.each([
    people({ factorial: true, ...arms("effectSize", 0.7, 0.8, 1.4) }),
    clusters({ effectSize: 0.05, margin: [-0.6, 0.6] }),
    clusters({ times: [0, 1, 2], effectSize: 0.7, iac: 0.6, cac: 0.8 }),
  ])("simulation confirms %j", async (study) => {
    const result = calculate(study);
    const { analyses, warnings } = await simulate(result.study, { replicates: 600, workers: 1 });
    expectNear(analyses.primary.power, result.power, 0.055);
    expect(warnings).toEqual([]);
  });

  test("a file's arms may have names, and each is compared with the control", () => {
    const table = generate(clusters({ ...arms("effectSize", 0.5, 0.8), clusters: 12 }), { seed: 2 });
    const named = {
      ...table.columns,
      treatment: table.columns.treatment.map((code) => ["usual", "low", "high"][code]),
    };
    const analysis = { method: "linear-mixed", multiplicity: "dunnett" };
    const { estimates } = analyze({ ...analysis, control: "usual" }, named);
    expect(Object.keys(estimates)).toEqual(["effect(high)", "effect(low)"]);
    expect(estimates["effect(low)"].df).toBe(9);
    expectNear(estimates["effect(low)"].adjustedP, analyze(analysis, table).estimates["effect(1)"].adjustedP, 1e-6);
    expect(refusalOf(() => analyze({ ...analysis, treated: 1 }, table)).problems[0].key).toBe("treated");
  });
});

const two = arms("effectSize", 0.4, 0.5);
const pair = { outcomes: [{ effectSize: 0.4 }, { effectSize: 0.5 }], endpointCorrelation: 0.3 };
const visits = { times: [0, 1, 2], effectSize: 0.4, iac: 0.5 };

test.each([
  ["effectSize", { ...two, effectSize: 0.3 }],
  ["arms", { ...two, allocation: 0.6 }],
  ["arms", arms("effectSize", 0, 0)],
  ["arms", { ...arms("effectSize", 0, 0.4), success: "all" }],
  ["arms", { ...arms("effectSize", -0.4, 0.4), sides: 1 }],
  ["arms[1].hazardRatio", { arms: [{ effectSize: 0.4 }, { hazardRatio: 0.7 }] }],
  ["arms[1].riskRatio", { outcome: "binary", controlRisk: 0.5, ...arms("riskRatio", 0.5, 3) }],
  ["arms[0].riskRatio", { outcome: "binary", controlRisk: 0.5, margin: 0.1, ...arms("riskRatio", 0.5, 0.6) }],
  [
    "arms[1].name",
    {
      arms: [
        { name: "a", effectSize: 0.4 },
        { name: "A", effectSize: 0.4 },
      ],
    },
  ],
  ["n", { ...two, n: 5 }],
  ["blockSize", { ...two, blockSize: 4 }],
  ["factorial", { ...two, factorial: true }],
  ["endpointCorrelation", { ...pair, endpointCorrelation: undefined }],
  ["endpointCorrelation", { outcomes: [...pair.outcomes, { effectSize: 0.3 }], endpointCorrelation: -0.6 }],
  ["outcomes[1].effectSize", { ...pair, outcomes: [{ effectSize: 0.4 }, {}] }],
  ["outcomes", { ...pair, r2Individual: 0.3 }],
  ["times", { ...visits, times: [0, 2, 1] }],
  ["retention", { ...visits, retention: [1, 0.9, 0.8], attrition: 0.2 }],
  ["iac", { ...visits, iac: undefined }],
  ["interceptVariance", { times: [0, 1, 2], contrast: "slope", difference: 1 }],
  ["n", { ...visits, n: 5 }],
  ["margin", { effectSize: 0, margin: [0.5, -0.5] }],
  ["formula", { outcome: "binary", controlRisk: 0.5, treatedRisk: 0.501, formula: "fisher" }],
])("a refusal names %s", (key, study) => {
  expect(refusalOf(() => calculate(people(study))).problems[0].key).toBe(key);
});
