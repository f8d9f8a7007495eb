import { describe, expect, test } from "vitest";
import { examples } from "../../calculators/optimal-regime/examples.ts";
import { scenarios } from "../../calculators/optimal-regime/scenarios.ts";
import { analyze, generate, readTable, toCsv } from "../../index.ts";
import { fitNormalValue } from "../../src/estimators/regime/value/normal-value.ts";
import { readTwoStages } from "../../src/estimators/regime/value/two-stages.ts";
import { meanAbsolute } from "../../src/numerics/folded-normal.ts";
import { expectNear, refusalOf } from "../support/expect.ts";
import { referenceTable } from "../support/reference.ts";
import { mean, rowsOf, variance } from "../support/statistics.ts";

const [states, trial, three, responders] = await Promise.all(
  ["binary-states", "trial", "three-stage", "responders"].map(async (name) =>
    rowsOf(await referenceTable(`optimal-regime-${name}.csv`)),
  ),
);
const stages = [
  { treatment: "a1", main: ["o1"], contrast: ["o1"] },
  { treatment: "a2", main: ["o1", "a1", "o1:a1"], contrast: ["o2", "a1"] },
];
const qLearning = { method: "q-learning", stages };
const roseStages = scenarios["rose-normal"].stages;

/** A row's influence on a figure, from doubling it among many copies of the data. */
function influences(rows, figure, copies) {
  const many = Array.from({ length: copies }, () => rows).flat();
  const centre = figure(many);
  return rows.map((row) => (many.length + 1) * (figure([...many, row]) - centre));
}

describe("standard errors against numerical influences", () => {
  const some = three.slice(0, 40);
  const known = [1, 2, 3].map((k) => ({ treatment: `a${k}`, main: [`x${k}`], contrast: [`x${k}`], probability: 0.4 }));
  const partial = [
    { treatment: "a1", main: ["risk"], contrast: ["risk"], reward: "y1" },
    { treatment: "a2", eligible: "nonresponder", main: ["a1", "y1"], contrast: ["y1"] },
  ];
  test.each([
    [{ method: "q-learning", stages: known }, some],
    [{ method: "q-learning", stages: known, pseudoOutcome: "regret", better: "lower" }, some],
    [{ method: "g-estimation", stages: known }, some],
    [{ method: "dwols", stages: known }, some],
    [{ method: "q-learning", stages: partial, outcome: "y2" }, responders.slice(0, 40)],
  ])("case %#: the sandwich across stages", (analysis, rows) => {
    const moves = influences(rows, (data) => analyze(analysis, data).estimates.a1.estimate, 20);
    expectNear(
      Math.sqrt(mean(moves.map((it) => it * it)) / rows.length) / analyze(analysis, rows).estimates.a1.se,
      1,
      0.03,
    );
  });

  test("the normality-based test's σ̂", () => {
    const rows = trial.slice(0, 40);
    const fit = (data) =>
      fitNormalValue(
        readTwoStages(
          {
            columns: Object.fromEntries(
              Object.keys(rows[0]).map((name) => [name, Float64Array.from(data, (row) => row[name])]),
            ),
          },
          { stages: roseStages, outcome: "y" },
        ),
      );
    const exact = fit(rows).influences;
    influences(rows, (data) => fit(data).empiricalValue, 200).forEach((move, row) =>
      expectNear(move, exact[row], 0.03),
    );
  });
});

test("with one baseline covariate, the normal average is the integral along its line", () => {
  const table = generate({ design: "optimal-regime", scenario: "rose-heavy-tail", setting: 3, n: 200 });
  const options = { stages: scenarios["rose-heavy-tail"].stages, outcome: "y" };
  const { ofLevel, ofEffect, effectSd } = fitNormalValue(readTwoStages(table, options));
  const line = ({ coefficients: b }, x, a) => b[0] + b[1] * x + a * (b[2] + b[3] * x);
  const [centre, sd] = [mean(table.columns.x1), Math.sqrt(variance(table.columns.x1))];
  let integral = 0;
  for (let z = -8; z < 8; z += 0.001) {
    const best = Math.max(
      ...[-1, 1].map(
        (a) => line(ofLevel, centre + sd * z, a) + meanAbsolute(line(ofEffect, centre + sd * z, a), effectSd),
      ),
    );
    integral += (0.001 * best * Math.exp((-z * z) / 2)) / Math.sqrt(2 * Math.PI);
  }
  expectNear(
    analyze({ method: "normal-value-test", standardCareMean: 0, ...options }, table).estimates.value.estimate,
    integral,
    1e-4,
  );
});

test.each(["normal-value-test", "projection-value-test"])("%s mirrors when lower is better", (method) => {
  const higher = analyze({ method, stages: roseStages, standardCareMean: 4.4 }, trial);
  const lower = analyze(
    { method, stages: roseStages, standardCareMean: -4.4, better: "lower" },
    trial.map((row) => ({ ...row, y: -row.y })),
  );
  expectNear(lower.estimates.value.upper, -higher.estimates.value.lower, 1e-12);
  expect(lower.details.summary.slice(1)).toEqual(higher.details.summary.slice(1));
  expect([higher.details.rejects, lower.details.rejects]).toEqual([1, 1]);
});

test("rules are put in words, by group or by a cut", () => {
  const labelled = states.map((row) => ({ ...row, a2: row.a2 === 1 ? "Switch" : "Stay" }));
  const { summary } = analyze(
    { ...qLearning, stages: [stages[0], { ...stages[1], contrast: ["a1"], treated: "switch" }] },
    labelled,
  ).details;
  expect(summary[1]).toMatch(/^Stage 2: give a2 = Switch if a1 is 1\. Give a2 = Stay if a1 is −1\./);
  const { estimates, details } = analyze({ method: "dwols", stages: [{ treatment: "a3", contrast: ["x3"] }] }, three);
  const cut = -estimates.a3.estimate / estimates["a3:x3"].estimate;
  expectNear(Number(/give a3 = 1 if x3 is below (\S+);/.exec(details.summary[0])[1].replace("−", "-")), cut, 1e-4);
  expect(details.treatedShare.a3).toBe(mean(three.map(({ x3 }) => Number(x3 < cut))));
});

describe("files as people save them", () => {
  const clean = analyze(qLearning, states).estimates;

  test.each([
    [[0, 1], undefined],
    [["no", "Yes"], undefined],
    [[1, 2], 2],
    [["usual care", "Coaching"], "coaching"],
  ])("treatments coded %j give twice the ±1 contrast", (codes, treated) => {
    const recoded = states.map((row) => ({ ...row, a1: codes[(row.a1 + 1) / 2], a2: codes[(row.a2 + 1) / 2] }));
    const { estimates } = analyze({ ...qLearning, stages: stages.map((stage) => ({ ...stage, treated })) }, recoded);
    for (const term of ["a1", "a1:o1", "a2:o2"]) {
      expectNear(estimates[term].estimate, 2 * clean[term].estimate, 1e-10, term);
      expectNear(estimates[term].se, 2 * clean[term].se, 1e-10, term);
    }
    if (treated) expect(refusalOf(() => analyze(qLearning, recoded)).problems[0].key).toBe("stages[0].treated");
  });

  test("a title, semicolons, decimal commas, capitals and incomplete rows change nothing but the warning", async () => {
    const [header, ...lines] = toCsv(await referenceTable("optimal-regime-binary-states.csv"))
      .trim()
      .split(/\r?\n/);
    const body = lines.map((line) => line.replaceAll(",", "; ").replace(".", ","));
    const text = [
      "\uFEFFPilot export",
      "",
      header.toUpperCase().replaceAll(",", ";"),
      ...body,
      "",
      "1;1;NA;1;0,5",
      "1;1;1;1;.",
    ].join("\r\n");
    const { estimates, warnings } = analyze(qLearning, await readTable(new TextEncoder().encode(text)));
    expect(estimates).toEqual(clean);
    expect(warnings.find(({ code }) => code === "rows-dropped").message).toContain("2 rows of 302");
  });

  test.each([
    [{ a2: 3 }, 'Row 5, column "a2"'],
    [{ o2: "high" }, 'Row 5, column "o2"'],
  ])("the stray cell %j is named", (change, message) => {
    expect(refusalOf(() => analyze(qLearning, states.with(4, { ...states[4], ...change }))).message).toContain(message);
  });
});

test.each([
  [{ stages: [{ ...stages[0], main: ["a2"] }, stages[1]] }, "stages[0].main"],
  [{ stages: [stages[0], { ...stages[1], main: ["o1", "o1:o1"] }] }, '"o1:o1" is constant'],
  [{ stages: [stages[0]], variance: "m-out-of-n" }, "exactly 2 stages"],
  [{ term: "a3" }, "`term`"],
])("%j is refused", (change, message) => {
  expect(refusalOf(() => analyze({ ...qLearning, ...change }, states)).message).toContain(message);
});

test("an erased earlier effect and a non-regular fit are warned of", () => {
  const { warnings } = analyze({ ...qLearning, stages: [stages[0], { ...stages[1], main: ["o1"] }] }, states);
  expect(warnings.map(({ code }) => code)).toEqual(["earlier-effect-omitted", "non-regular"]);
});

test("adaptive tuning gives the resample size of the tuning that it chose", () => {
  const { details } = analyze(
    { ...qLearning, variance: "m-out-of-n", mTuning: "adaptive", resamples: 20 },
    states.slice(0, 100),
  );
  expect(Number.isInteger(Math.round(1e6 * details.mTuning) / 25_000)).toBe(true);
  expect(details.m).toBe(Math.ceil(100 ** (1 - (details.nonRegularity * details.mTuning) / (1 + details.mTuning))));
});

test("the normality-based rule's words give the same decisions as the rule", () => {
  const { study, data } = examples[1];
  const { details } = analyze(
    { method: "normal-value-test", stages: study.stages, outcome: "improvement", standardCareMean: 8 },
    data(),
  );
  const [, low, high] = /give first = 1 if baseline is above (\S+) and below (\S+);/.exec(details.summary[1]);
  expect(mean(data().columns.baseline.map((x) => Number(x > low && x < high)))).toBe(details.treatedShare.first);
});

test("a first stage with no estimated effect still has a standard error, and a warning", () => {
  const rows = [-1, 1].flatMap((a1) =>
    [-1, 1].flatMap((a2) => [0, 1, 2, 5].map((noise) => ({ a1, a2, y: a2 + noise }))),
  );
  const { estimates, warnings } = analyze(
    { method: "projection-value-test", stages: [{ treatment: "a1" }, { treatment: "a2" }], standardCareMean: 0 },
    rows,
  );
  expectNear(estimates.value.se, Math.sqrt(variance([0, 1, 2, 5]) / 4), 1e-12);
  expect(warnings.map(({ code }) => code)).toEqual(["earlier-effect-omitted"]);
});

test("a stated chance of treatment that overrides a propensity model is warned of", () => {
  const { warnings } = analyze(
    { method: "dwols", stages: [{ treatment: "a3", propensity: ["x3"], probability: 0.5 }] },
    three,
  );
  expect(warnings.map(({ code }) => code)).toEqual(["propensity-unused"]);
});
