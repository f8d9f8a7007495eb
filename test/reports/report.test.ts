import { strFromU8, unzipSync } from "fflate";
import { spawnSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { designs } from "../../calculators/registry.ts";
import { calculate, report, simulate } from "../../index.ts";
import { commandPath, scratchFolder, trialwright } from "../support/command.ts";

const study = { design: "cluster-smart", responseRate: 0.2, effectSize: 0.4, clusterSize: 10, icc: 0.02 };
const replicates = 200;

test("holds the answer, the defaults, the sensitivity table, the simulation and the sources", async () => {
  const text = await report(study, { format: "markdown", replicates, seed: 7 });
  const { power } = (await simulate(study, { replicates, seed: 7 })).analyses.primary;
  const sizes = [0.01, 0.02, 0.04].map((icc) => calculate({ ...study, icc, effectSize: 0.32 }).solved.value);
  for (const part of [
    `| Number of clusters | ${calculate(study).solved.value} | Found | clusters |`,
    "| Significance level | 0.05 | Default | alpha |",
    "| 0.02 | Given | icc |",
    `| 0.32 | ${sizes.join(" | ")} |`,
    `Simulated power is ${(100 * power).toFixed(1)}%`,
    "**\\[name the primary outcome\\]**",
    "ADEMP",
    "NeCamp",
    "seed 7",
  ]) {
    expect(text).toContain(part);
  }
  expect(text.match(/data:image\/svg\+xml/g)).toHaveLength(3);
});

test("its own command, in a real shell, writes it again", async () => {
  const options = {
    calibrate: true,
    compare: true,
    vary: { icc: [0.01, 0.1], aim: ["regimes", "first-stage"] },
    fixedSize: true,
    uncertainty: { icc: { mean: 0.02, sd: 0.01 } },
  };
  const text = await report(study, { format: "markdown", replicates, ...options });
  const [command, json] = [...text.matchAll(/```\n([^]*?)\n```/g)].map(([, code]) => code);
  const cwd = scratchFolder();
  writeFileSync(join(cwd, "study.json"), json);
  const env = { ...process.env, NODE: process.execPath, CLI: commandPath };
  expect(spawnSync("sh", ["-c", `trialwright() { "$NODE" "$CLI" "$@"; }; ${command}`], { cwd, env }).status).toBe(0);
  expect(readFileSync(join(cwd, "report.md"), "utf8")).toBe(text);
});

test("markup in a label stays text in every format, and a formula stays text in CSV", async () => {
  const label = "=1+1 <img src=x onerror=alert(1)> | [a](b) ``` \u0007";
  const marked = { ...study, analyses: { [label]: { method: "smart-gee" }, other: { method: "smart-gee" } } };
  const [html, markdown, word] = await Promise.all(
    ["html", "markdown", "docx"].map((format) => report(marked, { format, replicates, compare: true })),
  );
  const files = unzipSync(word);
  for (const text of [html, strFromU8(files["word/document.xml"])]) {
    expect(text).toContain("img src=x");
    expect(text.includes("<img") || text.includes("\u0007")).toBe(false);
  }
  expect(markdown.split("\n````")[0]).not.toMatch(/[^\\]<img|\[a\]\(b\)/);
  expect(Object.keys(files).filter((name) => name.endsWith(".png"))).toHaveLength(4);
  const { stdout } = trialwright(
    ["sensitivity", "-", "--vary", "icc=0.02", "--by", "simulation", "--replicates", "20", "--csv"],
    marked,
  );
  expect(stdout).toContain("0.02,'=1+1");
});

test.each([...designs.values()])(
  "$id has a report with no broken figure",
  async ({ id, examples: [{ study, data }] }) => {
    const text = await report({ design: id, ...study }, { replicates: 3, workers: 1, data: data?.() });
    expect(/.{0,80}(NaN|undefined|Infinity|\[object)/.exec(text)?.[0]).toBeUndefined();
    expect(text.includes("Methods and their sources"), "A design without a formula needs `sources`.").toBe(true);
    expect(text).not.toContain("Trials were drawn under the assumptions above.");
  },
);
