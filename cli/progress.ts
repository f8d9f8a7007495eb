// Tells the main thread how far the work has come.
import { parentPort } from "node:worker_threads";

export interface Progress {
  readonly done: number;
  readonly total: number;
  /** What is counted. */
  readonly noun: string;
}

export interface Watched {
  readonly onProgress: (progress: Omit<Progress, "noun">) => void;
}

/** Runs something long, with a line of progress. */
export function watched<Result>(noun: string, run: (watch: Watched) => Result): Result {
  let due = 0;
  return run({
    onProgress({ done, total }) {
      if (performance.now() < due && done < total) return;
      due = performance.now() + 50;
      parentPort?.postMessage({ done, total, noun } satisfies Progress);
    },
  });
}
