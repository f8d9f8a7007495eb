// npm run bench [-- TEXT]: runs the cases whose names hold the text.
import { execFileSync } from "node:child_process";
import { availableParallelism, cpus } from "node:os";
import { formatNumber } from "../src/study/format.ts";
import type { BenchCase, ReplicateCase } from "./case.ts";
import { timeReplicate, type ReplicateTimes } from "./replicate.ts";
import { formatTime } from "./timing.ts";

const cases = Object.values(
  import.meta.glob<readonly BenchCase[]>("./cases/*.bench.ts", { eager: true, import: "default" }),
).flat();

/** Each case has a process of its own, so that none inherits another's compiled code or memory. */
function measured<Result>(chosen: BenchCase): Result {
  const args = [...process.execArgv, process.argv[1], "--case", String(cases.indexOf(chosen))];
  return JSON.parse(
    execFileSync(process.execPath, args, { encoding: "utf8", stdio: ["ignore", "pipe", "inherit"] }),
  ) as Result;
}

function rowOf(
  { name, r, baseline, target }: ReplicateCase,
  { ours, floor, rival, absence, profile }: ReplicateTimes,
): string[] {
  const ratio = rival && rival / ours;
  return [
    name,
    formatTime(ours),
    rival ? `${formatTime(rival)}, ${r ? `R ${r.uses}` : baseline?.uses}` : (absence ?? "none"),
    ratio ? formatNumber(ratio) : "",
    target && ratio ? `${target}, ${ratio >= target ? "met" : "missed"}` : "",
    formatTime(floor),
    formatNumber(ours / floor, 2),
    profile,
  ];
}

function report(chosen: readonly BenchCase[]): void {
  const printRow = (cells: readonly string[]): void => console.log(`| ${cells.join(" | ")} |`);
  console.log(`${cpus()[0].model}, ${availableParallelism()} cores, Node ${process.versions.node}\n`);
  const header = [
    "One replicate, on one core",
    "Ours",
    "Rival",
    "Times faster",
    "Target",
    "Floor",
    "Times the floor",
    "Most time in",
  ];
  for (const cells of [header, header.map(() => "---")]) printRow(cells);
  const logRatios: number[] = [];
  for (const each of chosen) {
    if ("measure" in each) continue;
    const times = measured<ReplicateTimes>(each);
    printRow(rowOf(each, times));
    if (each.r && times.rival) logRatios.push(Math.log(times.rival / times.ours));
  }
  if (logRatios.length > 1) {
    const mean = Math.exp(logRatios.reduce((a, b) => a + b) / logRatios.length);
    console.log(
      `\nGeometric mean over the ${logRatios.length} cases that ran in R: ${formatNumber(mean)} times faster.`,
    );
  }
  for (const each of chosen) {
    if ("measure" in each)
      console.log(
        `\n${each.name}:\n\n${measured<string[]>(each)
          .map((line) => `- ${line}`)
          .join("\n")}`,
      );
  }
}

const [text = "", index] = process.argv.slice(2);
if (text === "--case") {
  const chosen = cases[Number(index)];
  console.log(JSON.stringify("measure" in chosen ? await chosen.measure() : await timeReplicate(chosen)));
} else report(cases.filter(({ name }) => name.toLowerCase().includes(text.toLowerCase())));
