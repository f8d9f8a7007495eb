import { spawnSync } from "node:child_process";
import { appendFileSync, mkdtempSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Stream } from "../../src/random/stream.ts";
import type { BenchCase } from "../case.ts";

const [clusters, clusterSize] = [500, 2000];

/** A cluster trial as a registry exports it: labels in words, numbers to fixed decimals, and some gaps. */
function writeTrial(path: string): void {
  const stream = new Stream(1);
  writeFileSync(path, "id,clinic,arm,sex,age,y,time,status\n");
  for (let clinic = 0; clinic < clusters; clinic++) {
    const [arm, shift] = [clinic % 2 ? "drug" : "usual care", 0.2 * stream.normal()];
    const rows = Array.from({ length: clusterSize }, (_, person) =>
      [
        clinic * clusterSize + person,
        `Clinic ${clinic}`,
        arm,
        stream.uniform() < 0.5 ? "F" : "M",
        stream.uniform() < 0.01 ? "NA" : (60 + 10 * stream.normal()).toFixed(1),
        (shift + stream.normal()).toFixed(4),
        (-365 * Math.log(stream.uniform())).toFixed(2),
        Number(stream.uniform() < 0.3),
      ].join(),
    );
    appendFileSync(path, `${rows.join("\n")}\n`);
  }
}

/** Loaded into the command, so that it reports its own processor time and peak memory. */
const reportUsage =
  'data:text/javascript,process.on("exit",()=>console.error("usage",JSON.stringify(process.resourceUsage())))';

const cases: BenchCase[] = [
  {
    name: "files: a million rows of CSV, read and analysed by the command",
    measure() {
      const folder = mkdtempSync(join(tmpdir(), "trialwright-"));
      const path = join(folder, "trial.csv");
      try {
        writeTrial(path);
        return [{ method: "linear-mixed" }, { method: "marginal-cox", variance: "robust" }].map((method) => {
          const analysis = {
            ...method,
            treatment: "arm",
            treated: "drug",
            cluster: "clinic",
            covariates: ["age", "sex"],
          };
          const words = ["--import", reportUsage, "dist/library/cli.js", "analyze", "-", "--data", path, "--json"];
          const start = performance.now();
          const { status, stderr } = spawnSync(process.execPath, words, {
            input: JSON.stringify(analysis),
            encoding: "utf8",
          });
          if (status !== 0) throw new Error(stderr);
          const seconds = (performance.now() - start) / 1000;
          const usage = JSON.parse(stderr.split("usage").at(-1) ?? "") as NodeJS.ResourceUsage;
          const [megabytes, busy] = [(1024 * usage.maxRSS) / 1e6, (usage.userCPUTime + usage.systemCPUTime) / 1e6];
          const verdict = seconds < 10 && megabytes < 700 ? "met" : "missed";
          return `${method.method}, ${Math.round(statSync(path).size / 1e6)} MB of text: ${seconds.toFixed(1)} s (${busy.toFixed(1)} s of processor time) and ${Math.round(megabytes)} MB (target: under 10 s and 700 MB, ${verdict})`;
        });
      } finally {
        rmSync(folder, { recursive: true, force: true });
      }
    },
  },
];

export default cases;
