import { expect, test } from "vitest";
import { designs } from "../../calculators/core/registry.ts";
import { analyze, generate } from "../../index.ts";
import { comparisonSentence } from "../../reports/figures/comparison.ts";
import { estimatesGrid } from "../../reports/grids.ts";
import { detailLabel, termLabel } from "../../reports/labels.ts";
import { verdictOn } from "../../reports/verdict.ts";
import { worded } from "../../reports/worded.ts";

/** From each analysis's power and type I error. */
function simulationOf(replicates, rates) {
  const analyses = Object.entries(rates).map(([label, [power, typeIError]]) => [
    label,
    {
      power,
      powerMcse: Math.sqrt((power * (1 - power)) / replicates),
      unconditionalPower: power,
      unconditionalPowerMcse: Math.sqrt((power * (1 - power)) / replicates),
      typeIError,
      failed: 0,
      analysis: {},
      details: {},
    },
  ]);
  return { study: { alpha: 0.05, sides: 2 }, replicates, analyses: Object.fromEntries(analyses) };
}

test.each([
  [{ alpha: 0.05, sides: 2 }, "95% interval", 1.96],
  [{ alpha: 0.025, sides: 1 }, "95% interval", 1.96],
  [{ alpha: 0.05, sides: 1 }, "90% interval", 1.645],
])("an interval at %o is headed with the confidence that its width has", (options, heading, quantile) => {
  const trial = generate({ design: "win-statistics", winRatio: 1.5, tieProbability: 0.1 });
  const result = analyze({ method: "pairwise-comparisons", outcome: "y", ...options }, trial);
  const { lower, upper, se } = result.estimates.winRatio;
  expect(Math.log(upper / lower) / 2 / se).toBeCloseTo(quantile, 2);
  expect(estimatesGrid(result).header[2]).toBe(heading);
});

test("our names become words, and the user's keep their spelling", () => {
  const analysis = { method: "any", term: "winRatio", covariates: ["ageGroup"], stages: [{ treatment: "drug" }] };
  const terms = ["winRatio", "regime100", "ageGroup", "ageGroup2", "drug", "drug:x1", "a1"];
  expect(terms.map((term) => termLabel(term, analysis))).toEqual(["Win ratio", "Regime 100", ...terms.slice(2)]);
  expect(["se.kcmr", "clusterSd", "followers.myRule"].map(detailLabel)).toEqual([
    "SE: Kauermann-Carroll with MR",
    "Cluster SD",
    "Followers: myRule",
  ]);
});

test("a SMART's codes, and a choice in a message, are given as the form gives them", () => {
  expect([termLabel("mean(1,-1)", { method: "smart-gee" }), detailLabel("cellCounts.-1,0,1")]).toEqual([
    "Mean under A, then D for non-responders",
    "Number on the path: non-responders to B given C",
  ]);
  expect(worded(designs.get("smart"), '`outcome` is "survival", and `aim` is "other".')).toMatch(
    /^“[^`]+” is “Time to an event”, and “What is compared\?” is "other"/,
  );
});

test("a power is called lower than the formula's only when the interval that is quoted lies below that", () => {
  for (let rejections = 130; rejections <= 200; rejections++) {
    const { power, sentence } = verdictOn(simulationOf(200, { primary: [rejections / 200, 0.05] }), 0.825);
    const [lower, upper] = /interval ([\d.]+) to ([\d.]+)/.exec(sentence).slice(1).map(Number);
    if (lower <= 82.5 && 82.5 <= upper) expect(power, sentence).toBe("agrees");
    if (rejections < 145) expect(power, sentence).toBe("lower");
  }
});

test("a test is not praised for power that comes with a raised type I error", () => {
  const rates = { planned: [0.8, 0.048], liberal: [0.88, 0.066] };
  expect(comparisonSentence(simulationOf(500, rates))).not.toContain("liberal");
  expect(comparisonSentence(simulationOf(500, { ...rates, adjusted: [0.86, 0.052] }))).toContain(
    "“adjusted” has the most power",
  );
});
