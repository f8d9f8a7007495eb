// The frailty model's quick steps, against whole matrices from a Cox model with a column for each centre.
import { expect, test } from "vitest";
import { analyze, generate } from "../../index.ts";
import { readCentres } from "../../src/estimators/competing-risks/centres.ts";
import { FrailtyModel } from "../../src/models/survival/frailty.ts";
import { invert, multiply } from "../../src/numerics/matrices.ts";
import { expectNear } from "../support/expect.ts";

const study = {
  design: "multicentre-competing-risks",
  hazardRatio: 0.7,
  rates: [1, 0.8],
  followUp: 0.6,
  centreCorrelation: -0.5,
  covariateEffects: [0.5, -0.4],
  clusters: 8,
  clusterSize: 20,
};
const names = { cluster: "cluster", time: "time", status: "status", treatment: "treatment", covariates: ["x"] };
const floor = 1e-6;

/** The score and information of one cause's partial likelihood, summed event by event. */
function partialLikelihood({ time, status, centre, centres, columns, ties }, cause, parameters) {
  const size = parameters.length;
  const rows = Array.from(time, (_, row) => {
    const x = Array.from(parameters, (_, j) => (j < centres ? Number(centre[row] === j) : columns[j - centres][row]));
    const risk = Math.exp(x.reduce((total, value, j) => total + value * parameters[j], 0));
    return { x, risk, time: time[row], isEvent: status[row] === cause };
  });
  const [score, information] = [new Float64Array(size), new Float64Array(size * size)];
  for (const event of rows.filter(({ isEvent }) => isEvent)) {
    const tied = rows.filter((row) => row.isEvent && row.time === event.time);
    const gone = ties === "efron" ? tied.indexOf(event) / tied.length : 0;
    const weights = rows.map((row) => (row.time >= event.time) * row.risk * (1 - gone * tied.includes(row)));
    const total = weights.reduce((a, b) => a + b);
    const meanOf = (f) => rows.reduce((sum, { x }, row) => sum + weights[row] * f(x), 0) / total;
    const means = event.x.map((_, j) => meanOf((x) => x[j]));
    means.forEach((mean, j) => {
      score[j] += event.x[j] - mean;
      means.forEach((other, k) => (information[j * size + k] += meanOf((x) => x[j] * x[k]) - mean * other));
    });
  }
  return { score, information };
}

const square = (order, entry) =>
  Float64Array.from({ length: order ** 2 }, (_, at) => entry(Math.floor(at / order), at % order));

test.each([
  ["patients randomised, with Efron's ties", {}, "efron", true],
  ["centres randomised, with Breslow's ties", { assignment: "cluster", clusterSizeCv: 0.6 }, "breslow", true],
  ["independent effects, one with no variance", { centreVariances: [0.5, 0] }, "efron", false],
])("the fit solves Dharmarajan's equations: %s", (_, change, ties, correlated) => {
  const { columns } = generate({ ...study, ...change });
  const time = columns.time.map((value) => Math.ceil(40 * value));
  const data = readCentres({ columns: { ...columns, time } }, { ...names, ties });
  const model = new FrailtyModel(data, { correlated, floor }).fit();
  const { centres } = data;
  const parts = model.causes.map(({ parameters }, cause) => partialLikelihood(data, cause + 1, parameters));

  // His unknowns: each centre's b₁, b₂ and b₀, and then the four coefficients. `loading` takes them to ours.
  const variances = [...model.variances].slice(0, correlated ? 3 : 2);
  const [effects, size] = [variances.length * centres, centres + 2];
  const order = effects + 4;
  const loading = (cause, j, k) => {
    if (k >= effects) return Number(j >= centres && k - effects === 2 * cause + j - centres);
    return k % centres === j ? [1 - cause, cause, 1 - 2 * cause][Math.floor(k / centres)] : 0;
  };
  const through = (k, entry) => {
    let total = 0;
    for (const cause of [0, 1]) {
      for (let j = 0; j < size; j++) if (loading(cause, j, k)) total += loading(cause, j, k) * entry(cause, j);
    }
    return total;
  };
  const information = square(order, (k, l) =>
    through(k, (cause, j) => through(l, (other, i) => (other === cause) * parts[cause].information[j * size + i])),
  );
  const penalised = (k, l) =>
    information[k * order + l] + (k === l && k < effects ? 1 / variances[Math.floor(k / centres)] : 0);
  const scores = Array.from({ length: order }, (_, k) => through(k, (cause, j) => parts[cause].score[j]));

  for (const score of scores.slice(effects)) expectNear(score, 0, 1e-3, "a coefficient's score");
  const b = scores.slice(0, effects).map((score, k) => score * variances[Math.floor(k / centres)]);
  model.causes.forEach(({ parameters }, cause) => {
    for (let j = 0; j < centres; j++) {
      const implied = b.reduce((total, value, k) => total + loading(cause, j, k) * value, 0);
      expectNear(parameters[j], implied, 1e-3, "a centre's effect");
    }
  });

  const posterior = invert(square(effects, penalised), effects);
  variances.forEach((variance, l) => {
    let total = 0;
    for (let k = l * centres; k < (l + 1) * centres; k++) total += b[k] ** 2 + posterior[k * (effects + 1)];
    // Scaled as a slope of the likelihood, since any variance near 0 is nearly a fixed point.
    const slope = (total / centres - variance) / variance ** 2;
    if (variance < 2 * floor) expect(slope).toBeLessThan(0.01);
    else expectNear(slope, 0, 0.01, "a variance's slope");
  });

  const inverse = invert(square(order, penalised), order);
  const sandwich = multiply(multiply(inverse, information, order), inverse, order);
  for (let k = effects; k < order; k++) {
    const { model: plain, robust } = model.varianceOf((k - effects) >> 1, centres + ((k - effects) & 1));
    expectNear(plain / inverse[k * (order + 1)], 1, 1e-4, "the model's variance, as a ratio");
    expectNear(robust / sandwich[k * (order + 1)], 1, 1e-3, "the sandwich, as a ratio");
  }
});

test("with 61 centres, where simulations leave the trace uncorrected, that barely moves the result", () => {
  for (const assignment of ["cluster", "within-cluster"]) {
    const table = generate({ ...study, assignment, allocation: 0.5, clusters: assignment === "cluster" ? 62 : 61 });
    const data = readCentres(table, { ...names, ties: "efron" });
    const [exact, rough] = [false, true].map((isRough) => {
      const model = new FrailtyModel(data, { correlated: true, floor, isRough }).fit();
      return [model.causes[0].parameters[data.centres], Math.sqrt(model.varianceOf(0, data.centres).model)];
    });
    for (const at of [0, 1]) expectNear(rough[at], exact[at], 0.005 * exact[1]);
  }
});

test("only a term that is constant within centres has a t test", () => {
  const table = generate({ ...study, assignment: "cluster" });
  const estimatesBy = (test) => analyze({ method: "competing-frailty", covariates: ["x"], test }, table).estimates;
  expect(Object.values(estimatesBy("t")).map(({ df }) => df)).toEqual([6, undefined, 6, undefined]);
  expect(estimatesBy("z").treatment1.df).toBeUndefined();
});
