import { formatInput } from "../src/study/format.ts";

/** The user stopped the run. */
export class Interruption extends Error {}

function timeLeft(seconds: number): string {
  if (seconds < 90) return `${Math.ceil(seconds)} s`;
  return seconds < 5400 ? `${Math.round(seconds / 60)} min` : `${(seconds / 3600).toFixed(1)} h`;
}

export interface Watched {
  readonly signal: AbortSignal;
  readonly onProgress: (progress: { readonly done: number; readonly total: number }) => void;
}

/** Progress on standard error. A quick run shows nothing. */
export function progressLine(noun: string): { onProgress: Watched["onProgress"]; clear(): void } {
  const { stderr } = process;
  let [start, last] = [performance.now(), 0];
  let due = start + (stderr.isTTY ? 500 : 2000);
  let isShown = false;

  const onProgress: Watched["onProgress"] = ({ done, total }) => {
    const now = performance.now();
    // A report's parts each count from 0.
    if (done < last) start = now;
    last = done;
    if (now < due || done === 0) return;
    // A log keeps every line, so it gets fewer as the run goes on.
    due = now + (stderr.isTTY ? 100 : Math.max(2000, (now - start) / 4));
    const left = timeLeft(((now - start) / 1000) * (total / done - 1));
    const text = `${formatInput(done)} of ${formatInput(total)} ${noun} (${Math.floor((100 * done) / total)}%), about ${left} left`;
    stderr.write(stderr.isTTY ? `\r${text}\x1b[K` : `${text}\n`);
    isShown = true;
  };

  const clear = (): void => {
    if (isShown && stderr.isTTY) stderr.write("\r\x1b[K");
  };
  return { onProgress, clear };
}

/** Runs something long, with a line of progress and Ctrl-C wired to its signal. */
export async function watched<Result>(noun: string, run: (watch: Watched) => Promise<Result>): Promise<Result> {
  const { onProgress, clear } = progressLine(noun);
  const controller = new AbortController();
  const stop = (): void => controller.abort(new Interruption("Stopped. No result was written."));

  // Only once: a second Ctrl-C ends the process without waiting for the trial in hand.
  process.once("SIGINT", stop);
  try {
    return await run({ signal: controller.signal, onProgress });
  } finally {
    process.off("SIGINT", stop);
    clear();
  }
}
