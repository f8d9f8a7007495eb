import { describe, expect, test } from "vitest";
import { readStudy } from "../../calculators/core/read-study.ts";
import design from "../../calculators/transition-regimes/design.ts";
import { modelOf, momentsOf } from "../../calculators/transition-regimes/model.ts";
import { analyze, calculate, generate, simulate } from "../../index.ts";
import { fitCensoredNormal } from "../../src/models/survival/censored-normal.ts";
import { toModelMatrix } from "../../src/models/linear/least-squares.ts";
import { expit } from "../../src/models/glm/links.ts";
import { Stream } from "../../src/random/stream.ts";
import { expectNear, refusalOf } from "../support/expect.ts";
import { referenceTable } from "../support/reference.ts";
import { mean, rowsOf, variance } from "../support/statistics.ts";

const table = await referenceTable("causal-survival-transitions.csv");
const single = await referenceTable("causal-survival-single-stage.csv");
const analysis = { method: "transition-regimes", covariates: ["x"] };
const lognormal = { ...analysis, estimator: "lognormal", resamples: 0 };
const first = { design: design.id, ...design.examples[0].study };

describe("the generator", () => {
  test("a large trial gives back its coefficients, its censoring and its assignment", () => {
    const trial = generate({ design: design.id, scenario: "xu-4", n: 10_000 }, { seed: 2 });
    const rows = rowsOf(trial);
    expectNear(1 - mean(rows.map((row) => row.status)), 0.15, 0.012);
    expectNear(mean(rows.filter((row) => row.state1 === 1 && row.x < 100).map((row) => row.salvage)), 0.8, 0.025);
    expectNear(mean(rows.filter((row) => row.state2 === 2 && row.x > 100).map((row) => row.salvage)), 0.85, 0.025);
    const { estimates, details } = analyze(lognormal, trial);
    for (const [name, coefficients] of Object.entries(design.fields.transitions.default)) {
      coefficients.forEach((value, k) =>
        expectNear(details.transitions[name].coefficients[k], value, [0.2, 0.003][k] ?? 0.06, name),
      );
      expectNear(details.transitions[name].logSd, 0.3, 0.01);
    }
    expectNear(estimates.regime101.estimate, 407.02, 8);
  });

  test("the exact mean and SD are those of generated lives", () => {
    const rows = rowsOf(generate({ ...first, n: 40_000 }, { seed: 1 }));
    const lives = rows
      .filter((row) => row.frontline === 1 && row.salvage === Number(row.state1 === 2))
      .map((row) => row.time);
    const exact = momentsOf(modelOf(readStudy(design, first)), "regime101");
    expectNear(mean(lives), exact.mean, (3 * exact.sd) / 100);
    expectNear(Math.sqrt(variance(lives)) / exact.sd, 1, 0.03);
  });

  test("where everyone is resistant, regimes have two digits and the frontline is weighted", () => {
    const trial = generate({ design: design.id, scenario: "xu-3", n: 5000 }, { seed: 1 });
    const { estimates } = analyze(
      { ...analysis, frontlineModel: "logistic", compare: ["regime10", "regime00"] },
      trial,
    );
    expect(Object.keys(estimates)).toEqual(["difference", "regime00", "regime01", "regime10", "regime11"]);
    // E[T1] + E[T2], each lognormal with x integrated out.
    const truth = Math.exp(4.25 + 0.05 ** 2 / 2 + 0.045) + Math.exp(15.125 + (0.325 ** 2 + 0.15 ** 2 + 0.09) / 2);
    expectNear(momentsOf(modelOf({ scenario: "xu-3" }), "regime00").mean / truth, 1, 1e-9);
    expectNear(estimates.regime00.estimate / truth, 1, 0.05);
  });

  test.each([{ n: 150 }, { n: 300, confounded: true, attrition: 0.2 }])(
    "the fast path gives the fit to the rows for %j",
    async (keys) => {
      const { primary } = (await simulate({ ...first, ...keys }, { replicates: 1, seed: 4, workers: 1 })).analyses;
      const { difference } = analyze(primary.analysis, generate({ ...first, ...keys }, { seed: 4 })).estimates;
      expectNear(primary.details.meanEstimate, difference.estimate, 1e-9);
      expectNear(primary.modelSe, difference.se, 1e-9);
    },
  );

  test("the formula's size holds in simulation", async () => {
    const { study, power } = calculate(first);
    const { primary } = (await simulate(study, { replicates: 1500, workers: 1 })).analyses;
    expectNear(primary.power, power, 0.035);
    expectNear(primary.typeIError, 0.05, 0.02);
  });
});

describe("lognormal regressions", () => {
  test("agree with survreg", () => {
    // survival 3.5-3: survreg(Surv(time1, state1 == 1) ~ x + frontline, dist = "lognormal").
    const rows = rowsOf(table);
    const column = (read) => Float64Array.from(rows, read);
    const x = toModelMatrix([() => 1, (row) => row.x, (row) => row.frontline].map(column));
    const fit = fitCensoredNormal({
      x,
      y: column((row) => Math.log(row.time1)),
      seen: column((row) => Number(row.state1) === 1),
    });
    [2.05228558, 0.01928338, 0.03831995].forEach((value, k) => expectNear(fit.coefficients[k], value, 1e-7));
    [0.20374357, 0.00202284, 0.04428917].forEach((value, k) => expectNear(Math.sqrt(fit.variances[k]), value, 1e-6));
    expectNear(fit.scale, 0.31726816, 1e-7);
  });

  test("with deaths before salvage, give the mean of lives that may end at any stage", () => {
    const stream = new Stream(3);
    const time = (centre) => Math.exp(centre + 0.4 * stream.normal());
    function life(frontline, salvage) {
      const firsts = [time(1), time(0.9), time(1.4)];
      const time1 = Math.min(...firsts);
      const start = { frontline, time1, state1: firsts.indexOf(time1) + 1 };
      if (start.state1 === 3) return start;
      if (start.state1 === 1) return { ...start, salvage, time2: time(1 + 0.3 * salvage), state2: 1 };
      const [progression, death] = [time(2 + 0.3 * frontline), time(2.5)];
      if (death < progression) return { ...start, time2: death, state2: 1 };
      return { ...start, time2: progression, state2: 2, salvage, time3: time(1.5 + 0.3 * salvage), state3: 1 };
    }
    const trial = Array.from({ length: 4000 }, (_, row) => life(row % 2, (row >> 1) % 2));
    const truth = mean(
      Array.from({ length: 30_000 }, () => life(1, 1)).map(({ time1, time2 = 0, time3 = 0 }) => time1 + time2 + time3),
    );
    for (const options of [lognormal, analysis]) {
      expectNear(analyze({ ...options, covariates: [] }, trial).estimates.regime111.estimate / truth, 1, 0.04);
    }
  });
});

describe("the effect on log time", () => {
  const effectOf = (estimator, covariates, data) =>
    analyze({ method: "log-survival-effect", estimator, covariates }, data).estimates.effect;

  test("agrees with lm and glm", () => {
    // R: the mean difference of predict() from lm(log(time) ~ x1 + x2) in each arm; weighted.mean with glm's chances.
    expectNear(effectOf("regression", ["x1", "x2"], single).estimate, 2.24559963, 1e-7);
    expectNear(effectOf("normalized-ipw", ["x1", "x2"], single).estimate, 2.96451359, 1e-6);
  });

  test("augmented weighting survives either model being wrong", () => {
    const stream = new Stream(1);
    // By integration the regression's bias is −0.077 and the weights' is −0.29. The first is 8 standard errors here.
    const draw = (chance, level) =>
      Array.from({ length: 50_000 }, () => {
        const x = 2 * stream.uniform();
        const treatment = Number(stream.chance(chance(x)));
        return { x, treatment, time: Math.exp(level(x, treatment) + 0.3 * stream.normal()), status: 1 };
      });
    const curved = draw(
      (x) => expit(2 * x - 2),
      (x, treatment) => treatment + (1 + treatment) * x * x,
    );
    const stepped = draw(
      (x) => (x > 1.5 ? 0.9 : 0.2),
      (x, treatment) => treatment + 3 * x,
    );
    for (const [data, truth, wrong] of [
      [curved, 7 / 3, "regression"],
      [stepped, 1, "normalized-ipw"],
    ]) {
      const { estimate, se } = effectOf("aipw", ["x"], data);
      expectNear(estimate, truth, 3 * se);
      expect(Math.abs(effectOf(wrong, ["x"], data).estimate - truth)).toBeGreaterThan(3 * se);
    }
  });
});

describe("bad input", () => {
  const withCell = (name, row, value) => ({
    ...table.columns,
    [name]: Array.from(table.columns[name]).with(row, value),
  });

  test.each([
    ["state1", 0, 5, /Row 1, column "state1"/],
    ["state2", 0, 2, /Row 1, column "state2".*after resistance/],
    ["salvage", 1, null, /Row 2, column "salvage" is empty/],
    ["time3", 0, 4, /Row 1, column "time3".*did not reach/],
    ["time2", 0, 166.07, /Row 1, column "time".*add up to/],
    ["status", 0, 0, /Row 1, column "status".*death/],
  ])("%s in row %i as %s", (name, row, value, message) => {
    expect(refusalOf(() => analyze(analysis, withCell(name, row, value))).message).toMatch(message);
  });

  test.each([{ attrition: 0.1 }, { confounded: true }, { compare: ["regime011", "regime000"] }, { scenario: "xu-4" }])(
    "the formula names %j and points to calibrate",
    (keys) => {
      const [{ key, message }] = refusalOf(() => calculate({ design: design.id, ...keys })).problems;
      expect([key, message]).toEqual([Object.keys(keys)[0], expect.stringContaining("calibrate")]);
    },
  );

  test("a model's key beside a scenario, and times that overflow, are refused", () => {
    expect(
      refusalOf(() => generate({ design: design.id, scenario: "xu-4", n: 50, attrition: 0 })).problems[0].key,
    ).toBe("attrition");
    expect(refusalOf(() => calculate({ design: design.id, covariateMean: 1e5 })).problems[0].key).toBe("transitions");
  });

  test("a state that nobody is seen to leave, and a path that nobody took, are not passed over", () => {
    const rows = rowsOf(table).map(({ time, status, ...row }) => row);
    const stuck = rows.map((row) => (row.state3 === null ? row : { ...row, state3: 0 }));
    expect(refusalOf(() => analyze(lognormal, stuck)).message).toContain("censored after progression");
    const oneSalvage = rows.map((row) => (row.state3 === null ? row : { ...row, salvage: 1 }));
    expect(analyze(analysis, oneSalvage).warnings.map(({ code }) => code)).toContain("empty-path");
    expect(refusalOf(() => analyze(lognormal, oneSalvage)).message).toContain("progression to death");
  });

  test("the sampler refuses a large table, and its cost is told beforehand", () => {
    const large = generate({ ...first, n: 1001 });
    expect(refusalOf(() => analyze({ ...analysis, estimator: "ddp-gp" }, large)).message).toContain(
      "at most 1,000 rows",
    );
    expect(refusalOf(() => calculate({ design: design.id, scenario: "xu-2", n: 100 })).message).toMatch(
      /roughly \d+ s for each trial/,
    );
  });
});
