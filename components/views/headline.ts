import { html, nothing, type TemplateResult } from "lit";
import type { Narrative } from "../../calculators/design.ts";
import type { Answer } from "../answer.ts";
import { cautions, complaints, notice, type Wording } from "./notices.ts";
import { runView } from "./run.ts";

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

/** What to read beside the answer, or why there is none. */
export function remarksView(answer: Answer, worded: Wording): TemplateResult {
  const { solution, problems, noFormula, slow } = answer;
  const calculating = (): TemplateResult =>
    html`<div class="card" part="card">
      ${runView(slow, {
        label: "Calculate",
        start: () => answer.startSlowly(),
        progressOf: (progress) => [progress?.share, "Calculating"],
      })}
    </div>`;
  return html`${complaints(problems, worded)} ${noFormula ? notice("plain", worded(noFormula)) : nothing}
  ${slow.isRunning || slow.wasCancelled ? calculating() : nothing}
  ${solution?.narrative.remarks.map((remark) => notice("plain", worded(remark)))}
  ${cautions(solution?.result.warnings ?? [], worded)}`;
}
