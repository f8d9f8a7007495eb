import { show } from "../../src/study/errors.ts";
import { formatChance, formatInput, formatShare } from "../../src/study/format.ts";
import { plain, type Simulation, type Warning } from "../../src/study/results.ts";
import type { PlannedAnalysis } from "./job.ts";
import { levelVerdict } from "./verdicts.ts";
import { failuresIn, observedIn, performanceOf } from "./performance.ts";
import type { Runner } from "./runner.ts";
import type { AnalysisTally, Tally } from "./tally.ts";

const commonestCause = ({ failures }: Tally): string =>
  Object.entries(failures).sort(([a, first], [b, second]) => second - first || (a < b ? -1 : 1))[0][0];

function failureWarnings(name: string, tally: Tally, kind: "trials" | "null trials"): Warning[] {
  const { trials, tested, rejected } = tally.counts;
  const failed = failuresIn(tally);
  if (failed <= 0.01 * trials) return [];
  const cause = `The commonest cause: ${commonestCause(tally)}`;
  if (failed === trials) return [{ code: "all-fits-failed", message: `${name} failed in all ${kind}. ${cause}` }];
  const power =
    tested > 0 && kind === "trials"
      ? ` Counted as non-rejections, they leave a power of ${formatChance(rejected / trials)}.`
      : "";
  const message = `${name} failed in ${formatInput(failed)} of ${formatInput(trials)} ${kind} (${formatChance(failed / trials)}), which the figures leave out.${power} ${cause}`;
  return [{ code: "failed-fits", message }];
}

function analysisWarnings({ label, alpha }: PlannedAnalysis, tally: AnalysisTally): Warning[] {
  const name = `Analysis ${show(label)}`;
  const warnings = failureWarnings(name, tally.effect, "trials");
  if (warnings.length === 0) warnings.push(...failureWarnings(name, tally.null, "null trials"));
  const { tested, rejected } = tally.null.counts;
  if (tested > 0 && levelVerdict({ hits: rejected, trials: tested }, alpha) === "exceeded") {
    const message = `${name} rejected ${formatChance(rejected / tested)} of trials with no effect, above its ${formatShare(alpha)} level by more than Monte Carlo error. Its power is then too flattering.`;
    warnings.push({ code: "level-not-held", message });
  }
  return warnings;
}

/** The result of a run, from the tallies of all its replicates. */
export function summarise(runner: Runner, tallies: readonly AnalysisTally[]): Simulation {
  const { plan, model } = runner;
  const replicates = tallies[0].effect.counts.trials;
  const analyses = plan.analyses.map((planned, index) => {
    const performance = performanceOf(planned, tallies[index]);
    const own = model.details?.(planned.analysis, observedIn(tallies[index].effect));
    return [
      planned.label,
      { ...performance, details: { ...performance.details, ...own, ...runner.addedDetails(tallies[index]) } },
    ] as const;
  });
  const warnings = [
    ...plan.warnings,
    ...plan.analyses.flatMap((planned, index) => analysisWarnings(planned, tallies[index])),
  ];
  if (replicates < 200) {
    const message = `\`replicates\` is ${replicates}, so a simulated rate may be off by up to ${formatChance(Math.min(1, 0.98 / Math.sqrt(replicates)))} through chance alone. Use 2,000 or more for a protocol.`;
    warnings.push({ code: "few-replicates", message, key: "replicates" });
  }
  const { study, seed, generator } = plan.job;
  return plain({ study, seed, generator, replicates, analyses: Object.fromEntries(analyses), warnings });
}
