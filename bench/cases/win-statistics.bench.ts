import { spawnSync } from "node:child_process";
import { analyze, calculate, type StudyInput, type Table } from "../../index.ts";
import { formatNumber } from "../../src/study/format.ts";
import type { BenchCase } from "../case.ts";
import { plainWinRatio } from "../plain-pairs.ts";
import { formatTime } from "../timing.ts";

const design = "win-statistics";
const threshold = 5;
const hierarchy = (n: number, hazardRatio = 0.8): StudyInput => ({
  design,
  n,
  accrualTime: 1,
  followUp: 2,
  dropoutRate: 0.05,
  endpointCorrelation: 0.3,
  endpoints: [
    { name: "death", type: "survival", terminal: true, controlRate: 0.1, hazardRatio },
    { name: "admission", type: "survival", controlRate: 0.3, hazardRatio: 0.75 },
    { name: "score", type: "continuous", difference: 4, sd: 20, threshold },
  ],
});
const analysis = {
  method: "pairwise-comparisons",
  endpoints: [
    { name: "death", type: "survival" },
    { name: "admission", type: "survival" },
    { name: "score", type: "continuous", threshold },
  ],
};
const ordinal = { design, controlProbabilities: [0.1, 0.2, 0.3, 0.25, 0.15], oddsRatio: 1.5 };

const againstLoop = (n: number, target: number): BenchCase => ({
  name: `win-statistics: three endpoints, ${formatNumber(n)} participants`,
  study: hierarchy(n),
  baseline: { uses: "a loop over pairs", fit: (table) => plainWinRatio(table, threshold).estimate },
  estimate: (table: Table) => analyze(analysis, table).estimates.winRatio.estimate,
  target,
});

/** In a process of its own, whose peak memory is then this work's. */
function largeTrial(): string[] {
  const script = `
    const { analyze, generate } = await import("trialwright");
    const table = generate(${JSON.stringify(hierarchy(40_000))});
    const start = performance.now();
    analyze(${JSON.stringify(analysis)}, table);
    console.log(JSON.stringify([performance.now() - start, process.resourceUsage().maxRSS]));`;
  const run = spawnSync(process.execPath, ["--input-type=module", "--eval", script], { encoding: "utf8" });
  if (run.status !== 0) throw new Error(`The large trial failed. Has \`npm run build\` been run? ${run.stderr}`);
  const [time, kilobytes] = JSON.parse(run.stdout) as number[];
  return [
    `analysed in ${formatTime(time)}, with a peak of ${formatNumber(kilobytes / 1024)} MB for the whole process (target: under 200 MB)`,
  ];
}

const cases: BenchCase[] = [
  againstLoop(400, 3),
  againstLoop(4000, 8),
  { name: "win-statistics: three endpoints, 40,000 participants", measure: largeTrial },
  {
    name: "win-statistics: the formula for three endpoints",
    measure() {
      const start = performance.now();
      calculate(hierarchy(400, 0.79));
      return [formatTime(performance.now() - start)];
    },
  },
  {
    name: "win-statistics: five categories, 500 participants",
    study: { ...ordinal, n: 500 },
    r: { script: "win-ordinal", uses: "stats" },
    estimate: (table) =>
      analyze({ method: "pairwise-comparisons", endpoints: [{ name: "y", type: "ordinal" }] }, table).estimates
        .winProbability.estimate,
  },
  {
    name: "win-statistics: five categories, both arms in 20 clusters of 30",
    study: { ...ordinal, assignment: "within-cluster", clusters: 20, clusterSize: 30, icc: 0.05 },
  },
];

export default cases;
