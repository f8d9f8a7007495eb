// Another analysis for a trial whose planned test rejects too often.
import { InputError } from "../../src/study/errors.ts";
import { formatShare } from "../../src/study/format.ts";
import type { Analysis, Study } from "../../src/study/results.ts";
import type { RunOptions } from "../engine/options.ts";
import { runSimulation } from "../engine/run.ts";
import type { WorkerPool } from "../engine/worker-pool.ts";
import { firstPerformance, runCheck, type Check } from "./check.ts";

export interface ValidAnalysis {
  readonly label: string;
  readonly analysis: Analysis;
  /** At the size at which the planned one failed. */
  readonly typeIError: number;
  readonly power: number;
}

export const underAnalysis = (study: Study, { label, analysis }: Pick<ValidAnalysis, "label" | "analysis">): Study => ({
  ...study,
  analyses: { [label]: analysis },
});

type Candidate = Pick<ValidAnalysis, "label" | "analysis">;

/** The design's other analyses of the same estimand that look sound in a first run, the most powerful first. */
async function likelyCandidates(
  pool: WorkerPool,
  { simulation }: Check,
  level: number,
  options: RunOptions,
): Promise<Candidate[]> {
  const { study } = simulation;
  const others = await pool.call("otherAnalyses", { study });
  const planned = firstPerformance(simulation);
  const found = [];
  for (const [label, analysis] of Object.entries(others)) {
    try {
      const run = await runSimulation(pool, underAnalysis(study, { label, analysis }), options);
      const { analysis: complete, typeIError = 1, unconditionalPower = 0, failed } = firstPerformance(run);
      const isOther = JSON.stringify(complete) !== JSON.stringify(planned.analysis);
      // A test that gives up a fifth of the power is no remedy: a stricter level costs less.
      const isPowerful = unconditionalPower > 0.8 * (planned.unconditionalPower ?? 0);
      if (
        isOther &&
        isPowerful &&
        typeIError <= 1.1 * level &&
        failed <= (planned.failed / simulation.replicates) * run.replicates + 0.01 * run.replicates
      )
        found.push({ label, analysis, power: unconditionalPower });
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
    }
  }
  return found.sort((a, b) => b.power - a.power).slice(0, 2);
}

/** The same test at a lower nominal level, scaled by how far it overshot. The power of 1.2 allows for its heavy tail. */
function stricter({ label, analysis }: Candidate, nominal: number, overshoot: number): Candidate {
  const alpha = Number((nominal / overshoot ** 1.2).toPrecision(2));
  const name = label.replace(/, at a nominal .*/, "");
  return { label: `${name}, at a nominal ${formatShare(alpha)}`, analysis: { ...analysis, alpha } };
}

/** One that has passed a check of its own, on other trials than those that suggested it; or undefined. */
export async function findValidAnalysis(
  pool: WorkerPool,
  failed: Check,
  options: RunOptions,
): Promise<ValidAnalysis | undefined> {
  const { study } = failed.simulation;
  const { level, planned } = await pool.call("plannedTest", { study, data: options.data });
  const fresh = { ...options, seed: (options.seed + 1) % 2 ** 32 };
  let typeIError = firstPerformance(failed.simulation).typeIError ?? level;
  async function ifValid(candidate: Candidate): Promise<[ValidAnalysis | undefined, number]> {
    const check = await runCheck(pool, underAnalysis(study, candidate), undefined, fresh);
    const { typeIError = 1, unconditionalPower: power = 0 } = firstPerformance(check.simulation);
    const { label, analysis } = candidate;
    return [check.level === "exceeded" ? undefined : { label, analysis, typeIError, power }, typeIError];
  }
  for (const candidate of await likelyCandidates(pool, failed, level, options)) {
    const [valid] = await ifValid(candidate);
    if (valid) return valid;
  }
  let candidate = planned;
  for (let attempt = 0; attempt < 3 && "alpha" in firstPerformance(failed.simulation).analysis; attempt++) {
    candidate = stricter(candidate, Number(candidate.analysis.alpha ?? study.alpha), typeIError / level);
    const [valid, found] = await ifValid(candidate);
    if (valid) return valid;
    typeIError = found;
  }
  return undefined;
}
