// Expected values are from R: timereg's aalen with constant effects, glm, and coxph.
import { test } from "vitest";
import { analyze } from "../../index.ts";
import { fitAdditiveHazards } from "../../src/models/survival/additive-hazards.ts";
import { probit } from "../../src/models/glm/families.ts";
import { fitGlm } from "../../src/models/glm/glm.ts";
import { kaplanMeier, survivalAt, survivalByGroup, weighForCensoring } from "../../src/models/survival/kaplan-meier.ts";
import { fallingOrder } from "../../src/numerics/order.ts";
import { numbersOf } from "../../src/table/columns.ts";
import { expectNear } from "../support/expect.ts";
import { referenceTable } from "../support/reference.ts";

const table = await referenceTable("causal-survival-iv-rmst.csv");
const columns = (...names) => names.map((name) => numbersOf(table, name));

test("additive hazards agree with timereg", () => {
  const fit = fitAdditiveHazards(columns("treatment", "x1", "x2"), ...columns("time", "status"));
  [-0.00133797866049, -0.00049294680668, 0.00066608992091].forEach((value, j) =>
    expectNear(fit.coefficients[j], value, 1e-9),
  );
  expectNear(fit.times[199], 222.58287, 1e-6);
  expectNear(fit.cumulativeHazard[199], 0.37623870433, 1e-6);
});

test("the one-pass survival and censoring weights are Kaplan and Meier's, with ties", () => {
  const [days, status, arm] = columns("time", "status", "treatment");
  const time = days.map((value) => Math.ceil(value / 50));
  const found = survivalByGroup(time, status, arm, 2, 6);
  for (const group of [0, 1]) {
    const rows = [...time.keys()].filter((row) => arm[row] === group);
    let [survival, greenwood] = [1, 0];
    for (let at = 1; at <= 6; at++) {
      const atRisk = rows.filter((row) => time[row] >= at).length;
      const events = rows.filter((row) => time[row] === at && status[row] === 1).length;
      survival *= 1 - events / atRisk;
      greenwood += events / (atRisk * (atRisk - events));
    }
    expectNear(found.survival[group], survival, 1e-12);
    expectNear(found.variance[group], survival ** 2 * greenwood, 1e-14);
  }
  const [weights, inverses] = [arm.map((given) => 1 + given), new Float64Array(time.length)];
  weighForCensoring(time, status, fallingOrder(time), weights, inverses);
  const lost = status.map((isEvent) => 1 - isEvent);
  const censoring = kaplanMeier(time, lost, { weights });
  inverses.forEach((inverse, row) =>
    expectNear(inverse, status[row] / survivalAt(censoring, time[row], "before"), 1e-9),
  );
});

test("probit regression agrees with glm", () => {
  const [y, ...x] = columns("treatment", "assigned", "x1", "x2");
  const { coefficients } = fitGlm([y.map(() => 1), ...x], y, probit);
  [-0.45593086511, 0.56979295752, 0.28783084496, 0.27307581179].forEach((value, j) =>
    expectNear(coefficients[j], value, 1e-7),
  );
});

test("Lee's two comparators agree with their formulas on R's fits", async () => {
  const discrete = await referenceTable("causal-survival-iv-discrete.csv");
  const analysis = { method: "iv-survival", landmark: 10, covariates: ["x1", "x2", "x3", "x4", "x5"], resamples: 0 };
  expectNear(analyze({ ...analysis, estimator: "plugin" }, discrete).estimates.effect.estimate, -0.029479091829, 1e-6);
  expectNear(analyze({ ...analysis, estimator: "ipw" }, discrete).estimates.effect.estimate, -0.74668938096, 1e-5);
});
