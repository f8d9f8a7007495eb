import type { CalculationProgress } from "../../calculators/core/design.ts";
import type { Problem } from "../../src/study/errors.ts";
import type { Tasks } from "./tasks.ts";

export type TaskName = keyof Tasks;
export type TaskInput<Name extends TaskName> = Parameters<Tasks[Name]>[0];
export type TaskOutput<Name extends TaskName> = ReturnType<Tasks[Name]>;
export type OnTaskProgress = (progress: CalculationProgress) => void;

/** A thread that takes tasks: a Web Worker, a worker thread, or the calling thread itself. */
export interface TaskWorker {
  readonly isLocal: boolean;
  call<Name extends TaskName>(
    name: Name,
    input: TaskInput<Name>,
    onProgress?: OnTaskProgress,
  ): Promise<TaskOutput<Name>>;
  close(): void;
}

export interface Request {
  readonly id: number;
  readonly name: TaskName;
  readonly input: unknown;
}

/** A worker's first reply has the id 0, and says that it has started. */
export type Reply = { readonly id: number } & (
  | { readonly output: unknown }
  | { readonly progress: CalculationProgress }
  | { readonly problems: readonly Problem[] }
  | { readonly fault: string }
);

export function perform(tasks: Tasks, name: TaskName, input: unknown, onProgress?: OnTaskProgress): unknown {
  return (tasks[name] as (input: unknown, onProgress?: OnTaskProgress) => unknown).call(tasks, input, onProgress);
}

/** Node's own module, fetched in a way that bundlers leave alone. Undefined in a browser. @internal, so that users need no types for Node. */
export const nodeThreads = (): typeof import("node:worker_threads") | undefined =>
  globalThis.process?.getBuiltinModule?.("node:worker_threads");
