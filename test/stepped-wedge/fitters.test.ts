import { describe, expect, test } from "vitest";
import { analyze, generate, simulate } from "../../index.ts";
import { readGridOf } from "../../src/estimators/stepped-wedge/data.ts";
import { Regression } from "../../src/estimators/stepped-wedge/regression.ts";
import { cellProducts } from "../../src/models/gee/correlation.ts";
import { Gee } from "../../src/models/gee/gee.ts";
import { SparseGee } from "../../src/models/gee/sparse-gee.ts";
import { families } from "../../src/models/glm/families.ts";
import { links } from "../../src/models/glm/links.ts";
import { Glmm } from "../../src/models/mixed/glmm.ts";
import { LaplaceLikelihood } from "../../src/models/mixed/laplace.ts";
import { expectNear, refusalOf } from "../support/expect.ts";
import { groupBy, rowsOf } from "../support/statistics.ts";

const base = { design: "stepped-wedge", sequences: 3, clusters: 12, clusterSize: 15, icc: 0.08, cac: 0.7 };
const risks = { ...base, outcome: "binary", controlRisk: 0.35, treatedRisk: 0.25 };
const rates = { ...base, outcome: "count", controlRate: 2, treatedRate: 1.5 };
const means = { ...base, effectSize: 0.4 };
const batches = { batches: 2, batchOffset: 2 };
const columns = { outcome: "y", treatment: "treatment", cluster: "cluster", period: "period" };
const effectOf = (method, options, table) =>
  analyze({ method: `stepped-wedge-${method}`, ...options }, table).estimates.effect;

function cellsOf(study, seed, correlation) {
  const regression = new Regression({ timeModel: "categorical", correlation }, false);
  regression.fill(readGridOf(generate(study, { seed }), { ...columns, batch: study.batches && "batch" }).grid);
  return regression;
}

test.each([
  [{ ...risks, ...batches, transitionPeriods: 1 }, "decay"],
  [{ ...rates, ...batches, clusterSizeCv: 0.6, attrition: 0.2 }, "nested"],
  [{ ...risks, layout: "staircase", sampling: "closed-cohort", iac: 0.4 }, "nested"],
])("the sparse GEE is the dense one (%#)", (study, correlation) => {
  const { cells, contrast } = cellsOf(study, 2, correlation);
  const isCount = study.outcome === "count";
  const [dense, sparse] = [Gee, SparseGee].map((Kind) => {
    const gee = new Kind(cells, isCount ? families.poisson : families.binomial, isCount ? links.log : links.logit);
    gee.fit(cellProducts({ correlation, isAdjusted: true, hasDispersion: isCount, isNonNegative: true }));
    return gee;
  });
  dense.coefficients.forEach((value, at) => expectNear(sparse.coefficients[at], value, 1e-9));
  expectNear(sparse.variance("model", contrast), dense.sandwich.modelVariance(contrast), 1e-10);
  expectNear(sparse.variance("kc-product", contrast), dense.sandwich.productVariance(contrast), 1e-10);
  for (const kind of ["robust", "md"]) {
    dense.sandwich.update(kind);
    expectNear(sparse.variance(kind, contrast), dense.sandwich.variance(contrast), 1e-10);
  }
});

describe.each([
  [risks, "nested"],
  [risks, "decay"],
  [rates, "nested"],
  [{ ...rates, transitionPeriods: 1 }, "decay"],
])("the Laplace fit (%#)", (given, correlation) => {
  const study = { ...given, formula: "conditional", correlation };
  const isLogistic = study.outcome === "binary";

  function likelihoodOf(cells) {
    const likelihood = new LaplaceLikelihood(cells, isLogistic, correlation === "decay");
    likelihood.prepare();
    return [likelihood, (point) => likelihood.evaluate(point.subarray(0, -2), point.subarray(-2))];
  }

  test("has the slopes of its likelihood", () => {
    const { cells } = cellsOf(study, 1, correlation);
    const [likelihood, at] = likelihoodOf(cells);
    const point = Float64Array.from({ length: cells.order + 2 }, (_, k) => (k < cells.order ? 0.1 * k - 0.3 : 0.4));
    at(point);
    [...likelihood.score, ...likelihood.gradient].forEach((slope, k) => {
      const [up, down] = [1e-4, -1e-4].map((step) => at(point.with(k, point[k] + step)));
      expectNear(slope, (up - down) / 2e-4, 1e-4 * (1 + Math.abs(slope)));
    });
  });

  test("is not bettered by any small move, on or off the boundary", () => {
    let onBoundary = 0;
    for (let seed = 1; seed <= 30; seed++) {
      const { cells } = cellsOf({ ...study, icc: seed % 2 ? 0.005 : 0.15 }, seed, correlation);
      const model = new Glmm(cells, isLogistic, correlation);
      model.fit();
      const [point, [, at]] = [Float64Array.of(...model.coefficients, ...model.parameters), likelihoodOf(cells)];
      onBoundary += Number(model.parameters.some((value) => value === 0 || value === 1));
      const moved = [...point.keys()].flatMap((k) => [1e-3, -1e-3].map((step) => point.with(k, point[k] + step)));
      const allowed = moved.filter(
        (other) => other.at(-2) >= 0 && other.at(-1) >= 0 && (correlation !== "decay" || other.at(-1) <= 1),
      );
      expect(Math.max(...allowed.map(at))).toBeLessThan(model.logLikelihood + 1e-7);
    }
    expect(onBoundary).toBeGreaterThan(3);
  });
});

test.each([
  { ...rates, ...batches, formula: "conditional", attrition: 0.1 },
  { ...risks, ...batches, formula: "conditional", batchPeriodEffects: "time-on-trial", effectModel: "exposure-time" },
  { ...risks, ...batches, batchPeriodEffects: "calendar" },
  { ...means, ...batches, timeModel: "linear" },
  { ...means, ...batches, formula: "ancova" },
  { ...rates, formula: "conditional", analyses: { primary: { method: "stepped-wedge-gee" } } },
])("a simulated trial's fit is the fit to its rows (%#)", async (study) => {
  const { analysis, modelSe } = (await simulate(study, { replicates: 1, seed: 4, workers: 1 })).analyses.primary;
  expectNear(analyze(analysis, generate(study, { seed: 4 })).estimates.effect.se, modelSe, 1e-7);
});

describe("batches in an analysis", () => {
  const rows = rowsOf(generate({ ...means, ...batches }));
  const withPeriod = (periodOf) => rows.map((row) => ({ ...row, period: periodOf(row) }));
  const apart = withPeriod(({ period, batch }) => period + 10 * batch);

  test.each(["mixed", "ancova"])("%s by batch is the fit with each batch's periods named apart", (method) =>
    expectNear(effectOf(method, { batch: "batch" }, rows).se, effectOf(method, {}, apart).se, 1e-7),
  );

  test("time on trial is the fit with each batch's periods counted from its start", () => {
    const aligned = withPeriod(({ period, batch }) => period - 2 * batch);
    const found = effectOf("mixed", { batch: "batch", batchPeriodEffects: "time-on-trial" }, rows);
    expectNear(found.se, effectOf("mixed", {}, aligned).se, 1e-7);
  });

  test("the permutation test reassigns within a batch, whatever the order of the rows", () => {
    const few = rowsOf(generate({ ...means, ...batches, clusters: 6 })).sort((a, b) => a.y - b.y);
    const { details, estimates } = analyze({ method: "stepped-wedge-permutation", batch: "batch" }, few);
    expect(details).toEqual({ allocations: 36, exact: true });
    expectNear(estimates.effect.estimate, effectOf("ancova", { batch: "batch" }, few).estimate, 1e-12);
  });

  test("a cluster in two batches is refused by its row", () => {
    const mixed = rows.with(3, { ...rows[3], batch: 2 });
    expect(refusalOf(() => effectOf("mixed", { batch: "batch" }, mixed)).message).toMatch(/row 4.*same cluster/i);
  });
});

describe.each(["gee", "glmm"])("strata and covariates in the %s", (method) => {
  const rows = rowsOf(generate({ ...risks, ...batches, randomisation: "stratified", strata: 2 }));

  test("a stratum costs a degree of freedom, unless it is a batch", () => {
    expect(effectOf(method, { strata: "stratum", batch: "batch" }, rows).df).toBe(9);
    expect(effectOf(method, { strata: "batch", batch: "batch" }, rows)).toEqual(
      effectOf(method, { batch: "batch" }, rows),
    );
  });

  test("a stratum of one cluster is named, and so is a row whose covariate differs from its cell's", () => {
    const lone = rows.map((row) => ({ ...row, region: row.cluster === 5 ? "Isles" : "Mainland" }));
    expect(refusalOf(() => effectOf(method, { strata: "region", variance: "md" }, lone)).message).toContain('"Isles"');
    expect(refusalOf(() => effectOf(method, { covariates: ["id"] }, rows)).message).toMatch(/row 2/i);
  });
});

test("the mixed model leaves out a period with no events, and fails if an arm has none", () => {
  const rows = rowsOf(generate(risks));
  const result = analyze(
    { method: "stepped-wedge-glmm" },
    rows.map((row) => (row.period === 1 ? { ...row, y: 0 } : row)),
  );
  expectNear(
    result.estimates.effect.se,
    effectOf(
      "glmm",
      {},
      rows.filter(({ period }) => period > 1),
    ).se,
    1e-9,
  );
  expect(result.warnings.map(({ code }) => code)).toContain("periods-dropped");
  const none = rows.map((row) => (row.treatment ? { ...row, y: 0 } : row));
  expect(refusalOf(() => effectOf("glmm", {}, none)).message).toContain("infinite");
});

test("a margin moves the p-value alone, to alpha at the interval's end", () => {
  const [continuous, binary] = [generate(means), generate(risks)];
  for (const [method, table, back] of [
    ["mixed", continuous, Number],
    ["glmm", binary, Math.exp],
  ]) {
    const plain = effectOf(method, {}, table);
    expect(effectOf(method, { margin: back(plain.lower) }, table)).toEqual({ ...plain, p: expect.closeTo(0.05, 9) });
  }
  const shifted = rowsOf(continuous).map((row) => ({ ...row, y: row.y - 0.3 * row.treatment }));
  expect(effectOf("permutation", { margin: 0.3 }, continuous).p).toBe(effectOf("permutation", {}, shifted).p);
  expect(refusalOf(() => effectOf("glmm", { margin: -0.1 }, binary)).problems[0].key).toBe("margin");
});

test("the Cox model holds its level where a period has only two clusters", async () => {
  const times = {
    outcome: "survival",
    hazardRatio: 1.7,
    controlMedian: 4,
    followUp: 12,
    icc: undefined,
    kendallTau: 0.02,
  };
  const study = { ...base, ...times, layout: "staircase", sequences: 5, batches: 3, clusters: 15, clusterSize: 5 };
  expectNear((await simulate(study, { replicates: 1500, workers: 1 })).analyses.primary.typeIError, 0.05, 0.02);
});

test("the Cox model's corrected sandwich is the one from its definition, with tied times", () => {
  const study = {
    ...base,
    icc: undefined,
    clusterSize: 4,
    outcome: "survival",
    hazardRatio: 0.7,
    controlMedian: 6,
    followUp: 9,
    kendallTau: 0.2,
  };
  const rows = rowsOf(generate(study)).map((row) => ({ ...row, time: Math.ceil(row.time) }));
  const { estimate, se } = effectOf("cox", {}, rows);
  const riskOf = ({ treatment }) => Math.exp(estimate * treatment);
  const total = (items, valueOf) => items.reduce((sum, item) => sum + valueOf(item), 0);
  for (const row of rows) Object.assign(row, { score: 0, information: 0 });
  for (const event of rows.filter(({ status }) => status)) {
    const atRisk = rows.filter(({ period, time }) => period === event.period && time >= event.time);
    const share = total(atRisk, (row) => riskOf(row) * row.treatment) / total(atRisk, riskOf);
    event.score += event.treatment - share;
    for (const row of atRisk) {
      row.score -= ((row.treatment - share) * riskOf(row)) / total(atRisk, riskOf);
      row.information += ((row.treatment - share) ** 2 * riskOf(row)) / total(atRisk, riskOf);
    }
  }
  const [scoreOf, informationOf] = ["score", "information"].map((name) => (own) => total(own, (row) => row[name]));
  expectNear(scoreOf(rows), 0, 1e-7);
  const variance = total(
    groupBy(rows, ({ cluster }) => cluster),
    (own) => (scoreOf(own) / (informationOf(rows) - informationOf(own))) ** 2,
  );
  expectNear(se, Math.sqrt(variance), 1e-9);
});
