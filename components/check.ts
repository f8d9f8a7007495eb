import { html, nothing, type TemplateResult } from "lit";
import { performanceGrid } from "../reports/grids.ts";
import { testLevel, verdictOn } from "../reports/verdict.ts";
import { runFields, type Progress, type SimulateOptions } from "../simulations/engine/options.ts";
import { InputError, type Problem } from "../src/study/errors.ts";
import { formatChance, formatInput, formatNumber, formatShare } from "../src/study/format.ts";
import { withLabels } from "../src/study/paths.ts";
import type { Performance, Simulation } from "../src/study/results.ts";
import { readFields } from "../src/study/validate.ts";
import { Activity, problemsIn } from "./activity.ts";
import type { Answer } from "./answer.ts";
import { fieldView } from "./form/field.ts";
import { FormValues } from "./form/values.ts";
import { gridView } from "./views/grid.ts";
import { notice, progressBar } from "./views/notices.ts";

const settingFields = { replicates: runFields.replicates, seed: runFields.seed };

/** "Check by simulation": the run, its settings and its card. */
export class Check {
  readonly activity: Activity<Simulation, Progress>;
  readonly settings = new FormValues(settingFields);

  constructor(
    private readonly redraw: () => void,
    private readonly onResult: (result: Simulation) => void,
  ) {
    this.activity = new Activity(redraw);
  }

  run(answer: Answer, options: SimulateOptions): Promise<Simulation> {
    const { sizedStudy, data, problems } = answer;
    return this.activity.start(async (cancelled, show) => {
      if (!sizedStudy || problems.length > 0) throw new InputError(problems);
      const { inBackground, readRunOptions, runSimulation } = await import("./background.ts");
      const checked = readRunOptions(options);
      const signal = AbortSignal.any([cancelled, ...(checked.signal ? [checked.signal] : [])]);
      const onProgress = (progress: Progress): void => {
        show(progress);
        checked.onProgress?.(progress);
      };
      const result = await inBackground({ ...checked, signal }, (crew) =>
        runSimulation(crew, sizedStudy, { ...checked, data: checked.data ?? data, onProgress }),
      );
      this.onResult(result);
      return result;
    });
  }

  /** `calibrate` starts a search for the size, if there is one to find. */
  view(answer: Answer, worded: (message: string) => string, calibrate?: () => void): TemplateResult {
    const { activity } = this;
    const { result, progress, isRunning } = activity;
    const analyses = result?.analyses ?? (isRunning ? progress?.analyses : undefined);
    const promised = answer.solution?.result.power ?? undefined;
    const onClick = (): void => (isRunning ? activity.cancel() : void this.run(answer, this.settings.resolve().input));
    const isOptimistic = result !== undefined && verdictOn(result, promised).power === "lower";
    const offer = (isLeading: boolean, help: string): TemplateResult =>
      html`<div class="actions">
        <button type="button" part="button" class=${isLeading ? "" : "quiet"} @click=${calibrate}>
          Find the size by simulation
        </button>
        <p class="help">${help}</p>
      </div>`;
    return html`<div class="card check" part="card simulation">
      ${calibrate && answer.noFormula ? offer(true, "Tries sizes until the simulated trials reach the target.") : nothing}
      <div class="actions">
        <button
          type="button"
          part="button"
          class=${isRunning || isOptimistic || answer.noFormula ? "quiet" : ""}
          @click=${onClick}
        >
          ${isRunning ? "Cancel" : "Check by simulation"}
        </button>
        ${
          isRunning
            ? progressBar(
                progress && progress.done / progress.total,
                progress ? `${formatInput(progress.done)} of ${formatInput(progress.total)} trials` : "Starting",
              )
            : html`<p class="help">${this.explanation()}</p>`
        }
      </div>
      ${analyses ? ratesView(Object.values(analyses)[0], promised, answer.study) : nothing}
      <div role="status" class="verdict">
        ${result ? verdictView(result, promised, worded) : nothing}
        ${activity.problems.map(({ message }) => notice("bad", worded(message)))}
      </div>
      ${calibrate && result && !answer.noFormula ? offer(isOptimistic, isOptimistic ? "Corrects the formula. It takes about three times as long as this check." : "A second opinion on the size, which owes nothing to the formula.") : nothing}
      <details>
        <summary>${result ? "All figures and settings" : "Settings"}</summary>
        ${
          result
            ? html`${gridView(performanceGrid(result.analyses), "Simulation results")}
                <p class="help">Monte Carlo standard errors are in brackets.</p>`
            : nothing
        }
        <div class="parts">${this.settingsView("run")}</div>
      </details>
    </div>`;
  }

  private explanation(): string {
    const { result, wasCancelled } = this.activity;
    if (result) return `${formatInput(result.replicates)} trials with the effect, seed ${result.seed}.`;
    return wasCancelled
      ? "Cancelled."
      : "Generates this trial many times in your browser, and runs the real analysis on each.";
  }

  /** The same settings serve everything that simulates. `id` keeps apart the places that show them. */
  settingsView(id: string): TemplateResult[] {
    const { settings, redraw } = this;
    const { draft, input } = settings.resolve();
    let problems: readonly Problem[] = [];
    try {
      readFields(settingFields, input);
    } catch (error) {
      problems = problemsIn(error).map(({ key, message }) => ({ key, message: withLabels(settingFields, message) }));
    }
    const form = { id, draft, problems, typed: settings.typed, redraw };
    return Object.entries(settingFields).map(([path, field]) => {
      const set = (value: unknown): void => {
        settings.set(path, value);
        redraw();
      };
      return fieldView({ form, field, path, value: settings.values[path], isLocked: false, set });
    });
  }
}

function ratesView(
  performance: Performance,
  promised?: number,
  study: Parameters<typeof testLevel>[0] = { alpha: 0.05 },
): TemplateResult {
  const { power, typeIError, coverage, analysis, details } = performance;
  const alpha = typeof analysis.alpha === "number" ? analysis.alpha : study.alpha;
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
    ${rate("Coverage", coverage, `of ${formatShare(1 - alpha)} intervals`)}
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

function verdictView(
  simulation: Simulation,
  promised: number | undefined,
  worded: (message: string) => string,
): TemplateResult {
  const { power, level, sentence } = verdictOn(simulation, promised);
  const tone = power === "lower" || level === "exceeded" ? "caution" : power ? "good" : "plain";
  // With one analysis, the sentence has already said so.
  const isRepeat = (code: string): boolean =>
    code === "level-not-held" && Object.keys(simulation.analyses).length === 1;
  const warnings = simulation.warnings.filter(({ code }) => !isRepeat(code));
  return html`${warnings.map(({ message }) => notice("caution", worded(message)))}${notice(tone, sentence)}`;
}
