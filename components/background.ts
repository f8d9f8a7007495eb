// Work that must not freeze the page. Loaded only when some is asked for.
import { WorkerPool, withPool, type PoolOptions } from "../simulations/engine/worker-pool.ts";
import type { TaskWorker } from "../simulations/engine/task-worker.ts";
import { threadWorker } from "../simulations/engine/thread-worker.ts";

export { readRunOptions } from "../simulations/engine/options.ts";
export { runSimulation } from "../simulations/engine/run.ts";

async function firstWorker(signal: AbortSignal): Promise<TaskWorker> {
  try {
    return await threadWorker(signal);
  } catch {
    signal.throwIfAborted();
    return (await import("./main-thread.ts")).localWorker();
  }
}

/** Runs something on workers, or in slices on the main thread where the page forbids workers. */
export function inBackground<Result>(
  options: PoolOptions,
  use: (pool: WorkerPool) => Promise<Result>,
): Promise<Result> {
  return withPool(new WorkerPool(firstWorker, options), use);
}
