// The values are those of R's survival package, from validation/r/cox-robust-ties.R.
import { expect, test } from "vitest";
import { analyze } from "../../index.ts";
import { CoxSandwich, unclustered } from "../../src/models/survival/cox-sandwich.ts";
import { fitCox } from "../../src/models/survival/cox.ts";
import { scoreResiduals } from "../../src/models/survival/score-residuals.ts";
import { sum } from "../../src/numerics/sums.ts";
import { expectNear } from "../support/expect.ts";

const people = Array.from({ length: 90 }, (_, i) => ({
  cluster: i % 15,
  treatment: (i % 15) % 2,
  x: ((i * 7) % 11) / 5,
  time: 1 + ((i * i + 3 * i) % 7) + 2 * ((i % 15) % 2) * Number(i % 3 === 0),
  status: Number(i % 4 !== 1),
  weight: 1 + ((i * 5) % 3) / 2 + (i % 2),
}));
const column = (name) => Float64Array.from(people, (person) => person[name]);
const weighted = {
  columns: [column("treatment"), column("x")],
  time: column("time"),
  status: column("status"),
  weights: column("weight"),
  ...unclustered(people.length),
};

test.each([
  ["breslow", [0.2364400841, 0.17846071606]],
  ["efron", [0.276176109, 0.20306457297]],
])("with weights and %s ties, the robust standard errors are coxph's", (ties, expected) => {
  const data = { ...weighted, ties };
  const fit = fitCox(data);
  const sandwich = new CoxSandwich(data, fit);
  expected.forEach((se, term) => expectNear(Math.sqrt(sandwich.variance(term)), se, 1e-8));
  for (const residuals of scoreResiduals(data, fit)) expect(Math.abs(sum(residuals))).toBeLessThan(1e-6);
});

test.each([
  ["breslow", 0.18072879063],
  ["efron", 0.22084054141],
])("with clusters and %s ties, the marginal Cox model's robust standard error is coxph's", (ties, se) => {
  const { estimates } = analyze({ method: "marginal-cox", covariates: ["x"], variance: "robust", ties }, people);
  expectNear(estimates.effect.se, se, 1e-8);
});
