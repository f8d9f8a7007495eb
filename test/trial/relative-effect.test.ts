import { expect, test } from "vitest";
import { designOf } from "../../calculators/core/registry.ts";
import { calculate, generate } from "../../index.ts";
import { expectNear, refusalOf } from "../support/expect.ts";

const designs = {
  "two-arm": { n: 600 },
  "cluster-parallel": { clusters: 40, clusterSize: 30 },
  "stepped-wedge": { sequences: 4, clusters: 24, clusterSize: 20, icc: 0.05 },
  smart: { n: 900, responseRate: 0.4 },
};
const risks = { outcome: "binary", controlRisk: 0.4 };
const rates = { outcome: "count", controlRate: 2 };
const cases = Object.entries(designs).flatMap(([design, size]) => {
  const isParallel = design === "cluster-parallel";
  const binary = { design, ...size, ...risks, ...(isParallel && { icc: 0.05 }) };
  const count = { design, ...size, ...rates, ...(isParallel && { rateCv: 0.2 }) };
  const times =
    design === "smart" ? { eventProbability: 0.6 } : { controlRate: 1, followUp: 1, ...(isParallel && { icc: 0.05 }) };
  return [
    [binary, "riskRatio", 0.75, "treatedRisk", 0.3],
    [binary, "oddsRatio", 0.5, "treatedRisk", 0.25],
    [binary, "relativeReduction", 0.25, "treatedRisk", 0.3],
    ...(design === "smart"
      ? []
      : [
          [count, "rateRatio", 0.75, "treatedRate", 1.5],
          [count, "relativeReduction", 0.25, "treatedRate", 1.5],
        ]),
    ...(design === "stepped-wedge"
      ? []
      : [[{ design, ...size, outcome: "survival", ...times }, "relativeReduction", 0.25, "hazardRatio", 0.75]]),
  ].map(([study, key, value, own, treated]) => ({ design, study, key, value, own, treated }));
});

test.each(cases)(
  "$design: $key only converts to $own, and can be solved for",
  ({ study, key, value, own, treated }) => {
    const result = calculate({ ...study, [key]: value });
    expectNear(result.power, calculate({ ...study, [own]: treated }).power, 1e-10);
    expectNear(result.details[own], treated, 1e-12);
    expect(result.study).not.toHaveProperty(own);
    expect(Object.keys(generate(result.study).columns)).toEqual(
      Object.keys(generate({ ...study, [own]: treated }).columns),
    );
    expect(designOf(study).narrate(result).paragraph).toMatch(/ratio of|reduction of/);

    const found = calculate({ ...study, solveFor: key, direction: "decrease" });
    expectNear(found.details[own], calculate({ ...study, solveFor: own, direction: "decrease" }).solved.value, 1e-7);
    expect(designOf(study).narrate(found).figures[0].label).toMatch(/Detectable .*(ratio|reduction)/);
  },
);

test("a reduction is sought as a decrease, and bad values are refused under the key that was given", () => {
  const study = { design: "two-arm", ...risks };
  expect(calculate({ ...study, n: 600, solveFor: "relativeReduction" }).solved.value).toBeGreaterThan(0);
  expect(refusalOf(() => calculate({ ...study, riskRatio: 3 })).message).toMatch(/`riskRatio` is 3.*between 0 and 2.5/);
  expect(refusalOf(() => calculate({ ...study, riskRatio: 1 })).problems[0].key).toBe("riskRatio");
  expect(refusalOf(() => calculate({ ...study, riskRatio: 0.5, treatedRisk: 0.2 })).message).toContain("only one");
});
