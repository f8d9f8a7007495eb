import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { scratchFolder, trialwright } from "../support/command.ts";
import { startSlurm } from "./cluster.ts";

const study = { design: "cluster-smart", responseRate: 0.2, effectSize: 0.3, clusters: 60, clusterSize: 10, icc: 0.02 };
const run = [
  "-",
  "--replicates",
  "24000",
  "--vary",
  "icc=0.01,0.05",
  "--vary",
  `aim=["regimes","'; touch injected; '"]`,
];

test("a job array survives a killed task, resumes with that shard alone, and gives the bytes of one run", async () => {
  const { env, ask } = await startSlurm();
  const folder = join(scratchFolder(), `the trial's "big" $grid`);
  const submit = (...extra) =>
    trialwright(["slurm", ...run, "--shards", "3", "--folder", folder, ...extra], study, { env });

  const [, job] = /shards 1-3 of 3 as job (\d+)/.exec(submit().stderr);
  await expect.poll(() => existsSync(join(folder, "logs/2.log")), { interval: 20 }).toBe(true);
  await new Promise((resolve) => setTimeout(resolve, 300));
  ask("scancel", "--signal=KILL", `${job}_2`);
  await expect.poll(() => ask("squeue", "--noheader"), { interval: 300, timeout: 120_000 }).toBe("");
  expect(readdirSync(join(folder, "shards"))).toEqual(["1.json", "3.json"]);
  expect(readFileSync(join(folder, "logs/merge.log"), "utf8")).toContain("missing: 2.");
  expect(existsSync(join(folder, "result.json"))).toBe(false);

  expect(submit("--seed", "2").stderr).toContain("holds another run, which differs in its seed");
  const { mtimeMs } = statSync(join(folder, "shards/1.json"));
  expect(submit("--wait")).toMatchObject({ status: 0, stderr: expect.stringContaining("Submitted shards 2 of 3") });
  expect(statSync(join(folder, "shards/1.json")).mtimeMs).toBe(mtimeMs);
  expect(readFileSync(join(folder, "result.json"), "utf8")).toBe(
    trialwright(["sensitivity", ...run, "--by", "simulation", "--json"], study).stdout,
  );
  expect(existsSync(join(folder, "injected"))).toBe(false);
});

test("a run is not queued twice, survives % in its path, and can be tried again after a refusal", async () => {
  const { env, ask } = await startSlurm();
  const folder = join(scratchFolder(), "80% power, 5%j");
  const submit = (...extra) =>
    trialwright(["slurm", "-", "--replicates", "200", "--folder", folder, ...extra], study, { env });

  expect(submit("--shards", "100")).toMatchObject({ status: 2, stderr: expect.stringContaining("at most 49 tasks") });
  expect(submit("--shards", "3", "--partition", "absent").stderr).toContain("Slurm refused");
  ask("scontrol", "update", "PartitionName=all", "State=DOWN");
  expect(submit("--shards", "2").stderr).toContain("Submitted shards 1-2 of 2");
  expect(submit("--shards", "2").stderr).toContain("Nothing more was submitted");
  ask("scontrol", "update", "PartitionName=all", "State=UP");
  expect(submit("--shards", "2", "--wait")).toMatchObject({
    status: 0,
    stderr: expect.not.stringContaining("Submitted shards"),
  });
  expect(readdirSync(join(folder, "logs"))).toEqual(["1.log", "2.log", "merge.log"]);
});
