import { html, type TemplateResult } from "lit";
import type { Activity } from "../activity.ts";
import { button } from "./buttons.ts";
import { progressBar } from "./notices.ts";

interface Run<Progress> {
  readonly label: string;
  readonly start: () => void;
  readonly help?: string;
  readonly isQuiet?: boolean;
  readonly progressOf: (progress?: Progress) => [share: number | undefined, text: string];
}

/** One button starts some work and cancels it, so that the keyboard's focus stays where it was. */
export function runView<Progress>(
  activity: Activity<unknown, Progress>,
  { label, start, help = "", isQuiet, progressOf }: Run<Progress>,
): TemplateResult {
  const { isRunning, progress, wasCancelled } = activity;
  return html`<div class="actions">
    ${button(isRunning ? "Cancel" : label, isRunning ? () => activity.cancel() : start, isRunning || isQuiet)}
    ${isRunning ? progressBar(...progressOf(progress)) : html`<p class="help">${wasCancelled ? "Cancelled." : help}</p>`}
  </div>`;
}
