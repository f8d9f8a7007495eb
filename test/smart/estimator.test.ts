// R's values are from geepack's geeglm and survival's coxph, on the weighted and replicated rows of the same files.
import { expect, test } from "vitest";
import { analyze } from "../../index.ts";
import { criticalValues } from "../../src/estimators/smart/best-set.ts";
import { expectNear, refusalOf } from "../support/expect.ts";
import { referenceTable } from "../support/reference.ts";
import { rowsOf } from "../support/statistics.ts";

const [visits, lifetimes, binary] = await Promise.all(
  ["longitudinal", "survival", "binary"].map(async (name) => rowsOf(await referenceTable(`smart-${name}.csv`))),
);
const gapped = visits
  .filter((_, row) => (row + 1) % 7 !== 0)
  .map((row) => ({ ...row, z: row.x * row.time + (row.id % 3) }));
const longitudinal = { method: "smart-longitudinal-gee", changeTime: 2 };

function expectEffect({ estimates: { effect } }, estimate, se) {
  expectNear(effect.estimate, estimate, 1e-6);
  expectNear(effect.se, se, 1e-6);
}

test("the quadratic model's area, with missed visits, AR1 at 0.5 and a changing covariate, is geepack's", () => {
  const options = {
    model: "quadratic",
    estimand: "area",
    correlation: "ar1",
    fixedCorrelation: 0.5,
    covariates: ["z"],
  };
  const fit = analyze({ ...longitudinal, ...options }, gapped.toReversed());
  expectEffect(fit, 4.85800098847, 2.16823872347);
  expectNear(fit.estimates.z.estimate, 0.03650865647, 1e-8);
});

test("the piecewise model of two regimes that start alike is geepack's", () => {
  const options = { model: "piecewise", compare: ["1,1", "1,-1"], correlation: "independence" };
  expectEffect(analyze({ ...longitudinal, ...options }, gapped), 0.4093523702, 0.5528952866);
});

test("the bias-corrected variance is the sum of squared changes from leaving out each person", () => {
  const few = gapped.filter(({ id }) => id <= 50);
  const analysis = { ...longitudinal, fixedCorrelation: 0.4, variance: "md" };
  const { estimate, se } = analyze(analysis, few).estimates.effect;
  let squares = 0;
  for (let left = 1; left <= 50; left++) {
    const rest = few.filter(({ id }) => id !== left);
    squares += (analyze(analysis, rest).estimates.effect.estimate - estimate) ** 2;
  }
  expectNear(se, Math.sqrt(squares), 1e-9);
});

test("Efron's ties with unequal allocations are coxph's", () => {
  const options = { ties: "efron", compare: ["-1,1", "1,-1"], allocation: 0.6, secondAllocation: 0.3 };
  const fit = analyze({ method: "smart-cox", ...options }, lifetimes);
  expectEffect(fit, 0.6156699044, 0.1866865004);
  expectNear(fit.details.logRankChiSquare, 10.3829544988, 1e-6);
});

test("a binary outcome without covariates, fitted as proportions, is geepack's", () => {
  expectEffect(
    analyze({ method: "smart-gee", family: "binomial", variance: "robust" }, binary),
    1.1106935845,
    0.3025908294,
  );
});

test("critical values for independent means are Dunnett's one-sided ones", () => {
  for (const [order, dunnett] of [
    [2, 1.645],
    [3, 1.916],
    [4, 2.062],
    [6, 2.234],
  ]) {
    const identity = Array.from({ length: order }, (_, i) => Array.from({ length: order }, (_, j) => Number(i === j)));
    for (const value of criticalValues(identity, 0.05)) expectNear(value, dunnett, 0.005);
  }
});

test("the set of the best drops the regimes that start with the clearly worse treatment", () => {
  const { details, estimates } = analyze({ method: "smart-gee", aim: "best-regime", family: "binomial" }, binary);
  expect(details.bestSet).toContain("1,1");
  expect(details.bestSet).not.toContain("-1,-1");
  expect(estimates.effect).toBeUndefined();
});

test.each([
  [longitudinal, [...visits, visits[0]], 'column "time" holds 0, but row 1 gives 1 that time too'],
  [longitudinal, visits.with(2, { ...visits[2], time: -1 }), 'Row 3, column "time"'],
  [{ ...longitudinal, changeTime: 5 }, visits, "`changeTime` is 5"],
  [{ method: "smart-longitudinal-gee" }, visits, "`changeTime` is missing"],
  [longitudinal, visits.map((row) => ({ ...row, y: 3.3 })), "does not vary"],
  [{ method: "smart-cox", compare: ["1,1", "1,-1"] }, lifetimes, "`compare`"],
  [{ method: "smart-cox" }, lifetimes.with(0, { ...lifetimes[0], a2: 1 }), 'Row 1, column "response"'],
  [{ method: "smart-cox" }, lifetimes.map((row) => ({ ...row, status: 0 })), "had an event"],
])("bad input %# is refused with its cause", (analysis, rows, text) => {
  expect(refusalOf(() => analyze(analysis, rows)).message).toContain(text);
});
