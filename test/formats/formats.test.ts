// Files as format version 1 wrote them. They must open in every later release, so never rewrite one: add another.
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { calculate, fromLink } from "../../index.ts";
import { trialwright } from "../support/command.ts";

const stored = (name) => readFileSync(`test/formats/${name}`, "utf8");
const study = JSON.parse(stored("study-1.json"));

test("a study opens whole", () => expect(calculate(study).study).toMatchObject(study));

test("a link opens whole", () => expect(fromLink(stored("link-1.txt"))).toEqual(study));

test("a shard merges to the figures that it gave", () => {
  const { cells } = JSON.parse(trialwright(["merge", "test/formats/shard-1.json", "--json"]).stdout);
  const [first, refused] = JSON.parse(stored("shard-1.merged.json")).cells;
  expect(cells).toMatchObject([{ inputs: first.inputs, simulation: { analyses: first.simulation.analyses } }, refused]);
});
