// A simulation that goes on until it can say whether a promised power and the test's level hold.
import type { Draft } from "../../src/study/fields.ts";
import type { Simulation } from "../../src/study/results.ts";
import type { RunOptions } from "../engine/options.ts";
import { failuresIn } from "../engine/performance.ts";
import { Run } from "../engine/run.ts";
import { failsTooOften, levelVerdict, powerVerdict, type LevelVerdict, type PowerVerdict } from "../engine/verdicts.ts";
import type { WorkerPool } from "../engine/worker-pool.ts";

export interface Check {
  /** With as many replicates as the verdicts took. */
  readonly simulation: Simulation;
  /** Absent where nothing was promised, or the analysis has no test. */
  readonly power?: PowerVerdict;
  readonly level?: LevelVerdict;
  readonly failsTooOften: boolean;
}

/** The trials are doubled at most four times: from 2,000, to a standard error of 0.2 points. */
const mostMultiple = 16;

function verdictsOf({ tallies: [tally], plan }: Run, promised?: number): Omit<Check, "simulation"> {
  const [{ counts }, nullCounts, failed] = [tally.effect, tally.null.counts, failuresIn(tally.effect)];
  const [successes, falseAlarms] = [
    { hits: counts.rejected, trials: counts.tested + failed },
    { hits: nullCounts.rejected, trials: nullCounts.tested },
  ];
  return {
    power: promised === undefined || successes.trials === 0 ? undefined : powerVerdict(successes, promised),
    level: falseAlarms.trials === 0 ? undefined : levelVerdict(falseAlarms, plan.analyses[0].alpha),
    failsTooOften: failsTooOften({ hits: failed, trials: counts.trials }),
  };
}

/** It judges the study's first analysis. Its trials are those of `simulate` under the same seed. */
export async function runCheck(
  pool: WorkerPool,
  study: Draft,
  promised: number | undefined,
  { replicates, seed, generator, data, onProgress }: RunOptions,
): Promise<Check> {
  const run = await Run.start(pool, { study, seed, generator, data });
  for (let total = replicates; ; total *= 2) {
    await run.add(run.done, total, () => onProgress?.({ done: run.done, total, analyses: run.analyses }));
    const verdicts = verdictsOf(run, promised);
    const isOpen = verdicts.power === "open" || verdicts.level === "open";
    if (!isOpen || verdicts.level === "exceeded" || total >= mostMultiple * replicates)
      return { ...verdicts, simulation: await run.result() };
  }
}

export const firstPerformance = ({ analyses }: Simulation): Simulation["analyses"][string] =>
  Object.values(analyses)[0];
