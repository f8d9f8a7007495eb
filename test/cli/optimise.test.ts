import { expect, test } from "vitest";
import { trialwright } from "../support/command.ts";

const study = {
  design: "stepped-wedge",
  clusters: 6,
  periods: 5,
  clusterSize: 20,
  effectSize: 0.6,
  icc: 0.05,
  cac: 0.8,
};

test("optimise prints the layout and its stress test, which --no-stress leaves out", () => {
  const { stdout } = trialwright(["optimise", "-", "--replicates", "5", "--workers", "1"], study);
  expect(stdout).toMatch(/^ {2}2 +\. {2}0 {2}1 {2}\. {2}\.$/m);
  expect(stdout).toContain("Effect builds slowly");
  const result = JSON.parse(trialwright(["optimise", "-", "--no-stress", "--json"], study).stdout);
  expect([result.details.cells, result.stress]).toEqual([18, undefined]);
});
