import { InputError, type Problem } from "../src/study/errors.ts";

export const problemsIn = (error: unknown): readonly Problem[] =>
  error instanceof InputError
    ? error.problems
    : [{ message: `Something went wrong: ${error instanceof Error ? error.message : String(error)}` }];

/** Milliseconds between redraws of progress, which slow as a run goes on: painting takes a core from the workers. */
const redrawGap = (elapsed: number): number => Math.min(1000, 200 + elapsed / 4);

/** One piece of background work that a page shows: at most one run at a time, with its progress and its outcome. */
export class Activity<Result, Progress> {
  result: Result | undefined;
  progress: Progress | undefined;
  problems: readonly Problem[] = [];
  wasCancelled = false;
  /** Settles when the last run has ended, however it did. */
  ended: Promise<void> = Promise.resolve();
  private controller: AbortController | undefined;

  constructor(private readonly redraw: () => void) {}

  get isRunning(): boolean {
    return this.controller !== undefined;
  }

  /** Replaces any earlier run. The promise need not be caught, since the page shows the outcome. */
  start(work: (signal: AbortSignal, onProgress: (progress: Progress) => void) => Promise<Result>): Promise<Result> {
    this.reset();
    const controller = (this.controller = new AbortController());
    const update = (
      change: Partial<Pick<Activity<Result, Progress>, "result" | "progress" | "problems">>,
      isOver: boolean,
    ): void => {
      if (this.controller !== controller) return;
      Object.assign(this, change);
      if (isOver) this.controller = undefined;
      this.redraw();
    };
    const began = performance.now();
    let due = 0;
    const running = work(controller.signal, (progress) => {
      if (performance.now() < due) return;
      due = performance.now() + redrawGap(performance.now() - began);
      update({ progress }, false);
    });
    this.ended = running.then(
      (result) => update({ result }, true),
      (error: unknown) => update({ problems: problemsIn(error) }, true),
    );
    this.redraw();
    return running;
  }

  cancel(): void {
    const { isRunning } = this;
    if (isRunning) this.reset();
    this.wasCancelled ||= isRunning;
    this.redraw();
  }

  snapshot(): unknown {
    return this.result;
  }

  restore(result: unknown): void {
    this.reset();
    this.result = result as Result;
  }

  /** Stops any run, and forgets the last. */
  reset(): void {
    this.controller?.abort();
    this.controller = this.result = this.progress = undefined;
    this.problems = [];
    this.wasCancelled = false;
  }
}
