import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { generate, toCsv } from "../../index.ts";
import { scratchFolder, trialwright } from "../support/command.ts";

test("analyze saves each of a method's charts", () => {
  const cwd = scratchFolder();
  writeFileSync(
    join(cwd, "a.csv"),
    toCsv(generate({ design: "dynamic-regime", scenario: "book-one-stage-linear", n: 100 })),
  );
  const analysis = {
    method: "dwols-sensitivity",
    stages: [{ treatment: "a1", main: ["o1"], contrast: ["o1"], propensity: ["o1"] }],
    confounder: { terms: ["a1"], coefficients: [0, 0.5], effect: 1 },
  };
  const { stderr } = trialwright(["analyze", "-", "--data", "a.csv", "--chart", "c.svg"], analysis, { cwd });
  expect(stderr).toMatch(/^c.svg: The estimate of a1.*\nc-2.svg: Who is recommended/);
  expect(readdirSync(cwd).sort()).toEqual(["a.csv", "c-2.svg", "c.svg"]);
  expect(readFileSync(join(cwd, "c-2.svg"), "utf8")).toContain("Recommended treatment");
});

test.each(["library/licences.md", "embed/licences.md", "site/licences.md", "site/trialwright-offline.html"])(
  "%s has the notice of mathjs, and the terms of what the worker holds",
  (path) => {
    const text = readFileSync(`dist/${path}`, "utf8");
    const parts = [readFileSync("node_modules/mathjs/NOTICE", "utf8").trim(), "2013 jStat"];
    expect(parts.filter((part) => !text.includes(part))).toEqual([]);
  },
);
