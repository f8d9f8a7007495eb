// The card of "Check by simulation".
import { html, nothing, type TemplateResult } from "lit";
import { sizeKeys } from "../../calculators/sizes.ts";
import { confidenceOf, performanceGrid } from "../../reports/grids.ts";
import { testLevel, verdictOn } from "../../reports/verdict.ts";
import { formatChance, formatInput, formatNumber, formatShare } from "../../src/study/format.ts";
import type { Performance, Simulation, Study } from "../../src/study/results.ts";
import { fieldView } from "../form/field.ts";
import type { Workspace } from "../workspace.ts";
import { button } from "./buttons.ts";
import { gridView } from "./grid.ts";
import { cautions, complaints, notice, type Wording } from "./notices.ts";
import { runView } from "./run.ts";

export function checkView(workspace: Workspace, study: Study): TemplateResult {
  const { answer, check, worded } = workspace;
  const { result, progress, problems } = check.activity;
  const analyses = result?.analyses ?? (check.activity.isRunning ? progress?.analyses : undefined);
  const promised = answer.solution?.result.power ?? undefined;
  const isOptimistic = result !== undefined && verdictOn(result, promised).power === "lower";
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
    ${analyses ? ratesView(Object.values(analyses)[0], study, promised) : nothing}
    <div role="status" class="verdict">
      ${result ? verdictView(result, promised, worded) : nothing} ${complaints(problems, worded)}
    </div>
    ${result && hasFormula ? offer(secondOpinion) : nothing}
    <details>
      <summary>${result ? "All figures and settings" : "Settings"}</summary>
      ${
        result
          ? html`${gridView(performanceGrid(result.analyses), "Simulation results")}
              <p class="help">Monte Carlo standard errors are in brackets.</p>`
          : nothing
      }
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

function ratesView(performance: Performance, study: Study, promised?: number): TemplateResult {
  const { power, typeIError, coverage, analysis, details } = performance;
  const confidence = confidenceOf({ alpha: study.alpha, ...analysis }, details.intervalWidth === undefined ? 1 : 2);
  const rate = (label: string, value: number | undefined, note: string): unknown =>
    value === undefined
      ? nothing
      : html`<div>
          <dt>${label}</dt>
          <dd class="value">${formatChance(value)}</dd>
          <dd class="note">${note}</dd>
        </div>`;
  return html`<dl class="rates">
    ${rate("Simulated power", power, promised === undefined ? "" : `formula ${formatChance(promised)}`)}
    ${rate("Type I error", typeIError, `level ${formatShare(testLevel(study, performance))}`)}
    ${rate("Coverage", coverage, `of ${formatShare(confidence)} intervals`)}
    ${rate("Near-optimal regime", numberIn(details.withinTolerance), "of trials were within tolerance")}
    ${regimeValueView(details)}
  </dl>`;
}

const numberIn = (figure: unknown): number | undefined => (typeof figure === "number" ? figure : undefined);

/** For an analysis that estimates a treatment regime. */
function regimeValueView(details: Performance["details"]): unknown {
  const [value, best] = [details.value, details.optimalValue].map(numberIn);
  if (value === undefined) return nothing;
  return html`<div>
    <dt>Mean outcome under the regime</dt>
    <dd class="value">${formatNumber(value, 4)}</dd>
    <dd class="note">${best === undefined ? "" : `best possible ${formatNumber(best, 4)}`}</dd>
  </div>`;
}

function verdictView(simulation: Simulation, promised: number | undefined, worded: Wording): TemplateResult {
  const { power, level, sentence } = verdictOn(simulation, promised);
  const tone = power === "lower" || level === "exceeded" ? "caution" : power ? "good" : "plain";
  // With one analysis, the sentence has already said so.
  const isRepeat = (code: string): boolean =>
    code === "level-not-held" && Object.keys(simulation.analyses).length === 1;
  const warnings = simulation.warnings.filter(({ code }) => !isRepeat(code));
  return html`${cautions(warnings, worded)}${notice(tone, sentence)}`;
}
