import { html, type TemplateResult } from "lit";
import { counted } from "../../src/study/format.ts";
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

/** When each run's bar last started from the left, and how far it had then got. */
const clocks = new WeakMap<object, { since: number; from: number; last: number }>();

/** Empty until the pace is known, and for a run that is nearly over. */
function timeLeft(run: object, share = 0): string {
  const now = performance.now();
  let clock = clocks.get(run);
  if (!clock || share < clock.last || clock.from === 0)
    clocks.set(run, (clock = { since: now, from: share, last: share }));
  clock.last = share;
  const seconds = (now - clock.since) / 1000;
  const left = share > clock.from ? (seconds * (1 - share)) / (share - clock.from) : 0;
  if (seconds < 3 || left < 10) return "";
  return `, about ${left < 55 ? `${10 * Math.round(left / 10)} seconds` : counted(Math.round(left / 60), "minute")} left`;
}

/** One button starts some work and cancels it, so that the keyboard's focus stays where it was. */
export function runView<Progress>(
  activity: Activity<unknown, Progress>,
  { label, start, help = "", isQuiet, progressOf }: Run<Progress>,
): TemplateResult {
  const { isRunning, progress, wasCancelled } = activity;
  const [share, text] = progressOf(progress);
  return html`<div class="actions">
    ${button(isRunning ? "Cancel" : label, isRunning ? () => activity.cancel() : start, isRunning || isQuiet)}
    ${isRunning ? progressBar(share, text + timeLeft(activity.ended, share)) : html`<p class="help">${wasCancelled ? "Cancelled." : help}</p>`}
  </div>`;
}
