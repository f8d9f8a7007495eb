import { html, nothing } from "lit";
import type { Answer } from "../answer.ts";
import { runView } from "./run.ts";

/** The progress of a slow formula, with a button that cancels it or starts it again. */
export function calculatingView(answer: Answer): unknown {
  const { slow } = answer;
  if (!slow.isRunning && !slow.wasCancelled) return nothing;
  return html`<div class="card" part="card">
    ${runView(slow, {
      label: "Calculate",
      start: () => answer.startSlowly(),
      progressOf: (progress) => [progress?.share, "Calculating"],
    })}
  </div>`;
}
