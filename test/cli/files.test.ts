import { spawnSync } from "node:child_process";
import { closeSync, linkSync, openSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { commandPath, scratchFolder, trialwright } from "../support/command.ts";

const study = JSON.stringify({ design: "two-arm", effectSize: 0.5, n: 20 });

function folderWith(files) {
  const cwd = scratchFolder();
  for (const [name, text] of Object.entries(files)) writeFileSync(join(cwd, name), text);
  return {
    cwd,
    run: (line) => trialwright(line.split(" "), "", { cwd }),
    read: (name) => readFileSync(join(cwd, name), "utf8"),
  };
}

test("never writes over its input, under whatever name", () => {
  const { cwd, run, read } = folderWith({ "study.json": study });
  linkSync(join(cwd, "study.json"), join(cwd, "same.json"));
  const refusal = { status: 2, stderr: expect.stringContaining("which this command reads") };
  expect(run("simulate study.json --shard 1/2 --output same.json --force")).toMatchObject(refusal);
  expect(read("study.json")).toBe(study);
});

test.each([
  ["simulate study.json --replicates 10 --shard 1/2 --output", "trial.csv"],
  ["report study.json --replicates 10 --output", "protocol.md"],
  ["report study.json --replicates 10 --output", "protocol.docx"],
  ["sensitivity study.json --vary n=20,40 --chart", "notes.svg"],
])("%s %s replaces another file only with --force, and its own freely", (command, name) => {
  const { run, read } = folderWith({ "study.json": study, [name]: "My own work" });
  expect(run(`${command} ${name}`)).toMatchObject({
    status: 2,
    stdout: "",
    stderr: expect.stringContaining("--force"),
  });
  expect(read(name)).toBe("My own work");
  expect(run(`${command} ${name} --force`).status).toBe(0);
  expect(run(`${command} ${name}`).status).toBe(0);
});

test("reports output that could not be written", () => {
  const { cwd } = folderWith({ "study.json": study, "trial.csv": "" });
  const readOnly = openSync(join(cwd, "trial.csv"), "r");
  const run = spawnSync(process.execPath, [commandPath, "generate", "study.json"], {
    cwd,
    stdio: ["ignore", readOnly, "pipe"],
    encoding: "utf8",
  });
  closeSync(readOnly);
  expect(run).toMatchObject({ status: 1, stderr: expect.stringContaining("incomplete") });
});

test("takes a pilot's codes, subset and nested clusters as flags", () => {
  const rows = Array.from(
    { length: 48 },
    (_, row) => `${row % 2},${row % 3},${row < 40 ? "end" : "start"},${row === 0 ? -99 : row % 7}`,
  );
  const { run } = folderWith({ "pilot.csv": ["ward,site,visit,y", ...rows].join("\n") });
  const { stdout } = run(
    "inputs --data pilot.csv --outcome y --cluster site --cluster ward --where visit=end --missing -99",
  );
  expect(stdout).toContain("Used 39 rows: 39 people and 6 clusters.");
});
