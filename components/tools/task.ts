// A tool's background work on the form's study, with its button, progress and errors.
import { html, nothing, type TemplateResult } from "lit";
import type { WorkerPool } from "../../simulations/engine/worker-pool.ts";
import { readRunOptions, type Progress, type RunOptions } from "../../simulations/engine/options.ts";
import type { Draft, Fields, Values } from "../../src/study/fields.ts";
import { Activity } from "../activity.ts";
import { inBackground } from "../background.ts";
import { complaints } from "../views/notices.ts";
import { runView } from "../views/run.ts";
import type { Workspace } from "../workspace.ts";

interface Settings<Own extends Fields> {
  /** The options that the work has beside those of every simulation. */
  readonly fields?: Own;
  /** Their values. It is called inside the run, so that whatever it refuses is shown. */
  readonly options?: () => Draft;
  /** Milliseconds to wait, so that typing can settle. */
  readonly delay?: number;
}

export class Task<Result> extends Activity<Result, Progress> {
  /** The simulation settings of the last run. They are not kept over a reload. */
  private ranWith: string | undefined;

  constructor(private readonly workspace: Workspace) {
    super(workspace.host.redraw);
  }

  /** Whether it has neither run nor been stopped since it was last reset. */
  get isFresh(): boolean {
    return !this.isRunning && !this.wasCancelled && this.result === undefined && this.problems.length === 0;
  }

  get isCurrent(): boolean {
    return this.ranWith === this.settings;
  }

  private get settings(): string {
    return JSON.stringify(this.workspace.check.settings.resolve().draft);
  }

  run<Own extends Fields = Record<never, never>>(
    work: (pool: WorkerPool, options: RunOptions & Values<Own>) => Promise<Result>,
    { fields, options, delay = 0 }: Settings<Own> = {},
  ): void {
    const { check, answer } = this.workspace;
    this.ranWith = this.settings;
    void this.start(async (signal, onProgress) => {
      await new Promise((resolve) => setTimeout(resolve, delay));
      signal.throwIfAborted();
      const checked = readRunOptions(
        { ...check.settings.resolve().input, data: answer.data, ...options?.(), signal, onProgress },
        fields,
      );
      return inBackground(checked, (pool) => work(pool, checked));
    });
  }

  button(label: string, start: () => void, help?: string): TemplateResult {
    const isQuiet = this.result !== undefined;
    return runView(this, {
      label,
      start,
      help,
      isQuiet,
      progressOf: (now) => [now && now.done / now.total, "Working"],
    });
  }

  /** Its errors, or else what `outcome` says of its result, for a screen reader too. */
  status(outcome: (result: Result) => unknown, worded = this.workspace.worded): TemplateResult {
    return html`<div role="status" class="verdict">
      ${complaints(this.problems, worded)}${this.result === undefined ? nothing : outcome(this.result)}
    </div>`;
  }
}
