// Work that must not freeze the page. Loaded only when some is asked for.
import { Crew, withCrew, type CrewOptions } from "../simulations/engine/crew.ts";
import type { Lane } from "../simulations/engine/lane.ts";
import { workerLane } from "../simulations/engine/worker-lane.ts";

export { readRunOptions } from "../simulations/engine/options.ts";
export { runSimulation } from "../simulations/engine/run.ts";

async function firstLane(signal: AbortSignal): Promise<Lane> {
  try {
    return await workerLane(signal);
  } catch {
    signal.throwIfAborted();
    return (await import("./main-thread.ts")).localLane();
  }
}

/** Runs something on workers, or in slices on the main thread where the page forbids workers. */
export function inBackground<Result>(options: CrewOptions, use: (crew: Crew) => Promise<Result>): Promise<Result> {
  return withCrew(new Crew(firstLane, options), use);
}
