import type { StudyInput } from "../calculators/core/calculate.ts";
import type { Simulation } from "../src/study/results.ts";
import { WorkerPool, withPool } from "./engine/worker-pool.ts";
import { localWorker } from "./engine/local-worker.ts";
import { readRunOptions, type SimulateOptions } from "./engine/options.ts";
import { runSimulation } from "./engine/run.ts";

/**
 * Generates trials and runs the study's analyses on each: power, type I error, bias and coverage.
 * A study without its size is first sized by formula.
 */
export async function simulate(study: StudyInput, options: SimulateOptions = {}): Promise<Simulation> {
  const checked = readRunOptions(options);
  return withPool(new WorkerPool(localWorker, checked), (pool) => runSimulation(pool, study, checked));
}
