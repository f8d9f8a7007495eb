// One study of the agreement map: what the formula promised, what `size` answered, and what fresh trials then gave.
import { excessesOf, type Delivery, type MappedStudy } from "../reports/validation/agreement.ts";
import { readRunOptions } from "../simulations/engine/options.ts";
import { failuresIn } from "../simulations/engine/performance.ts";
import { Run } from "../simulations/engine/run.ts";
import type { WorkerPool } from "../simulations/engine/worker-pool.ts";
import { confirmationFields, runConfirmation } from "../simulations/planning/confirmation.ts";
import type { Calculation, Study } from "../src/study/results.ts";

const short = (value: number): number => Number(value.toFixed(4));

/** Trials are doubled while a study seems to miss, unless it is already 3 standard errors beyond a limit. */
const [firstTrials, mostTrials] = [1000, 16_000];

async function delivery(pool: WorkerPool, study: Study, promised: number, seed: number): Promise<Delivery> {
  const run = await Run.start(pool, { study, seed });
  for (let trials = firstTrials; ; trials *= 2) {
    await run.add(run.done, trials);
    const [{ effect, null: atNull }] = run.tallies;
    const found = {
      size: Number(study[study.solveFor]),
      alpha: run.plan.analyses[0].alpha,
      promised: short(promised),
      trials,
      power: short(effect.counts.rejected / trials),
      typeIError: atNull.counts.tested ? short(atNull.counts.rejected / atNull.counts.tested) : undefined,
      failed: short(failuresIn(effect) / trials),
    };
    const worst = Math.max(...excessesOf(found));
    if (worst <= 0 || worst > 3 || trials >= mostTrials) return found;
  }
}

const within = (value: unknown, least: number, most: number): boolean =>
  typeof value !== "number" || (value >= least && value <= most);

/** By its inputs alone: no rare outcome, lopsided arms, heavy loss, or tiny or very unequal clusters. */
const isOrdinary = (study: Study): boolean =>
  within(study.controlRisk, 0.05, 0.95) &&
  within(study.allocation, 0.33, 0.67) &&
  within(study.attrition, 0, 0.25) &&
  within(study.clusterSize, 5, Infinity) &&
  within(study.clusterSizeCv, 0, 0.7);

export async function byFormula(pool: WorkerPool, index: number, result: Calculation): Promise<MappedStudy> {
  const { study, power, warnings } = result;
  const found = await delivery(pool, study, Number(power), index);
  return { index, ...found, isOrdinary: isOrdinary(study), warnings: warnings.map(({ code }) => code) };
}

/** `size` runs under another seed than the trials that judge it. */
export async function bySize(pool: WorkerPool, mapped: MappedStudy, given: Study): Promise<MappedStudy> {
  const options = readRunOptions({ seed: 1_000_000 + mapped.index }, confirmationFields);
  const { study, power, details } = await runConfirmation(pool, given, options);
  const isCorrected = details.confirmation.status === "corrected";
  return { ...mapped, sized: isCorrected ? await delivery(pool, study, Number(power), mapped.index) : "confirmed" };
}
