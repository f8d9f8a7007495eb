// What the tools that work on the form's study share.
import { html, type TemplateResult } from "lit";
import type { Simulation } from "../../src/study/results.ts";
import { fieldView } from "../form/field.ts";
import type { Kept } from "../kept.ts";
import { notice } from "../views/notices.ts";
import type { Workspace } from "../workspace.ts";
import { Task } from "./task.ts";

/** A tool with one result, which holds only for as long as the study stays as it is. */
export abstract class StudyTool<Result> {
  protected readonly task: Task<Result>;

  constructor(protected readonly workspace: Workspace) {
    this.task = new Task(workspace);
  }

  get kept(): Kept {
    return { task: this.task };
  }

  studyChanged(): void {
    this.task.reset();
  }

  stop(): void {
    this.task.cancel();
  }
}

/** A notice in place of a tool, while the form holds no study for it to work on. */
export function lackOfStudy({ answer }: Workspace): TemplateResult | undefined {
  if (!answer.study || answer.problems.length > 0) return notice("plain", "Mend the marked input first.");
  return answer.slow.isRunning || answer.slow.wasCancelled
    ? notice("plain", "This needs the answer first. See the Answer tab.")
    : undefined;
}

export const settingsFold = ({ check }: Workspace): TemplateResult =>
  html`<details>
    <summary>Simulation settings</summary>
    <div class="parts">${check.settingControls("tool").map(fieldView)}</div>
  </details>`;

/** Whether a simulation was run with the settings as they stand. */
export function isCurrent({ check }: Workspace, simulation: Simulation | undefined): boolean {
  const { replicates, seed } = check.settings.resolve().draft;
  return simulation !== undefined && simulation.replicates === replicates && simulation.seed === seed;
}
