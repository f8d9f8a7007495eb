// The card of "Check by simulation".
import { html, nothing, type TemplateResult } from "lit";
import { sizeKeys } from "../../calculators/core/sizes.ts";
import { formatInput } from "../../src/study/format.ts";
import type { Study } from "../../src/study/results.ts";
import { fieldView } from "../form/field.ts";
import type { Workspace } from "../workspace.ts";
import { button } from "./buttons.ts";
import { complaints } from "./notices.ts";
import { runView } from "./run.ts";

export function checkView(workspace: Workspace, study: Study): TemplateResult {
  const { answer, check, worded } = workspace;
  const { result, progress, problems } = check.activity;
  const { outcome } = check;
  const analyses = result?.analyses ?? (check.activity.isRunning ? progress?.analyses : undefined);
  const promised = answer.solution?.result.power ?? undefined;
  const isOptimistic = result !== undefined && outcome?.verdictOn(result, promised).power === "lower";
  const hasFormula = answer.noFormula === undefined;
  const searchLeads = isOptimistic || (!hasFormula && study.solveFor !== "power");
  const offer = (help: string): unknown => searchOffer(workspace, study, help, !searchLeads);
  const secondOpinion = isOptimistic
    ? "Corrects the formula. It takes about three times as long as this check."
    : "A second opinion on the size, which owes nothing to the formula.";
  return html`<div class="card check" part="card simulation">
    ${hasFormula ? nothing : offer("Tries sizes until the simulated trials reach the target.")}
    ${runView(check.activity, {
      label: "Check by simulation",
      start: () => void check.run(answer, check.settings.resolve().input),
      help: result
        ? `${formatInput(result.replicates)} trials with the effect, seed ${result.seed}.`
        : "Generates this trial many times in your browser, and runs the real analysis on each.",
      isQuiet: searchLeads,
      progressOf: (now) =>
        now ? [now.done / now.total, `${formatInput(now.done)} of ${formatInput(now.total)} trials`] : [0, "Starting"],
    })}
    ${analyses && outcome?.ratesView(Object.values(analyses)[0], study, promised)}
    <div role="status" class="verdict">
      ${result && outcome?.verdictView(result, promised, worded)} ${complaints(problems, worded)}
    </div>
    ${result && hasFormula ? offer(secondOpinion) : nothing}
    <details>
      <summary>${result ? "All figures and settings" : "Settings"}</summary>
      ${result && outcome?.allFiguresView(result)}
      <div class="parts">${check.settingControls("run").map(fieldView)}</div>
    </details>
  </div>`;
}

/** Nothing, where the study has no size to find. */
function searchOffer({ design, tools }: Workspace, study: Study, help: string, isQuiet: boolean): unknown {
  if (!sizeKeys(design, study).some((key) => key === study.solveFor || study[key] !== undefined)) return nothing;
  return html`<div class="actions">
    ${button("Find the size by simulation", () => void tools.show("calibration"), isQuiet)}
    <p class="help">${help}</p>
  </div>`;
}
