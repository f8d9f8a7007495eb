import { expect, test } from "vitest";
import { analyze, generate, simulate } from "../../index.ts";
import { loadMethodFigures } from "../../reports/figures/catalogue.ts";
import { forestMeans } from "../../src/models/trees/forest.ts";
import { bivariateNormalCdf, quickBivariateNormalCdf } from "../../src/numerics/bivariate-normal.ts";
import { sortedQuantile } from "../../src/numerics/quantile.ts";
import { Stream } from "../../src/random/stream.ts";
import { numbersOf } from "../../src/table/columns.ts";
import { selectRows } from "../../src/table/table.ts";
import { referenceTable } from "../support/reference.ts";

const design = "dynamic-regime";

test("the forest predicts as ranger does", async () => {
  // ranger on the first 300 rows, with 5,000 trees, mtry = 2 and min.node.size = 5, predicting the next 12.
  const theirs = [0.747, 0.518, -0.988, 0.614, 2.366, 1.699, -1.335, 0.015, 1.444, 0.408, 0.605, -1.153];
  const table = selectRows(await referenceTable("regime-learners-robust.csv"), [...Array(312).keys()]);
  const x = ["x11", "x12", "x13", "x14", "x15", "x21"].map((name) => numbersOf(table, name));
  const y = numbersOf(table, "y").map((y, row) => Math.sin(4 * x[0][row]) + 4 * x[1][row] * x[5][row] + 0.3 * y);
  const ours = forestMeans(
    x,
    y,
    y.map((_, row) => Number(row < 300)),
    2000,
    new Stream(1),
  ).slice(300);
  // Trees differ with an SD near 0.6, so the two means differ with one near 0.016.
  theirs.forEach((value, row) => expect(Math.abs(ours[row] - value)).toBeLessThan(0.06));
});

test("a forest removes confounding that linear models leave", () => {
  const model = ["x = uniform(-2, 2)", "a = treatment(expit(x ^ 2 - 1.5))", "y = 2 * x ^ 2 + a + normal(0, 1)"];
  const table = generate({ design, model, n: 1500 });
  const stages = [{ treatment: "a", main: ["x"], propensity: ["x"] }];
  const error = (options) =>
    Math.abs(analyze({ method: "robust-q-learning", stages, ...options }, table).estimates.a.estimate - 1);
  expect(error({ learner: "glm" })).toBeGreaterThan(1.5);
  expect(error({})).toBeLessThan(0.25);
  expect(error({ learner: "spline" })).toBeLessThan(0.25);
  expect(error({ learner: "forest", trees: 50 })).toBeLessThan(0.25);
});

test("the quick bivariate normal agrees with the adaptive one", () => {
  const stream = new Stream(1);
  for (let draw = 0; draw < 2000; draw++) {
    const point = [2 * stream.normal(), 2 * stream.normal(), Math.sin(Math.PI * (stream.uniform() - 0.5))];
    expect(Math.abs(quickBivariateNormalCdf(...point) - bivariateNormalCdf(...point))).toBeLessThan(1e-7);
  }
});

const linnStages = [1, 2].map((k) => ({
  treatment: `a${k}`,
  main: [`x${k}1`, `x${k}2`],
  contrast: [`x${k}1`, `x${k}2`],
}));

test.each([
  [{ method: "iq-learning", target: "threshold", threshold: 2 }, { threshold: -2 }],
  [{ method: "iq-learning", target: "quantile", quantile: 0.2, density: "empirical" }, { quantile: 0.8 }],
  [{ method: "robust-q-learning", learner: "spline" }, {}],
  [{ method: "contrast-selection", splits: 5 }, {}],
  [{ method: "dwols-sensitivity", resamples: 0, confounder: { effect: 0 } }, {}],
])("%j treats the same people when the outcome is negated and lower is better", (analysis, mirrored) => {
  const table = generate({ design, scenario: "linn-heteroscedastic", n: 150 });
  const negated = { ...table.columns, y: table.columns.y.map((y) => -y) };
  const { treatedShare } = analyze({ ...analysis, stages: linnStages }, table).details;
  expect(
    analyze({ ...analysis, ...mirrored, stages: linnStages, better: "lower" }, negated).details.treatedShare,
  ).toEqual(treatedShare);
});

test("the best exceedance and quantile of Linn's model are those of the normal formulas", async () => {
  const analyses = {
    t: { method: "iq-learning", target: "threshold", threshold: 4 },
    q: { method: "iq-learning", target: "quantile", quantile: 0.1 },
  };
  const study = { design, scenario: "linn-heteroscedastic", n: 250, testSize: 40_000, analyses };
  const { t, q } = (await simulate(study, { replicates: 2, workers: 1 })).analyses;
  expect(Math.abs(t.details.optimalExceedance - 0.1783)).toBeLessThan(0.006);
  expect(Math.abs(q.details.optimalQuantile + 0.694)).toBeLessThan(0.03);
});

test("m-out-of-n limits are those of a plain bootstrap, and the charts follow the confounding", async () => {
  const drawn = generate({ design, scenario: "confounded-outcome", stageCount: 2, n: 300 }).columns;
  // The first treatment's effect is spread about 0, so that some people's advice is bound to change.
  const table = { columns: { ...drawn, y: drawn.y.map((y, row) => y + drawn.a1[row] * drawn.x11[row]) } };
  const stages = [
    { treatment: "a1", main: ["x11", "x12"], contrast: ["x11"], propensity: ["x11", "x12"] },
    { treatment: "a2", main: ["x11", "x12", "a1", "x2"], contrast: ["x2"], propensity: ["x2"] },
  ];
  const confounder = { terms: ["a1"], coefficients: [0, 0.5], effect: { min: 1, max: 3 } };
  const result = analyze({ method: "dwols-sensitivity", stages, confounder, mTuning: 1 }, table);
  const stream = new Stream(2);
  const draws = (size) =>
    Array.from({ length: 400 }, () => {
      const { columns } = selectRows(
        table,
        Array.from({ length: size }, () => stream.index(300)),
      );
      const effect = 1 + 2 * stream.uniform();
      const y = columns.y.map((y, row) => y - effect * 0.5 * columns.a1[row]);
      return analyze({ method: "dwols", stages }, { ...columns, y }).estimates;
    });
  const limits = (values) => [0.025, 0.975].map((share) => sortedQuantile(Float64Array.from(values).sort(), share));
  const whole = draws(300);
  const uncertain = table.columns.x2.filter((x2) => {
    const [low, high] = limits(whole.map((it) => it.a2.estimate + it["a2:x2"].estimate * x2));
    return low <= 0 && high >= 0;
  });
  const m = Math.ceil(300 ** (1 - uncertain.length / 600));
  expect(Math.abs(result.details.m.a1 / m - 1)).toBeLessThan(0.15);
  const centre = whole.reduce((total, it) => total + it.a1.estimate, 0) / 400;
  const [low, high] = limits(draws(m).map((it) => it.a1.estimate));
  const { lower, upper } = result.estimates.a1;
  // A limit from 400 draws has a standard error near 3.5% of the width, on each side of the comparison.
  for (const gap of [lower - (2 * centre - high), upper - (2 * centre - low)])
    expect(Math.abs(gap) / (high - low)).toBeLessThan(0.15);

  const [none, , assumed, , double] = result.details.confounding;
  expect(assumed.estimates.a1).toEqual(result.estimates.a1);
  expect(none.estimates.a1.estimate - double.estimates.a1.estimate).toBeCloseTo(2, 0);
  const plain = analyze({ method: "dwols", stages }, table);
  const fixed = analyze({ method: "dwols-sensitivity", stages, confounder, resamples: 0 }, table);
  expect(fixed.details.confounding[0].treatedShare).toEqual(plain.details.treatedShare);
  // This confounder moves only the intercept, so those whose advice changes are those no longer treated.
  expect(double.changedShare.a1).toBeGreaterThan(0);
  expect(double.changedShare.a1).toBeCloseTo(none.treatedShare.a1 - double.treatedShare.a1, 8);
  const figures = (await loadMethodFigures("dwols-sensitivity"))(result);
  expect(figures.map((figure) => figure.grid.rows.length)).toEqual([5, 5, 5]);
  expect(JSON.stringify(figures.map((figure) => figure.draw(360)))).not.toMatch(/NaN|null/);
});

test.each([
  [
    {
      // Even shares and strong effects, without which the links are barely identified.
      effects: [0.8, 2, 2, 2],
      subgroupLogits: Array(4).fill([0, 0.3]),
      pairLogits: [
        [0.8, 0],
        [0, 0],
        [-0.6, 0],
        [0, 0.7],
        [0, 0],
        [0, 0],
      ],
    },
    { subgroupModel: "pairwise" },
    { gamma12: 0.8, gamma14: -0.6, "gamma23:xz": 0.7, tau1: 0.8 },
  ],
  [
    { stageEffects: [-0.1, -0.3, -0.6] },
    { timeEffect: "stage" },
    { delta2: -0.1, delta3: -0.3, delta4: -0.6, "tau4:xr": 1 },
  ],
  [
    { timeSlopes: [-0.3, 0.2, 0, -0.5], slopes: [-0.5, -0.5, -0.5, -0.5] },
    { timeEffect: "linear", sharedSlopes: true },
    { delta1: -0.3, delta2: 0.2, delta4: -0.5, xr: -0.5 },
  ],
])("the mixture recovers %j from a large trial", (scenario, options, truths) => {
  const table = generate({ design, scenario: "yu-prostate-covariates", n: 10_000, subjectSd: 0, ...scenario });
  const model = {
    protocol: "switch-on-failure",
    subgroupCovariates: ["xz"],
    responseCovariates: ["xr"],
    subjectSd: 0,
    starts: 1,
  };
  const { estimates } = analyze({ method: "subgroup-mixture", ...model, ...options }, table);
  for (const [term, truth] of Object.entries(truths)) {
    expect(estimates[term].se).toBeLessThan(0.4);
    expect(Math.abs(estimates[term].estimate - truth)).toBeLessThan(3.5 * estimates[term].se);
  }
});

test("a protected choice keeps the constant without tailoring, and drops it with", () => {
  const chosen = (slope) => {
    const model = ["x = normal(0, 1)", "a = treatment(0.5)", `y = a * (1 + ${slope} * x) + normal(0, 1)`];
    const stages = [
      {
        treatment: "a",
        contrast: ["x"],
        probability: 0.5,
        candidates: ["constant", { label: "line", model: "linear" }],
      },
    ];
    return analyze(
      { method: "contrast-selection", stages, protect: 0.05, splits: 20 },
      generate({ design, model, n: 400 }),
    ).details.selection.a.chosen;
  };
  expect([chosen(0), chosen(2)]).toEqual(["constant", "line"]);
});
