import { expect, test } from "vitest";
import { examples } from "../../calculators/optimal-regime/examples.ts";
import { calculate, generate, simulate } from "../../index.ts";
import { expectNear, refusalOf } from "../support/expect.ts";

const data = examples[1].data();
const onPilot = { design: "optimal-regime", ...examples[1].study };
const quick = { ...onPilot, resamples: 100, searchPoints: 10, searchStarts: 0 };
const normal = { ...onPilot, procedure: "normal" };
const codes = ({ warnings }) => warnings.map(({ code }) => code);

test("a projection size reaches both targets, one fewer misses one, and attrition inflates it", () => {
  const study = { ...quick, valueTolerance: 0.8 };
  const { solved, power, details } = calculate(study, { data });
  expect(solved.value).toBe(Math.max(details.nPower, details.nNearOptimal));
  expect(Math.min(power, details.toleranceProbability)).toBeGreaterThanOrEqual(0.9 - 1e-12);
  const fewer = calculate({ ...study, n: solved.value - 1 }, { data });
  expect(Math.min(fewer.power, fewer.details.toleranceProbability)).toBeLessThan(0.9);
  expect(calculate({ ...study, attrition: 0.2 }, { data }).solved.value).toBe(Math.ceil(solved.value / 0.8));
  expect(details.otherPilots.lower).toBeLessThan(solved.value);
  expect(details.otherPilots.upper ?? Infinity).toBeGreaterThan(solved.value);
});

test("a pilot with no benefit, a small one or a large one says so", async () => {
  const none = calculate({ ...quick, standardCareMean: 11, valueTolerance: 0.8 }, { data });
  expect(none).toMatchObject({ solved: { value: null }, power: null, participants: null, details: { unbounded: 1 } });
  expect(none.details.nNearOptimal).toBeGreaterThan(20);
  expect(codes(none)).toEqual(["no-benefit"]);
  await expect(simulate(none.study, { data, workers: 1 })).rejects.toThrow("No size is enough");
  expect(codes(calculate({ ...normal, standardCareMean: 11 }, { data }))).toContain("no-benefit");
  expect(codes(calculate({ ...quick, standardCareMean: 10, maxN: 200 }, { data }))).toEqual([
    "small-benefit",
    "unbounded",
  ]);
  expect(codes(calculate({ ...quick, standardCareMean: 5 }, { data }))).toEqual(["power-at-margin"]);
});

test("a pilot with unclear effects warns of the normality-based test's level, and one with clear effects does not", async () => {
  const result = calculate({ ...normal, n: 100 }, { data });
  expect(codes(result)).toEqual(["liberal-test"]);
  const { typeIError } = (await simulate(result.study, { data, replicates: 1000, workers: 1 })).analyses.primary;
  expect(typeIError).toBeGreaterThan(0.06);
  expect(typeIError).toBeLessThan(result.details.cautiousTypeIError);
  const clear = { design: "optimal-regime", scenario: "rose-normal", sides: 1, n: 100 };
  expect(codes(calculate(clear, { data: generate({ ...clear, n: 60 }) }))).not.toContain("liberal-test");
});

test("a scenario can be sized on a pilot of its own", () => {
  const study = { design: "optimal-regime", scenario: "rose-normal", setting: 3 };
  const { details } = calculate(study, { data: generate({ ...study, n: 5000 }) });
  expect(details.pilotRows).toBe(5000);
  expectNear(details.valueSd, 3.83, 0.15);
});

test("the tolerance that a size can promise is the one that needs that size", () => {
  const study = { design: "optimal-regime", valueSd: 4, difference: 1, attrition: 0.1 };
  const { value } = calculate({ ...study, n: 300, solveFor: "valueTolerance" }).solved;
  expectNear(calculate({ ...study, valueTolerance: value }).solved.exact, 300, 1e-8);
});

test("a standardised gain can be solved for", () => {
  expectNear(
    calculate({ design: "optimal-regime", n: 100, solveFor: "effectSize" }).solved.value,
    (1.959964 + 0.841621) / 10,
    1e-6,
  );
});

test.each([
  [{ valueSd: 4, sd: 4, difference: 1 }, "sd"],
  [{ effectSize: 0.3, difference: 1 }, "effectSize"],
  [{ valueSd: 4, difference: 1, procedure: "projection" }, "procedure"],
  [{ valueSd: 4, difference: 1, criterion: "both" }, "valueTolerance"],
  [{ valueSd: 4, difference: 1e-9 }, "difference"],
  [{ ...quick, standardCareMean: undefined }, "standardCareMean"],
  [{ ...quick, valueTolerance: 1, toleranceProbability: 0.995 }, "setAlpha"],
  [quick, "data"],
])("case %# is refused by name", (study, key) => {
  expect(refusalOf(() => calculate({ design: "optimal-regime", ...study })).problems[0].key).toBe(key);
});

test("a size too small for the test to hold its level is raised, with Rose's beside it", () => {
  const study = { design: "optimal-regime", valueSd: 2, difference: 1.6, sides: 1, attrition: 0.2 };
  expect(calculate(study)).toMatchObject({ solved: { value: 80 }, details: { nPower: 13 }, warnings: [] });
  expect(calculate({ ...study, n: 79 }).warnings[0].code).toBe("small-trial");
});
