import { expect, test } from "vitest";
import { analyze } from "../../index.ts";
import { CoxSandwich } from "../../src/models/survival/cox-sandwich.ts";
import { fitCox } from "../../src/models/survival/cox.ts";
import { fallingOrder } from "../../src/numerics/order.ts";
import { Stream } from "../../src/random/stream.ts";
import { expectNear, refusalOf } from "../support/expect.ts";
import { referenceTable } from "../support/reference.ts";
import { mean, rowsOf } from "../support/statistics.ts";

const people = rowsOf(await referenceTable("parallel-two-arm.csv"));
const clustered = rowsOf(await referenceTable("parallel-unequal.csv"));
const total = (rows, term) => rows.reduce((sum, row) => sum + term(row), 0);

test("Welch's test is R's t.test", () => {
  const { se, df, p } = analyze({ method: "linear", variance: "welch" }, people).estimates.effect;
  [0.2658875955, 171.6632526, 0.1616157612].forEach((value, k) => expectNear([se, df, p][k], value, 1e-7));
});

const asGeepack = { method: "gee", outcome: "event", family: "binomial", variance: "robust", momentCorrection: false };
const largeCounts = people.map((row) => ({ ...row, y: 700 * row.count + row.id }));

// From coxph, MASS's glm.nb and geeglm on the same rows.
test.each([
  [{ method: "cox", covariates: ["x"], ties: "efron" }, -0.656767273, 0.1764289512, people],
  [{ method: "negative-binomial", covariates: ["x"], exposure: "exposure" }, -0.6186025627, 0.1576512817, largeCounts],
  [{ ...asGeepack, link: "identity" }, 0.1197298218, 0.07786216958, clustered],
  [{ ...asGeepack, link: "log", covariates: ["h"] }, 0.3525609417, 0.228036432, clustered],
])("%j agrees with R", (analysis, estimate, se, rows) => {
  const { effect } = analyze(analysis, rows).estimates;
  expectNear(effect.estimate, estimate, 1e-6);
  expectNear(effect.se, se, 1e-6);
});

test("the weighted Cox sandwich is coxph's, with tied times", () => {
  const column = (name) => Float64Array.from(people, (row) => row[name]);
  const data = {
    columns: [column("treatment"), column("x")],
    time: column("time"),
    status: column("status"),
    weights: column("exposure"),
    cluster: people.map(({ id }) => id % 20),
    clusters: 20,
  };
  const sandwich = new CoxSandwich(data, fitCox(data));
  [0.02217733575, 0.00532153793].forEach((value, term) => expectNear(sandwich.variance(term), value, 1e-9));
});

test("with tied times, the running sums of the corrected Cox variance equal its definition", () => {
  const rows = clustered.map((row) => ({ ...row, time: Math.ceil(8 * row.time) }));
  const { estimates, details } = analyze({ method: "marginal-cox" }, rows);
  const risk = (row) => Math.exp(estimates.effect.estimate * row.treatment);
  const times = [...new Set(rows.map(({ time }) => time))];
  const sumsAt = (some, time) => {
    const atRisk = some.filter((row) => row.time >= time);
    const events = atRisk.filter((row) => row.time === time && row.status);
    return { atRisk, events, s0: total(atRisk, risk), s1: total(atRisk, (row) => risk(row) * row.treatment) };
  };
  const sets = times
    .map((time) => sumsAt(rows, time))
    .map(({ events, s0, s1 }) => ({ s0, e: s1 / s0, jump: events.length / s0 }));
  const model = 1 / total(sets, ({ s0, e, jump }) => jump * s0 * e * (1 - e));
  const variance = total([...new Set(rows.map((row) => row.cluster))], (cluster) => {
    let [u, g, omega, t] = [0, 0, 0, 0];
    sets.forEach(({ s0, e, jump }, k) => {
      const own = sumsAt(
        rows.filter((row) => row.cluster === cluster),
        times[k],
      );
      const martingale = own.events.length - own.s0 * jump;
      u += total(own.events, (row) => row.treatment - e) - (own.s1 - e * own.s0) * jump;
      g += total(own.atRisk, (row) => risk(row) * (row.treatment - e) ** 2 * jump);
      omega += e * (1 - e) * martingale + own.s1 * (1 - e) * jump;
      t += ((own.s1 - e * own.s0) / s0) * martingale;
    });
    return ((model * (u + g * model * u + t)) / (1 - omega * model)) ** 2;
  });
  expectNear(details.se.mdmr, Math.sqrt(variance), 1e-9);
});

test("the bucket sort is a stable sort, whatever the values", () => {
  const stream = new Stream(1);
  for (const draw of [() => stream.normal(), () => stream.index(3), () => Math.exp(30 * stream.normal()), () => 1]) {
    const values = Array.from({ length: 500 }, draw);
    expect([...fallingOrder(values)]).toEqual([...values.keys()].sort((a, b) => values[b] - values[a]));
  }
});

const binary = { outcome: "event", family: "binomial" };
const counts = { outcome: "count", family: "poisson", exposure: "exposure" };

test.each([
  ...["cluster-t", "linear-mixed", "gee", "marginal-cox", "standardization"].map((method) => ({ method })),
  { method: "logistic-mixed", outcome: "event" },
  { method: "qif", variant: "standard", ...counts },
  ...["cluster-means", "linear-mixed", "gee"].map((model) => ({
    method: "standardization",
    model,
    measure: "ratio",
    ...counts,
  })),
])("%j ignores the order of rows, the labels, and a covariate's units", (analysis) => {
  const adjusted = { ...analysis, covariates: ["x", "h"] };
  const changed = clustered.map((row) => ({ ...row, cluster: `Site ${row.cluster}`, x: 100 + 10 * row.x }));
  const [before, after] = [clustered, new Stream(2).shuffle(changed)].map(
    (rows) => Object.values(analyze(adjusted, rows).estimates)[0],
  );
  expectNear(after.estimate, before.estimate, 1e-5);
  expectNear(after.se, before.se, 1e-5);
});

test("an outcome's units do not upset the GEE", () => {
  const { se } = analyze({ method: "gee" }, clustered).estimates.effect;
  for (const unit of [1e-12, 1e12]) {
    const rows = clustered.map((row) => ({ ...row, y: unit * row.y }));
    expectNear(analyze({ method: "gee" }, rows).estimates.effect.se / unit, se, 1e-7);
  }
});

test("unadjusted standardization is the difference of the arms' mean cluster risks", () => {
  const armMean = (arm) => {
    const rows = clustered.filter((row) => row.treatment === arm);
    return mean(
      [...new Set(rows.map((row) => row.cluster))].map((id) =>
        mean(rows.filter((row) => row.cluster === id).map((row) => row.event)),
      ),
    );
  };
  const { clusterAverage } = analyze({ method: "standardization", ...binary }, clustered).estimates;
  expectNear(clusterAverage.estimate, armMean(1) - armMean(0), 1e-8);
});

test("with equal sizes, QIF is the GEE and there is no size contrast", async () => {
  const equal = await referenceTable("parallel-equal.csv");
  const gee = analyze({ method: "gee", variance: "robust", ...binary }, equal).estimates.effect;
  for (const variant of ["standard", "gee-class", "2a", "2b", "3", "4a", "4b", "5"]) {
    const { effect } = analyze({ method: "qif", variant, ...binary }, equal).estimates;
    expectNear(effect.estimate, gee.estimate, 1e-7, variant);
    expectNear(effect.se, gee.se, 1e-7, variant);
  }
  const { estimates, warnings } = analyze({ method: "standardization" }, equal);
  expect([estimates.sizeContrast, warnings[0].code]).toEqual([undefined, "equal-sizes"]);
});

test("a margin at an interval's end has a p-value of alpha", () => {
  const { upper } = analyze({ method: "marginal-cox" }, clustered).estimates.effect;
  expectNear(analyze({ method: "marginal-cox", margin: Math.exp(upper) }, clustered).estimates.effect.p, 0.05, 1e-9);
});

test.each([
  [{ method: "gee" }, (row, index) => (index === 3 ? { treatment: 1 } : {}), "Row 4"],
  [{ method: "gee" }, (row) => ({ treatment: Number(row.cluster === 1) }), "at least 2 clusters"],
  [{ method: "gee", ...binary }, (row) => ({ event: row.event * row.treatment }), "no events"],
  [{ method: "gee", ...counts }, () => ({ count: 1.5 }), "whole number"],
  [{ method: "gee", covariates: ["h"] }, (row) => ({ h: Number(row.cluster === 1) }), "does not exist"],
  [{ method: "cluster-t", covariates: ["h"] }, () => ({ h: 2 }), "same in every row"],
  [{ method: "marginal-cox" }, () => ({ status: 0 }), "no events"],
])("%j says what is wrong with data that it cannot fit (%#)", (analysis, change, text) => {
  const rows = clustered.map((row, index) => ({ ...row, ...change(row, index) }));
  expect(refusalOf(() => analyze(analysis, rows)).message).toContain(text);
});
