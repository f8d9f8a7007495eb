import { html, nothing, type TemplateResult } from "lit";
import type { Narrative } from "../../calculators/design.ts";
import type { Answer } from "../answer.ts";
import { notice, progressBar } from "./notices.ts";

function absence({ problems, noFormula, slow }: Answer): string {
  if (problems.length > 0) return "No answer yet: an input needs attention.";
  if (noFormula) return "No formula covers this trial. Find its size or power by simulation, below.";
  return slow.isRunning ? "Working it out…" : "Stopped.";
}

/** The answer's figures. An answer to earlier inputs is never left standing. */
export function headlineView(answer: Answer, simulated?: Narrative["figures"]): TemplateResult {
  const figures = answer.solution?.narrative.figures ?? simulated;
  return html`<div class="headline ${figures ? "" : "empty"}" part="answer" role="status">
    ${
      figures
        ? html`<dl>
            ${figures.map(
              ({ label, value, note }) =>
                html`<div>
                  <dt>${label}</dt>
                  <dd class="value">${value}</dd>
                  ${note ? html`<dd class="note">${note}</dd>` : nothing}
                </div>`,
            )}
          </dl>`
        : html`<p>${absence(answer)}</p>`
    }
  </div>`;
}

/** What to read beside the answer, or why there is none. `worded` puts labels in place of keys. */
export function remarksView(answer: Answer, worded: (message: string) => string): TemplateResult {
  const { solution, problems, noFormula, slow } = answer;
  return html`${problems.slice(0, 5).map(({ message }) => notice("bad", worded(message)))}
  ${noFormula ? notice("plain", worded(noFormula)) : nothing}
  ${
    slow.isRunning || slow.wasCancelled
      ? html`<div class="card actions">
          <button
            class="quiet"
            type="button"
            part="button"
            @click=${() => (slow.isRunning ? slow.cancel() : answer.startSlowly())}
          >
            ${slow.isRunning ? "Cancel" : "Calculate"}
          </button>
          ${slow.isRunning ? progressBar(slow.progress?.share, "Calculating") : nothing}
        </div>`
      : nothing
  }
  ${solution?.narrative.remarks.map((remark) => notice("plain", worded(remark)))}
  ${solution?.result.warnings.map(({ message }) => notice("caution", worded(message)))}`;
}
