import { describe, expect, test } from "vitest";
import { readStudy } from "../../calculators/core/read-study.ts";
import design from "../../calculators/treatment-length/design.ts";
import { analyze, generate, simulate } from "../../index.ts";
import { agreement, trueValue } from "../../simulations/generators/treatment-length/truth.ts";
import { adaptiveLasso } from "../../src/estimators/treatment-length/adaptive-lasso.ts";
import { families } from "../../src/models/glm/families.ts";
import { fitGlm } from "../../src/models/glm/glm.ts";
import { LogisticLasso } from "../../src/models/linear/lasso.ts";
import { expit } from "../../src/models/glm/links.ts";
import { Stream } from "../../src/random/stream.ts";
import { expectNear, refusalOf } from "../support/expect.ts";
import { referenceTable } from "../support/reference.ts";
import { mean, rowsOf } from "../support/statistics.ts";

const table = await referenceTable("causal-survival-length.csv");
const analysis = { method: "quality-adjusted-lifetime", covariates: ["z1", "z2"], horizon: 26, rule: [1, -1, -1] };
const study = readStudy(design, { design: design.id, n: 100 });

describe("the generator", () => {
  test("a large trial gives back its rates, and weighting it gives the true values", () => {
    const given = { design: design.id, n: 20_000, startIntercept: 0.3, censoringIntercept: -1, deathIntercept: -4.5 };
    const trial = generate(given, { seed: 1 });
    const rows = rowsOf(trial);
    const slopes = (some, outcome) => {
      const x = [() => 1, (row) => row.z1 + row.z2].map((read) => Float64Array.from(some, read));
      return fitGlm(
        x,
        Float64Array.from(some, (row) => row[outcome]),
        families.binomial,
      ).coefficients;
    };
    const starting = slopes(
      rows.filter((row, place) => row.period > 0 && rows[place - 1].treatment === 0),
      "treatment",
    );
    const leaving = slopes(
      rows.filter((row) => row.period > 0),
      "censored",
    );
    [0.3, -0.5].forEach((value, k) => expectNear(starting[k], value, 0.15));
    [-1, -1].forEach((value, k) => expectNear(leaving[k], value, 0.15));
    const entry = rows.filter((row) => row.period === 0);
    expectNear(mean(entry.map((row) => row.status)), 1 - (1 - expit(-4.5 - 0.8)) ** 10, 0.005);

    const { estimates } = analyze({ ...analysis, comparator: [1, 0, 0] }, trial);
    const checked = readStudy(design, given);
    expectNear(estimates.value.estimate, trueValue(checked, [1, -1, -1], 26), 3 * estimates.value.se);
    expectNear(estimates.comparator.estimate, trueValue(checked, [1, 0, 0], 26), 3 * estimates.comparator.se);
  });

  test.each([[[1, -1, -1]], [[-1, 0, 0]], [[0.5, -1, 0]]])(
    "the value of %j is that of lives run week by week",
    (rule) => {
      const stream = new Stream(5);
      const between = (low) => low + (1 - low) * stream.uniform();
      const lives = Array.from({ length: 60_000 }, () => {
        let [z1, z2, quality, treated, onRule, total] = [between(0.6), between(0.6), between(0.6), false, true, 0];
        for (let week = 0; week < 60; week++) {
          if (week > 0 && week % 10 === 0) {
            z1 *= between(0.52);
            z2 *= between(0.52);
            const should = treated || z1 + z2 <= 1;
            treated ||= rule[0] + rule[1] * z1 + rule[2] * z2 >= 0;
            onRule &&= treated === should;
            quality *= between(0.52) - (onRule ? 0 : 0.1);
          }
          total += quality;
          if (stream.chance(expit(-5 + 0.75 * Math.floor(week / 10) - (z1 + z2) / 2 - 0.5 * treated * onRule))) break;
        }
        return Math.min(26, total);
      });
      expectNear(trueValue(study, rule, 26), mean(lives), 0.07);
    },
  );

  test("a search is scored by the true value of its rule", async () => {
    expect(agreement(study, [2, -2, -2])).toBe(1);
    expect(agreement(study, [-1, 0, 0])).toBeLessThan(0.01);
    const analyses = { search: { method: analysis.method, smooth: true } };
    const { search } = (await simulate({ design: design.id, n: 200, analyses }, { replicates: 2, workers: 1 }))
      .analyses;
    expect(search.details.value).toBeLessThan(search.truth);
    expect(search.details.value).toBeGreaterThan(trueValue(study, [-1, 0, 0], 26));
    expect(search.details.agreement.all).toBeGreaterThan(0);
    expect(search.power).toBeUndefined();
  });
});

describe("the lasso", () => {
  test("agrees with glmnet", () => {
    // glmnet 4.1-6: glmnet(X, treatment, "binomial", standardize = FALSE, lambda = c(0.02, 0.002), thresh = 1e-14).
    const expected = [
      [0.02, [0.868502, 0, 0, 0, -0.001178, 0, 0, -0.096888, -0.153132, 0, 0, -0.509697, -0.406372, 0, 0, 0]],
      [
        0.002,
        [
          1.33539, -0.01734, -0.19412, 0.155191, -0.358146, -0.016668, -0.391482, -0.149558, -0.132947, -0.203222, 0,
          -0.445813, -0.275615, -0.118908, 0, -0.120467,
        ],
      ],
    ];
    const rows = rowsOf(table).filter((row) => row.period > 0);
    const columns = [(row) => row.z1, (row) => row.z2, (row) => Math.min(row.z1, row.z2)].flatMap((read) =>
      [0.3, 0.4, 0.5, 0.6, 0.7].map((knot) => Int32Array.from(rows.keys()).filter((row) => read(rows[row]) >= knot)),
    );
    const lasso = new LogisticLasso(
      columns,
      Float64Array.from(rows, (row) => Number(row.treatment)),
    );
    for (const [penalty, coefficients] of expected) {
      lasso.fit(penalty, 1e-7);
      [lasso.intercept, ...lasso.coefficients].forEach((value, k) => expectNear(value, coefficients[k], 1e-5));
    }
  });

  test("the adaptive lasso finds a band that a logistic model misses, with few terms", () => {
    const stream = new Stream(2);
    const x = [0, 1].map(() => Float64Array.from({ length: 1000 }, () => stream.uniform()));
    const truth = x[0].map((z, row) => (z > 1 / 3 && z < 2 / 3 && x[1][row] > 0.3 ? 0.8 : 0.2));
    const y = truth.map((chance) => Number(stream.chance(chance)));
    const fit = adaptiveLasso(x, y, Float64Array.from(y.keys()), 1000);
    const errorOf = (chances) => mean(chances.map((chance, row) => (chance - truth[row]) ** 2));
    const logistic = fitGlm([y.map(() => 1), ...x], y, families.binomial).means;
    expect(errorOf(fit.chances)).toBeLessThan(errorOf(logistic) / 4);
    expect(fit.terms).toBeLessThan(Math.sqrt(1000));
    expect(fit.penalty).toBeLessThanOrEqual(fit.crossValidatedPenalty);
  });
});

describe("bad input", () => {
  const withCell = (name, row, value) => ({
    ...table.columns,
    [name]: Array.from(table.columns[name]).with(row, value),
  });

  test.each([
    ["period", 1, 2, /Row 3, column "period".*no gap or repeat/],
    ["quality", 1, 1.2, /Row 2, column "quality".*from 0 to 1/],
    ["treatment", 3, 0, /Row 4, column "treatment".*must go on/],
    ["treatment", 0, 1, /Row 1, column "treatment".*period 0/],
    ["status", 1, 1, /Row 2, column "status".*later period/],
    ["censored", 3, 1, /Row 4, column "time".*must be 0/],
    ["z1", 1, null, /Row 2, column "z1" is empty/],
  ])("%s in row %i as %s", (name, row, value, message) => {
    expect(refusalOf(() => analyze(analysis, withCell(name, row, value))).message).toMatch(message);
  });

  test("options that do not go together are named", () => {
    expect(refusalOf(() => analyze({ ...analysis, rule: [1, 2] }, table)).problems[0].key).toBe("rule");
    expect(refusalOf(() => analyze({ ...analysis, term: "difference" }, table)).problems[0].key).toBe("term");
  });

  test("a horizon past the data, and a rule that few followed, are warned of", () => {
    const codes = (options) => analyze({ ...analysis, ...options }, table).warnings.map(({ code }) => code);
    expect(refusalOf(() => codes({ horizon: 5 })).message).toContain("before the first decision");
    expect(codes({ horizon: 10 })).toEqual([]);
    expect(codes({})).toEqual(["follow-up-ended"]);
    expect(codes({ horizon: 100 })).toContain("horizon-past-data");
    const few = rowsOf(table).filter((row) => row.id <= 60);
    expect(analyze({ ...analysis, weightCovariates: [] }, few).warnings.map(({ code }) => code)).toContain(
      "few-followers",
    );
  });
});
