import { expect, test } from "vitest";
import { designOf } from "../../calculators/core/registry.ts";
import { readGridValues } from "../../components/form/grid-text.ts";
import { readNumbers } from "../../components/form/number-text.ts";
import { trialwright } from "../support/command.ts";

const study = { design: "cluster-parallel", effectSize: 0.3, clusterSize: 20, icc: 0.05 };
const { fields } = designOf(study);

test.each([
  ["1,2,3", [1, 2, 3]],
  ["1,2,", [1, 2]],
  [" 1, 2 , 3, ", [1, 2, 3]],
  ["1 ,2", [1, 2]],
  ["1\t2\n3", [1, 2, 3]],
  ["0,5 1,5", [0.5, 1.5]],
  ["0,5, 1,5", [0.5, 1.5]],
  ["0,5; 1,5;", [0.5, 1.5]],
  ["0,05", [0.05]],
  ["0,0.05", [0, 0.05]],
  ["1%,5%", [0.01, 0.05]],
  ["5% 1/4", [0.05, 0.25]],
])("a list field and a grid both read %j", (text, numbers) => {
  expect(readNumbers(text)).toEqual(numbers);
  expect(readGridValues(fields, "icc", text)).toEqual(numbers);
});

test("a thousands comma is read in whole numbers, and otherwise left to be refused", () => {
  expect(readNumbers("1,200 800", true)).toEqual([1200, 800]);
  expect(readGridValues(fields, "clusters", "1,200 800")).toEqual([1200, 800]);
  expect(readNumbers("1,200 800")).toEqual(["1,200", 800]);
});

test("a lone decimal comma in a grid is one value", () => {
  expect(readGridValues(fields, "icc", "0,05")).toEqual([0.05]);
});

test("--vary does not make two numbers of one with a comma", () => {
  const { stdout, stderr } = trialwright(["sensitivity", "-", "--vary", "clusterSize=1,200 800"], study);
  expect(stdout + stderr).toContain('"1,200"');
});

test.each([
  ["icc=0,05", [0.05]],
  ["icc=1%,5%", [0.01, 0.05]],
  ["clusterSize=2,5;3,5", [2.5, 3.5]],
])("--vary reads %s as the page does", (vary, values) => {
  const { stdout } = trialwright(["sensitivity", "-", "--vary", vary, "--json"], study);
  expect(Object.values(JSON.parse(stdout).vary)).toEqual([values]);
});

test.each([
  [["sensitivity", "-", "--vary", "icc=2,5"], "No cell"],
  [["simulate", "-", "--replicates", "1.000"], "could mean 1 or 1000"],
])("%j exits with 2", (args, message) => {
  expect(trialwright(args, study)).toMatchObject({ status: 2, stderr: expect.stringContaining(message) });
});
