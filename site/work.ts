// A calculator's work, kept in the tab's storage over a reload.
import type { Workspace } from "../components/workspace.ts";
import { isRecord } from "../src/study/fields.ts";
import { keep, recall } from "./storage.ts";

/** Brings back what this tab last held for a design, and says whether there was anything. */
export function resume(workspace: Workspace, key: string): boolean {
  const state = recall("sessionStorage", key);
  if (!isRecord(state)) return false;
  try {
    workspace.restore(state);
    return true;
  } catch {
    return false;
  }
}

export function preserve(workspace: Workspace, key: string): void {
  const state = workspace.snapshot();
  // Where storage is full, results give way to what was typed.
  if (!keep("sessionStorage", key, state))
    keep("sessionStorage", key, { values: state.values, example: state.example });
}
