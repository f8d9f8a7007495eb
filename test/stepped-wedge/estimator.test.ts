import { add, diag, inv, multiply, subtract, transpose } from "mathjs";
import { expect, test } from "vitest";
import { analyze, generate, simulate } from "../../index.ts";
import { allocateEquations, Sandwich } from "../../src/models/gee/sandwich.ts";
import { Stream } from "../../src/random/stream.ts";
import { expectNear, refusalOf } from "../support/expect.ts";
import { referenceTable } from "../support/reference.ts";
import { groupBy, mean, rowsOf } from "../support/statistics.ts";

const cohort = rowsOf(await referenceTable("stepped-wedge-cohort.csv"));
const methods = ["mixed", "ancova", "permutation"].map((name) => `stepped-wedge-${name}`);

// lme4's lmer by REML, with x2 as a covariate, on the cohort without every 7th row and cluster 2's period 3.
test.each([
  [{ id: "id" }, 0.410325, 0.230516, 1320.3412],
  [{ id: "id", correlation: "exchangeable", timeModel: "linear" }, 0.386444, 0.147419, 1346.98681],
  [{ timeModel: "none" }, 0.691775, 0.160818, 1360.54432],
])("the mixed model matches lme4 with missed visits: %j", (options, estimate, se, criterion) => {
  const rows = cohort.filter(({ cluster, period }, row) => (row + 1) % 7 !== 0 && !(cluster === 2 && period === 3));
  const { estimates, details } = analyze({ method: "stepped-wedge-mixed", covariates: ["x2"], ...options }, rows);
  expectNear(estimates.effect.estimate, estimate, 1e-4);
  expectNear(estimates.effect.se, se, 1e-4);
  expectNear(details.remlCriterion, criterion, 1e-4);
});

test.each(methods)("%s does not depend on the order of rows, labels or the outcome's origin", (method) => {
  const options = method.endsWith("mixed")
    ? { id: "id", correlation: "decay" }
    : method.endsWith("ancova")
      ? { covariates: ["x1", "x2"] }
      : { permutations: 5000 };
  const changed = new Stream(1).shuffle(
    cohort.map((row) => ({
      ...row,
      cluster: `ward ${row.cluster}`,
      id: row.id % 100,
      period: 3 * row.period,
      y: row.y + 1e6,
      treatment: row.treatment ? "new" : "usual",
    })),
  );
  const [first, second] = [
    analyze({ method, ...options }, cohort),
    analyze({ method, ...options, treated: "new" }, changed),
  ];
  for (const key of ["estimate", "lower", "p"])
    expectNear(second.estimates.effect[key], first.estimates.effect[key], 1e-5, key);
});

test.each([
  ["new people", {}, false],
  [
    "a cohort, with bounded correlations",
    { sampling: "closed-cohort", clusters: 16, icc: 0.05, cac: 1, iac: 0.7 },
    true,
  ],
])("the GEE for counts solves the equations of the rows, and has their sandwich: %s", (_, change, nonNegativeIcc) => {
  const study = {
    design: "stepped-wedge",
    sequences: 2,
    clusters: 8,
    clusterSize: 5,
    clusterSizeCv: 0.4,
    outcome: "count",
    controlRate: 3,
    treatedRate: 2,
    icc: 0.2,
    cac: 0.6,
    ...change,
  };
  const table = generate(study);
  const analysis = { method: "stepped-wedge-gee", family: "poisson", variance: "robust", nonNegativeIcc };
  const { estimates, details } = analyze(analysis, table);
  const { icc, cac, iac = 0 } = details;
  expect(iac > 0).toBe(nonNegativeIcc);
  let beta = [1, 1, 1, 0];
  let parts, bread;
  for (let round = 0; round < 12; round++) {
    parts = groupBy(rowsOf(table), (row) => row.cluster).map((rows) => {
      const x = rows.map((row) => [...[1, 2, 3].map((period) => Number(row.period === period)), row.treatment]);
      const mu = multiply(x, beta).map(Math.exp);
      const correlation = (j, k) =>
        j === k
          ? 1
          : rows[j].period === rows[k].period
            ? icc
            : icc * cac + (rows[j].id === rows[k].id) * (1 - icc) * iac;
      const d = multiply(diag(mu), x);
      const left = multiply(
        transpose(d),
        inv(mu.map((a, j) => mu.map((b, k) => Math.sqrt(a * b) * correlation(j, k)))),
      );
      return {
        information: multiply(left, d),
        score: multiply(
          left,
          rows.map((row, j) => row.y - mu[j]),
        ),
      };
    });
    bread = inv(add(...parts.map(({ information }) => information)));
    beta = add(beta, multiply(bread, add(...parts.map(({ score }) => score))));
  }
  expectNear(estimates.effect.estimate, beta[3], 1e-6);
  expectNear(estimates.effect.se, Math.hypot(...parts.map(({ score }) => multiply(bread, score)[3])), 1e-6);
});

test("the GEE and the mixed model recover a large trial's correlations", () => {
  const study = {
    design: "stepped-wedge",
    sequences: 4,
    clusters: 2000,
    clusterSize: 10,
    icc: 0.1,
    cac: 0.7,
    correlation: "decay",
  };
  const counts = generate({ ...study, outcome: "count", controlRate: 2, treatedRate: 1.5, varianceRatio: 1.8 });
  const gee = analyze({ method: "stepped-wedge-gee", family: "poisson", correlation: "decay" }, counts).details;
  const mixed = analyze(
    { method: "stepped-wedge-mixed", correlation: "decay" },
    generate({ ...study, effectSize: 0.3 }),
  ).details;
  expectNear(gee.varianceRatio, 1.8, 0.05);
  for (const { icc, cac } of [gee, mixed]) {
    expectNear(icc, 0.1, 0.012);
    expectNear(cac, 0.7, 0.07);
  }
  const risks = { outcome: "binary", controlRisk: 0.4, treatedRisk: 0.5, sampling: "closed-cohort", iac: 0.4 };
  const followed = generate({ ...study, ...risks, cac: 1, clusterSize: 5 });
  expectNear(analyze({ method: "stepped-wedge-gee", nonNegativeIcc: true }, followed).details.iac, 0.4, 0.04);
});

test("Kauermann and Carroll's and Morel's variances equal their definitions", () => {
  const stream = new Stream(2);
  const equations = Object.assign(allocateEquations(9, 2), { count: 9 });
  const units = Array.from({ length: 9 }, (_, unit) => {
    const x = [0, 1, 2].map(() => [1, stream.normal()]);
    const own = { information: multiply(transpose(x), x), score: [3 * stream.normal(), 3 * stream.normal()] };
    equations.information.set(own.information.flat(), 4 * unit);
    equations.scores.set(own.score, 2 * unit);
    return own;
  });
  const bread = inv(add(...units.map(({ information }) => information)));
  // The root of a 2 × 2 matrix with positive eigenvalues.
  const root = ([[a, b], [c, d]]) => {
    const s = Math.sqrt(a * d - b * c);
    return multiply(
      [
        [a + s, b],
        [c, d + s],
      ],
      1 / Math.sqrt(a + d + 2 * s),
    );
  };
  const corrected = units.map(
    ({ information, score }) =>
      multiply(bread, inv(root(subtract(diag([1, 1]), multiply(information, bread)))), score)[1],
  );
  const sandwich = new Sandwich(equations);
  sandwich.update("kc");
  expectNear(sandwich.variance([0, 1]), Math.hypot(...corrected) ** 2, 1e-12);

  const scores = units.map(({ score }) => score);
  const plain = multiply(bread, transpose(scores), scores, bread);
  const ratio = multiply(inv(multiply(bread, 1.5)), plain);
  const expected = (26 / 25) * (9 / 8) * plain[1][1] + (2 / 7) * Math.max(1, mean(diag(ratio))) * 1.5 * bread[1][1];
  expectNear(sandwich.mbnVariance([0, 1], 27, 1.5), expected, 1e-12);
});

test("the permutation test holds its level with six clusters", async () => {
  const study = {
    design: "stepped-wedge",
    sequences: 3,
    clusters: 6,
    clusterSize: 10,
    effectSize: 1,
    icc: 0.2,
    periodTrend: 2,
  };
  const analyses = { exact: { method: "stepped-wedge-permutation" } };
  const { typeIError, coverage } = (await simulate({ ...study, analyses }, { replicates: 3000, workers: 1 })).analyses
    .exact;
  // 4 of the 90 allocations reject.
  expectNear(typeIError, 4 / 90, 0.012);
  expectNear(coverage, 86 / 90, 0.012);
});

test("data that cannot be analysed say why", () => {
  const messageOf = (options, change) =>
    refusalOf(() => analyze({ method: methods[0], ...options }, cohort.map(change))).message;
  expect(messageOf({}, (row, index) => (index === 1 ? { ...row, treatment: 1 } : row))).toMatch(
    /Row 2, column "treatment".*row 1/,
  );
  expect(messageOf({}, (row) => ({ ...row, treatment: Number(row.period > 2) }))).toContain("cannot be told from time");
  expect(messageOf({}, (row) => ({ ...row, y: 1 }))).toContain("does not vary");
  expect(messageOf({ correlation: "decay" }, (row) => ({ ...row, period: row.period ** 1.5 }))).toContain(
    "equal steps",
  );
  expect(
    messageOf({ method: "stepped-wedge-gee" }, (row) => ({ ...row, y: Number(row.period > 1 && row.y > 0) })),
  ).toContain("infinite");
});

test("the recommended GEE fits the trials of few unequal clusters whose free correlations are impossible", async () => {
  const layout = { design: "stepped-wedge", layout: "staircase", sequences: 4, clusters: 12, clusterSizeCv: 0.5 };
  const study = {
    ...layout,
    clusterSize: 10,
    outcome: "count",
    controlRate: 2,
    treatedRate: 1.3,
    icc: 0.006,
    cac: 0.5,
  };
  const failed = async (analyses) =>
    (await simulate({ ...study, analyses }, { replicates: 100, workers: 1 })).analyses.primary.failed;
  expect(await failed({ primary: { method: "stepped-wedge-gee" } })).toBeGreaterThan(20);
  expect(await failed(undefined)).toBeLessThan(3);
});
