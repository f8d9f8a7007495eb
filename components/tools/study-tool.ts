import type { Kept } from "../kept.ts";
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
