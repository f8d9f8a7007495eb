// Expected values are from R: timereg's aalen with constant effects, glm, and coxph.
import { test } from "vitest";
import { analyze } from "../../index.ts";
import { fitAdditiveHazards } from "../../src/models/additive-hazards.ts";
import { fitGlm, probit } from "../../src/models/glm.ts";
import { toModelMatrix } from "../../src/models/least-squares.ts";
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

test("probit regression agrees with glm", () => {
  const [y, ...x] = columns("treatment", "assigned", "x1", "x2");
  const { coefficients } = fitGlm(toModelMatrix([y.map(() => 1), ...x]), y, probit);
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
