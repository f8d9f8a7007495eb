import { expect, test } from "vitest";
import { analyze, calculate, generate } from "../../index.ts";
import { readCentres } from "../../src/estimators/competing-risks/centres.ts";
import { baselineJumps, excessIncidence } from "../../src/estimators/competing-risks/incidence.ts";
import { mixtureData } from "../../src/estimators/competing-risks/mixture-data.ts";
import { Mixture } from "../../src/estimators/competing-risks/mixture-fit.ts";
import { hazardCovariances, pairsWithin } from "../../src/estimators/competing-risks/mixture-pairs.ts";
import { HazardSums } from "../../src/estimators/competing-risks/mixture-sums.ts";
import { bivariateNormalCdf } from "../../src/numerics/bivariate-normal.ts";
import { Stream } from "../../src/random/stream.ts";
import { expectNear } from "../support/expect.ts";
import { groupBy, mean } from "../support/statistics.ts";

const centres = {
  design: "multicentre-competing-risks",
  hazardRatio: 0.7,
  competingHazardRatio: 1.3,
  rates: [1, 0.8],
  followUp: 0.6,
  centreCorrelation: -0.5,
  covariateEffects: [0.5, -0.4],
};
const small = generate({ ...centres, clusters: 6, clusterSize: 40 });
const options = { cluster: "cluster", time: "time", status: "status", treatment: "treatment", covariates: ["x"] };

test("a large multicentre trial gives back its inputs, and the formula's incidence", () => {
  const study = { ...centres, clusters: 100, clusterSize: 60 };
  const table = generate(study);
  const { estimates, details } = analyze({ method: "competing-frailty", covariates: ["x"] }, table);
  for (const [term, truth] of Object.entries({
    treatment1: Math.log(0.7),
    treatment2: Math.log(1.3),
    x1: 0.5,
    x2: -0.4,
  }))
    expectNear(estimates[term].estimate, truth, 4 * estimates[term].se);
  // Four standard errors, from 100 centres.
  expectNear(details.theta0 + details.theta1, 0.25, 0.17);
  expectNear(details.correlation, -0.5, 0.37);
  const { columns } = generate({ ...study, clusters: 300, clusterSize: 100 });
  const controls = columns.status.filter((_, row) => columns.treatment[row] === 0);
  expectNear(mean(controls.map((cause) => Number(cause === 1))), calculate(study).details.controlIncidence, 0.035);
});

test("the coarse sum of excess incidence is close to the exact one, and resampling gives errors", () => {
  const data = readCentres(small, { ...options, ties: "efron" });
  const parameters = [1, -1].map((sign) => Float64Array.of(0.5 * sign, 0, -0.4, 0.2, 0, -0.3 * sign, 0.1, 0.4));
  const jumps = baselineJumps(data, parameters, 0.5);
  const [exact, coarse] = [Infinity, 1].map((budget) => excessIncidence(data, parameters, jumps, budget).flat());
  exact.forEach((value, at) => expectNear(coarse[at], value, 0.003));
  const { details } = analyze({ method: "competing-frailty", landmark: 0.5, resamples: 30 }, small);
  // Shrinkage keeps them below the binomial error of 40 patients.
  expect(details.excessIncidenceSe1.every((se) => se > 0 && se < Math.sqrt(0.25 / 40))).toBe(true);
});

test("a large clustered mixture gives back its effects and its cause variance", () => {
  const table = generate({ design: "competing-mixture", scenario: "dharmarajan-2", clusters: 3000, censoringScale: 3 });
  const { estimates, details } = analyze(
    { method: "competing-mixture", cluster: "cluster", censoringStrata: "treatment", resamples: 20 },
    table,
  );
  for (const [term, truth] of Object.entries({ cause: -0.5, hazard1: 0.8, hazard2: 0.5 }))
    expectNear(estimates[term].estimate, truth, 4 * estimates[term].se);
  expectNear(details.causeVariance, 0.49, 0.12);
});

// These are too noisy to be recovered even from 3,000 clusters, so their equations are checked by a plain sum.
test("the hazards' covariances solve their equations", () => {
  const { columns } = generate({ design: "competing-mixture", scenario: "dharmarajan-2", clusters: 40 });
  const [time, status, arm] = ["time", "status", "treatment"].map((name) => Float64Array.from(columns[name]));
  const rows = [...time.keys()];
  const data = mixtureData(time, status, [arm], new Int32Array(time.length), Float64Array.of(0.2, 0.5, 0.8));
  const weights = time.map(() => 1);
  const model = new Mixture(data, [arm], weights).fit(1e-8);
  const pairs = rows.flatMap((i) =>
    rows.filter((l) => l !== i && columns.cluster[l] === columns.cluster[i]).map((l) => [i, l]),
  );
  const clusters = groupBy(rows, (row) => columns.cluster[row]);
  const found = hazardCovariances(model, data, pairsWithin(clusters, data), 0.5);
  for (const [a, b] of [
    [1, 1],
    [2, 2],
    [1, 2],
  ]) {
    const score = (row, cause) => (cause === 1 ? 1 : -1) * (model.probit[0] + model.probit[1] * arm[row]);
    const terms = pairs.flatMap(([i, l]) =>
      [...data.grid].map((u, g) => {
        const seen = (row, cause) => model.censoringWeights[row] * (status[row] === cause && time[row] <= u);
        const left = (row, cause) =>
          Math.exp(-model.baselines[cause - 1][g] - model.slopes[cause - 1][0] * arm[row] * u);
        const joint = bivariateNormalCdf(score(i, a), score(l, b), (a === b ? 1 : -1) / 3);
        return (
          seen(i, a) * seen(l, b) -
          joint * (1 - left(i, a) - left(l, b) + left(i, a) * left(l, b) * Math.exp(found[`${a}${b}`] * u * u))
        );
      }),
    );
    expectNear(mean(terms), 0, 1e-7);
  }
});

test("the mixture's gradients are those of its weighted sum of squares", () => {
  const stream = new Stream(1);
  const drawn = (length) => Float64Array.from({ length }, () => stream.uniform());
  const state = { baseline: drawn(5), shares: drawn(37), excess: drawn(37), observed: drawn(5 * 37) };
  const [weights, grid] = [drawn(37), drawn(5)];
  const sums = new HazardSums([drawn(37), drawn(37)], weights, grid);
  sums.find(state);
  const halfSquares = ({ baseline, shares, excess, observed }) =>
    observed.reduce((total, events, cell) => {
      const [g, at] = [Math.floor(cell / 37), cell % 37];
      const incidence = shares[at] * (1 - Math.exp(-baseline[g] - excess[at] * grid[g]));
      return total + (weights[at] * (events / weights[at] - incidence) ** 2) / 2;
    }, 0);
  const descent = (name, at) => {
    const moved = (by) => halfSquares({ ...state, [name]: state[name].with(at, state[name][at] + by) });
    return (moved(-1e-5) - moved(1e-5)) / 2e-5;
  };
  sums.baselineGradient.forEach((value, g) => expectNear(value, descent("baseline", g), 1e-6));
  sums.gradients.forEach((value, at) => expectNear(value, descent("excess", at), 1e-6));
});

test("the mixture's hazards follow the unit of time, and a weak instrument is named", () => {
  const { columns } = generate({
    design: "competing-mixture",
    scenario: "dharmarajan-4-2",
    n: 300,
    instrumentStrength: 0.05,
  });
  const fit = (time) =>
    analyze({ method: "competing-mixture", instrument: "instrument", resamples: 0 }, { ...columns, time });
  const [years, months] = [fit(columns.time), fit(columns.time.map((time) => 12 * time))];
  expectNear(12 * months.estimates.hazard1.estimate, years.estimates.hazard1.estimate, 1e-5);
  expect(years.warnings.map(({ code }) => code)).toContain("weak-instrument");
});

test.each([
  [{ landmark: 5 }, {}, "at most the last time observed"],
  [{}, { status: small.columns.status.map((cause) => Math.min(1, cause)) }, "Cause 2 has no events"],
  [{}, { status: small.columns.status.with(3, 3) }, 'Row 4, column "status"'],
  [
    {},
    { status: small.columns.status.map((cause, row) => (cause === 1 && small.columns.treatment[row] ? 0 : cause)) },
    "infinite",
  ],
])("refuses %j", (extra, changed, message) => {
  expect(() => analyze({ method: "competing-frailty", ...extra }, { ...small.columns, ...changed })).toThrow(message);
});
