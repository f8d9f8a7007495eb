// The engine: how it scales with workers and with the job, in Node and in Chromium.
import { execFileSync } from "node:child_process";
import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import type { Page } from "playwright-core";
import { calculate } from "../../calculators/core/calculate.ts";
import { designs } from "../../calculators/core/registry.ts";
import type { TrialwrightCalculator } from "../../components/index.ts";
import { formatInput, formatNumber } from "../../src/study/format.ts";
import type { BenchCase } from "../case.ts";
import { withPage } from "../browser.js";
import { formatTime } from "../timing.ts";

const wedge = {
  design: "stepped-wedge",
  sequences: 4,
  clusters: 24,
  clusterSize: 50,
  effectSize: 0.2,
  icc: 0.05,
  cac: 0.8,
};
const smart = { design: "cluster-smart", responseRate: 0.4, effectSize: 0.3, clusters: 60, clusterSize: 10, icc: 0.05 };
const cohort = { ...wedge, sampling: "closed-cohort", iac: 0.4 };

/** A fresh process that runs the built library, so that its peak memory is the run's own. */
function timedRun(study: object, options: object): { milliseconds: number; megabytes: number } {
  const script = `const { simulate } = await import(process.argv[1]);
    const start = performance.now();
    await simulate(...JSON.parse(process.argv[2]));
    console.log(JSON.stringify({ milliseconds: performance.now() - start, megabytes: process.resourceUsage().maxRSS / 1024 }));`;
  const words = [
    "--input-type=module",
    "--eval",
    script,
    pathToFileURL(resolve("dist/library/index.js")).href,
    JSON.stringify([study, options]),
  ];
  return JSON.parse(execFileSync(process.execPath, words, { encoding: "utf8" })) as ReturnType<typeof timedRun>;
}

/** Of runs with one, two, two and one workers. */
function speedUp(runs: readonly { milliseconds: number }[]): string {
  const [one, two] = [0, 1].map((at) => (runs[at].milliseconds + runs[3 - at].milliseconds) / 2);
  return `one worker ${formatTime(one)}, two ${formatTime(two)}: ${formatNumber(one / two)} times (target 1.8)`;
}

function growth(): string[] {
  const jobs = [
    ["cluster SMART", smart, 5000],
    ["stepped wedge with a closed cohort", cohort, 200],
  ] as const;
  return jobs.flatMap(([name, study, replicates]) => {
    const variants = {
      [`${formatInput(replicates)} replicates`]: [study, replicates],
      "10 × clusters": [{ ...study, clusters: 10 * study.clusters }, replicates],
      "10 × cluster size": [{ ...study, clusterSize: 10 * study.clusterSize }, replicates],
      "10 × replicates": [study, 10 * replicates],
    } as const;
    const parts = Object.entries(variants).map(([label, [changed, count]]) => {
      const { milliseconds, megabytes } = timedRun(changed, { replicates: count, workers: 1 });
      return `${label} ${formatTime(milliseconds)} and ${formatNumber(megabytes)} MB`;
    });
    return `${name}: ${parts.join("; ")}`;
  });
}

/** Runs in the page. The pause is the longest gap between the ticks of a timer on the main thread. */
const timeInPage = (
  page: Page,
  options: { replicates: number; workers?: number },
  tick = 4,
): Promise<{ milliseconds: number; pause: number }> =>
  page.locator("trialwright-calculator").evaluate(
    async (calculator: TrialwrightCalculator, [run, every]) => {
      await calculator.updateComplete;
      const start = performance.now();
      let [last, pause] = [start, 0];
      const timer = setInterval(
        () => ([pause, last] = [Math.max(pause, performance.now() - last), performance.now()]),
        every,
      );
      await calculator.simulate(run);
      clearInterval(timer);
      return { milliseconds: performance.now() - start, pause };
    },
    [options, tick] as const,
  );

async function firstExamples(): Promise<string[]> {
  const lines = [];
  for (const { id, shelf, examples } of designs.values()) {
    if (shelf !== "common" && !id.endsWith("smart")) continue;
    // A SMART's examples differ in their generators and analyses, so each is timed.
    for (const [at, example] of examples.slice(0, id.endsWith("smart") ? undefined : 1).entries()) {
      const study = { design: id, ...example.study };
      const { milliseconds, pause } = await withPage(at === 0 ? { design: id } : study, (page: Page) =>
        timeInPage(page, { replicates: 2000 }),
      );
      const name = at === 0 ? id : `${id}, example ${at + 1}`;
      lines.push(
        `${name}, ${formatInput(calculate(study).participants ?? 0)} participants: ${formatTime(milliseconds)}, longest pause ${formatTime(pause)}`,
      );
    }
  }
  return lines;
}

const long = 1_000_000;

const cases: BenchCase[] = [
  {
    name: `engine: ${formatInput(long)} cluster SMARTs and as many null trials`,
    async measure() {
      // In this order, a steady drift in the machine's speed cancels.
      const order = [1, 2, 2, 1];
      const inNode = order.map((workers) => timedRun(smart, { replicates: long, workers }));
      const inChromium = [];
      for (const workers of order) {
        inChromium.push(await withPage(smart, (page: Page) => timeInPage(page, { replicates: long, workers }, 100)));
      }
      return [
        `Node: ${speedUp(inNode)}; one worker's peak memory ${formatNumber(inNode[0].megabytes)} MB`,
        `Chromium: ${speedUp(inChromium)}`,
      ];
    },
  },
  {
    name: "engine: 2,000 trials and 2,000 null trials of each first example, in a fresh Chromium page",
    measure: firstExamples,
  },
  { name: "engine: time and peak memory at ten times the job, on one core", measure: growth },
];

export default cases;
