import { expect, test } from "vitest";
import { families } from "../../src/models/glm/families.ts";
import { fitGlm } from "../../src/models/glm/glm.ts";
import { expit } from "../../src/models/glm/links.ts";
import { Logistic } from "../../src/models/glm/logistic.ts";
import { fitLogisticClassifier } from "../../src/models/linear/classifier.ts";
import { sum } from "../../src/numerics/sums.ts";
import { expectNear } from "../support/expect.ts";

const column = (of) => Float64Array.from({ length: 80 }, (_, i) => of(i));
const [ones, x, z] = [column(() => 1), column((i) => ((i * 7) % 11) / 5), column((i) => i % 3)];
const columns = [ones, x, z];
const y = column((i) => Number(((i * 5) % 13) / 4 < x[i]));
const weights = column((i) => (i * 3) % 4);
const separated = x.map((value) => Number(value > 1));

test("the general and the logistic iteration both give the weighted fit of R's glm", () => {
  // From validation/r/logistic.R.
  const expected = [-3.212793584, 2.9409489118, 0.1225783694];
  const model = new Logistic(columns, y);
  const quick = { means: model.fit(weights), coefficients: model.coefficients };
  for (const { coefficients, means } of [quick, fitGlm(columns, y, families.binomial, weights)]) {
    expected.forEach((value, j) => expectNear(coefficients[j], value, 1e-8));
    means.forEach((mean, i) => expectNear(mean, expit(expected[0] + expected[1] * x[i] + expected[2] * z[i]), 1e-8));
  }
});

test("separated outcomes are told apart from a repeated column", () => {
  expect(() => new Logistic(columns, separated).fit()).toThrow(/infinite/);
  expect(() => new Logistic([ones, x, x], y).fit()).toThrow(/singular/);
});

test.each([
  ["mixed", 0.1, y],
  ["mixed", 1e12, y],
  ["separated", 0.1, separated],
  ["separated", 1e-12, separated],
])("with %s labels and a penalty of %d, the classifier's gradient is 0", (_, penalty, outcomes) => {
  const labels = outcomes.map((value) => 2 * value - 1);
  const b = fitLogisticClassifier({ columns, labels, weights: ones, penalty });
  const residuals = column((i) => labels[i] * expit(-labels[i] * (b[0] + b[1] * x[i] + b[2] * z[i])));
  const scale = sum(residuals.map(Math.abs));
  columns.forEach((values, j) => {
    const score = sum(values.map((value, i) => value * residuals[i]));
    expectNear(score / scale, j === 0 ? 0 : (penalty * b[j]) / scale, 1e-8);
  });
});
