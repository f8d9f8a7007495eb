import { html, nothing, type TemplateResult } from "lit";
import type { Narrative } from "../../calculators/core/design.ts";
import { counted } from "../../src/study/format.ts";
import type { Answer } from "../answer.ts";
import type { Workspace } from "../workspace.ts";
import { cautions, complaints, notice } from "./notices.ts";
import { runView } from "./run.ts";

function absence({ problems, noFormula, slow }: Answer): string {
  if (problems.length > 0) return "No answer yet: an input needs attention.";
  if (noFormula) return "No formula covers this trial. Find its size or power by simulation, under Answer.";
  return slow.isRunning ? "Working it out…" : "Stopped.";
}

/** Without a formula, the simulation that answers what the form asks comes first. */
function figuresOf({ design, answer, check, tools }: Workspace): Narrative["figures"] | undefined {
  if (answer.solution) return answer.solution.narrative.figures;
  const { result } = check.activity;
  const [checked, found] = [
    result && check.outcome?.simulatedFigures(design, result),
    tools.loaded.get("calibration")?.headline?.(),
  ];
  return answer.study?.solveFor === "power" ? (checked ?? found) : (found ?? checked);
}

/** The banner stays in view when its warnings do not: on another tab, or above a phone's long form. */
function warningsLink({ answer, tools, host }: Workspace): unknown {
  const count = answer.solution?.result.warnings.length ?? 0;
  const reveal = async (): Promise<void> => {
    await tools.select("answer");
    requestAnimationFrame(() => host.root.querySelector(".panel > .caution")?.scrollIntoView({ block: "center" }));
  };
  return count > 0
    ? html`<button type="button" class="warned" @click=${reveal}>Read ${counted(count, "warning")}</button>`
    : nothing;
}

/** The answer's figures. An answer to earlier inputs is never left standing. */
export function headlineView(workspace: Workspace): TemplateResult {
  const figures = figuresOf(workspace);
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
        : html`<p>${absence(workspace.answer)}</p>`
    }
    ${warningsLink(workspace)}
  </div>`;
}

/** What to read beside the answer, or why there is none. */
export function remarksView({ answer, worded, problems }: Workspace): TemplateResult {
  const { solution, noFormula, slow } = answer;
  const calculating = (): TemplateResult =>
    html`<div class="card" part="card">
      ${runView(slow, {
        label: "Calculate",
        start: () => answer.startSlowly(),
        progressOf: (progress) => [progress?.share, "Calculating"],
      })}
    </div>`;
  return html`${complaints(problems, String)} ${noFormula ? notice("plain", worded(noFormula)) : nothing}
  ${slow.isRunning || slow.wasCancelled ? calculating() : nothing}
  ${solution?.narrative.remarks.map((remark) => notice("plain", worded(remark)))}
  ${cautions(solution?.result.warnings ?? [], worded)}`;
}
