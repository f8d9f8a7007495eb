import { describe, expect, test } from "vitest";
import { rankIccOf } from "../../calculators/win-statistics/categories.ts";
import { maoChances } from "../../calculators/win-statistics/hierarchy/mao.ts";
import { hierarchyOf } from "../../calculators/win-statistics/hierarchy/population.ts";
import { calculate } from "../../index.ts";
import { NoFormulaError } from "../../src/study/errors.ts";
import { expectNear, refusalOf } from "../support/expect.ts";

const design = "win-statistics";
const controlProbabilities = [0.1, 0.2, 0.3, 0.25, 0.15];
const death = { name: "death", type: "survival", terminal: true, controlRate: 0.3, hazardRatio: 0.5 };
const stroke = { name: "stroke", type: "survival", controlRate: 0.8, hazardRatio: 0.6 };

test("a hierarchy of one ordinal endpoint agrees with the exact formulas for categories", () => {
  const outcome = { controlProbabilities, oddsRatio: 2 };
  const shared = { design, measure: "win-ratio", allocation: 0.6, clusters: 40, clusterSize: 10 };
  for (const latentIcc of [0.05, 0.4, 0.9]) {
    const exact = calculate({ ...shared, ...outcome, latentIcc }).details;
    const sampled = calculate({
      ...shared,
      endpoints: [{ name: "y", type: "ordinal", ...outcome }],
      latentIcc,
    }).details;
    for (const key of ["netBenefit", "tieProbability", "se", "icc", "designEffect"])
      expectNear(sampled[key] / exact[key], 1, 0.02, key);
    for (const [name, { power }] of Object.entries(exact.formulas))
      expectNear(sampled.formulas[name].power, power, 0.012, name);
  }
});

test.each([0, 2])("Mao's quadrature agrees with the generated sample, with accrual over %d", (accrualTime) => {
  const inputs = {
    design,
    endpoints: [death, stroke],
    copula: "gumbel",
    kendallTau: 0.5,
    accrualTime,
    dropoutRate: 0.2,
  };
  const { study, details } = calculate(inputs);
  const { win, loss } = maoChances(hierarchyOf(study), [0.5, 0.6]);
  expectNear(details.win, win, 0.003);
  expectNear(details.loss, loss, 0.003);
  expectNear(
    details.endpoints.death.slope + details.endpoints.stroke.slope,
    maoChances(hierarchyOf(study), [1, 1]).win,
    1e-6,
  );
});

test("the rank ICC of a median split is the arcsine law, however high the latent ICC", () => {
  for (const latentIcc of [0.01, 0.5, 0.99, 0.9999]) {
    expectNear(rankIccOf([0.5, 0.5], latentIcc), (2 / Math.PI) * Math.asin(latentIcc), 1e-7);
  }
});

test("the four ways to give a summary effect are one effect", () => {
  const first = calculate({ design, winRatio: 1.5, tieProbability: 0.3 });
  for (const key of ["winOdds", "netBenefit", "winProbability"]) {
    const other = calculate({ design, [key]: first.details[key], tieProbability: 0.3, measure: "win-ratio" });
    expectNear(other.solved.exact, first.solved.exact, 1e-6);
  }
});

test.each([
  ...["winRatio", "winOdds", "netBenefit", "winProbability"].flatMap((key) => [
    [key, { tieProbability: 0.4, n: 300 }],
    [key, { tieProbability: 0.4, clusters: 30, clusterSize: 20, latentIcc: 0.05 }],
  ]),
  ...["oddsRatio", "latentShift"].flatMap((key) => [
    [key, { controlProbabilities, n: 300, formula: "rank-sum" }],
    [key, { controlProbabilities, assignment: "mixed", comparison: "max", clusters: 30, clusterSize: 20, icc: 0.05 }],
  ]),
])("the detectable %s has the target power", (solveFor, inputs) => {
  const { study, details } = calculate({ design, solveFor, ...inputs });
  expectNear(calculate({ ...study, solveFor: "power" }).power, 0.8, 1e-8);
  expect(details.netBenefit).toBeGreaterThan(0);
});

test("a mixed design's count is the smallest that reaches the target, although power dips", () => {
  for (const oddsRatio of [1.5, 1.7, 2, 2.5, 4, 30]) {
    const inputs = {
      design,
      controlProbabilities,
      oddsRatio,
      assignment: "mixed",
      comparison: "within",
      clusterSize: 30,
      icc: 0.05,
    };
    // Four clusters, and six, leave only two with both arms.
    let clusters = 5;
    while (clusters === 6 || calculate({ ...inputs, clusters }).power < 0.8) clusters++;
    expect(calculate(inputs).solved).toEqual({ key: "clusters", value: clusters });
  }
});

describe("bad input is refused by name, with what would be valid", () => {
  const ordinal = { controlProbabilities, oddsRatio: 1.5 };
  const grade = { name: "grade", type: "ordinal", controlProbabilities };
  test.each([
    ["controlProbabilities", /sums to 0.9.*sum to 1/, { controlProbabilities: [0.4, 0.5], oddsRatio: 2 }],
    ["controlProbabilities", /at least two/, { controlProbabilities: [1, 0], oddsRatio: 2 }],
    ["treatedProbabilities", /must have 5/, { controlProbabilities, treatedProbabilities: [0.5, 0.5] }],
    ["winOdds", /above 0.4286 and below 2.333/, { winOdds: 3, tieProbability: 0.6 }],
    ["winRatio", /too small to detect/, { winRatio: 1 }],
    ["controlProbabilities", /only one/, { winRatio: 1.5, ...ordinal }],
    ["tieProbability", /applies only/, { ...ordinal, tieProbability: 0.2 }],
    ["measure", /never loses/, { controlProbabilities, treatedProbabilities: [1, 0, 0, 0, 0], measure: "win-ratio" }],
    ["assignment", /"individual" or "cluster"/, { winRatio: 1.5, assignment: "mixed", clusterSize: 4, icc: 0.1 }],
    ["icc", /latentIcc/, { ...ordinal, clusterSize: 4 }],
    ["clusterSize", /at least 2/, { ...ordinal, assignment: "mixed", clusterSize: 1, icc: 0.1 }],
    ["clusters", /at least 7/, { ...ordinal, assignment: "mixed", clusters: 6, clusterSize: 4, icc: 0.1 }],
    ["clusters", /at least \d+/, { ...ordinal, solveFor: "clusterSize", clusters: 6, icc: 0.1 }],
    ["followUp", /above 0/, { endpoints: [death], followUp: 0 }],
    ["endpoints[1].terminal", /At most one/, { endpoints: [death, { ...stroke, terminal: true }] }],
    ["endpoints[1].name", /differ/, { endpoints: [stroke, stroke] }],
    ["endpoints[0].name", /already has a column "time"/, { endpoints: [{ ...grade, name: "time", oddsRatio: 2 }] }],
    ["endpoints[0].oddsRatio", /exactly one/, { endpoints: [grade] }],
    [
      "endpoints[0].controlRate",
      /at most 1,/,
      { endpoints: [{ name: "n", type: "count", controlRate: 2, treatedRate: 1 }], followUp: 100 },
    ],
    [
      "endpointCorrelation",
      /above −0.5/,
      { endpoints: [death, stroke, { ...grade, oddsRatio: 2 }], endpointCorrelation: -0.6 },
    ],
    ["endpointCorrelation", /must have 2/, { endpoints: [death, stroke], endpointCorrelation: [[1]] }],
    [
      "endpointCorrelation",
      /symmetric/,
      {
        endpoints: [death, stroke],
        endpointCorrelation: [
          [1, 0.2],
          [0.3, 1],
        ],
      },
    ],
    ["copula", /"gaussian" with clusters/, { endpoints: [death], copula: "gumbel", clusterSize: 5, icc: 0.1 }],
  ])("%s: %s", (key, message, inputs) => {
    const [problem] = refusalOf(() => calculate({ design, ...inputs })).problems;
    expect(problem).toEqual({ key, message: expect.stringMatching(message) });
  });

  test("a hierarchy in split clusters points to calibrate", () => {
    const error = refusalOf(() =>
      calculate({ design, endpoints: [death], assignment: "within-cluster", clusterSize: 8, icc: 0.1 }),
    );
    expect(error).toBeInstanceOf(NoFormulaError);
    expect(error.message).toContain("calibrate");
  });
});
