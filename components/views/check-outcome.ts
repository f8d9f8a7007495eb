// What a check by simulation has found. It is fetched with the first check, and not before the first answer.
import { html, nothing, type TemplateResult } from "lit";
import { confidenceOf, performanceGrid } from "../../reports/grids.ts";
import { whatWasTested } from "../../reports/tested.ts";
import { testLevel, verdictOn } from "../../reports/verdict.ts";
import { formatChance, formatNumber, formatShare } from "../../src/study/format.ts";
import type { Performance, Simulation, Study } from "../../src/study/results.ts";
import { gridView } from "./grid.ts";
import { cautions, notice, type Wording } from "./notices.ts";

export { simulatedFigures, verdictOn } from "../../reports/verdict.ts";

export function ratesView(performance: Performance, study: Study, promised?: number): TemplateResult {
  const { unconditionalPower: power, typeIError, coverage, analysis, details } = performance;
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

export function verdictView(simulation: Simulation, promised: number | undefined, worded: Wording): TemplateResult {
  const { power, level, sentence } = verdictOn(simulation, promised);
  const tone = power === "lower" || level === "exceeded" ? "caution" : power ? "good" : "plain";
  // With one analysis, the sentence has already said so.
  const isRepeat = (code: string): boolean =>
    code === "level-not-held" && Object.keys(simulation.analyses).length === 1;
  const warnings = simulation.warnings.filter(({ code }) => !isRepeat(code));
  const [performance] = Object.values(simulation.analyses);
  const tested = whatWasTested(simulation.study, performance, testLevel(simulation.study, performance));
  return html`${tested ? html`<p class="help tested">${tested}</p>` : nothing}${cautions(warnings, worded)}${notice(tone, sentence)}`;
}

export const allFiguresView = ({ analyses }: Simulation): TemplateResult =>
  html`${gridView(performanceGrid(analyses), "Simulation results")}
    <p class="help">Monte Carlo standard errors are in brackets.</p>`;
