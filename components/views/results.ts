import { html, nothing, type TemplateResult } from "lit";
import { powerCurve } from "../../reports/figures/power-curve.ts";
import type { Workspace } from "../workspace.ts";
import { figureView } from "./figure.ts";
import { headlineView, remarksView } from "./headline.ts";
import { protocolView } from "./protocol.ts";

/** `width` is the room inside a card, in pixels. */
export function resultsView({ answer, check, worded }: Workspace, width: number): TemplateResult {
  const { solution, slow, study, problems } = answer;
  const growing = slow.isRunning && slow.progress?.curve;
  const canSimulate = study && problems.length === 0 && !slow.isRunning && !slow.wasCancelled;
  return html`<div class="results">
    ${headlineView(answer)}
    <div class="details" part="results">
      ${remarksView(answer, worded)} ${canSimulate ? check.view(answer, worded) : nothing}
      ${(solution?.figures ?? (growing ? [powerCurve(growing)] : [])).map((figure) => figureView(figure, width))}
      ${solution ? protocolView(solution.narrative) : nothing}
    </div>
  </div>`;
}
