// What the tools share: background work on the form's study, with its button, progress and errors.
import { html, nothing, type TemplateResult } from "lit";
import type { Crew } from "../../simulations/engine/crew.ts";
import { readRunOptions, type Progress, type RunOptions } from "../../simulations/engine/options.ts";
import type { Draft, Fields, Values } from "../../src/study/fields.ts";
import type { Simulation, Warning } from "../../src/study/results.ts";
import { Activity } from "../activity.ts";
import { inBackground } from "../background.ts";
import { notice, progressBar } from "../views/notices.ts";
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
  constructor(private readonly workspace: Workspace) {
    super(workspace.host.redraw);
  }

  /** Whether it has neither run nor been stopped since it was last reset. */
  get isFresh(): boolean {
    return !this.isRunning && !this.wasCancelled && this.result === undefined && this.problems.length === 0;
  }

  run<Own extends Fields = Record<never, never>>(
    work: (crew: Crew, options: RunOptions & Values<Own>) => Promise<Result>,
    { fields, options, delay = 0 }: Settings<Own> = {},
  ): void {
    const { check, answer } = this.workspace;
    void this.start(async (signal, onProgress) => {
      await new Promise((resolve) => setTimeout(resolve, delay));
      signal.throwIfAborted();
      const checked = readRunOptions(
        { ...check.settings.resolve().input, data: answer.data, ...options?.(), signal, onProgress },
        fields,
      );
      return inBackground(checked, (crew) => work(crew, checked));
    });
  }

  button(label: string, start: () => void, help: unknown = ""): TemplateResult {
    const { isRunning, progress, wasCancelled, result } = this;
    return html`<div class="actions">
      <button
        type="button"
        part="button"
        class=${isRunning || result ? "quiet" : ""}
        @click=${() => (isRunning ? this.cancel() : start())}
      >
        ${isRunning ? "Cancel" : label}
      </button>
      ${isRunning ? progressBar(progress && progress.done / progress.total, "Working") : html`<p class="help">${wasCancelled ? "Cancelled." : help}</p>`}
    </div>`;
  }

  /** Its errors, or else what `outcome` says of its result, for a screen reader too. */
  status(outcome: (result: Result) => unknown, worded = this.workspace.worded): TemplateResult {
    return html`<div role="status" class="verdict">
      ${this.problems.slice(0, 5).map(({ message }) => notice("bad", worded(message)))}${this.result === undefined ? nothing : outcome(this.result)}
    </div>`;
  }
}

export const cautions = (warnings: readonly Warning[], worded: (message: string) => string): TemplateResult[] =>
  warnings.map(({ message }) => notice("caution", worded(message)));

export const settingsFold = ({ check }: Workspace): TemplateResult =>
  html`<details>
    <summary>Simulation settings</summary>
    <div class="parts">${check.settingsView("tool")}</div>
  </details>`;

/** A notice in place of a tool, while the form holds no study for it to work on. */
export function lackOfStudy({ answer }: Workspace): TemplateResult | undefined {
  if (!answer.study || answer.problems.length > 0) return notice("plain", "Mend the marked input first.");
  return answer.slow.isRunning || answer.slow.wasCancelled
    ? notice("plain", "This needs the answer first. See the Answer tab.")
    : undefined;
}

/** Whether a simulation was run with the settings as they stand. */
export function isCurrent({ check }: Workspace, simulation: Simulation | undefined): boolean {
  const { replicates, seed } = check.settings.resolve().draft;
  return simulation !== undefined && simulation.replicates === replicates && simulation.seed === seed;
}
