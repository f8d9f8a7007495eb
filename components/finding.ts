// What a simulation finds of the answer in the form. It is fetched after that answer is showing.
import { html, nothing } from "lit";
import type { Narrative } from "../calculators/core/design.ts";
import { narrativeOf } from "../calculators/core/evaluate.ts";
import { confirmationSentence, confirmedNarrative, levelAdvice } from "../reports/confirmation.ts";
import { verdictOn } from "../reports/verdict.ts";
import type { Progress, RunOptions, SimulateOptions } from "../simulations/engine/options.ts";
import type { WorkerPool } from "../simulations/engine/worker-pool.ts";
import { firstPerformance, runCheck } from "../simulations/planning/check.ts";
import { runConfirmation, unsettled, type ConfirmedSize } from "../simulations/planning/confirmation.ts";
import { findValidAnalysis, type ValidAnalysis } from "../simulations/planning/valid-analysis.ts";
import { sizeKeys } from "../calculators/core/sizes.ts";
import { formatChance } from "../src/study/format.ts";
import type { Calculation, Simulation, Warning } from "../src/study/results.ts";
import { ensured } from "../src/study/validate.ts";
import { inBackground, readRunOptions } from "./background.ts";
import { button } from "./views/buttons.ts";
import { notice } from "./views/notices.ts";
import type { Workspace } from "./workspace.ts";

export interface Finding {
  readonly status: "confirmed" | "corrected" | "invalid";
  /** The answer in words, with the simulation's figures where they replace the formula's. */
  readonly narrative: Narrative;
  /** Of the trial that the answer describes. */
  readonly simulation: Simulation;
  /** The simulation's settings, as JSON. */
  readonly settings: string;
  /** Where a size was asked for. */
  readonly confirmed?: ConfirmedSize;
  /** Those of the formula's warnings that the simulation has not settled. */
  readonly warnings: readonly Warning[];
  /** What has changed, and what can be done. */
  readonly view: () => unknown;
}

type Found = Omit<Finding, "status" | "settings" | "warnings" | "view"> & {
  /** Absent if the formula's answer stands. */
  readonly correction?: string;
  /** The formula's result at a corrected size. */
  readonly atSize?: Calculation;
  readonly levelFault?: string;
  readonly validAnalysis?: ValidAnalysis;
};

async function ofSize(
  pool: WorkerPool,
  { design }: Workspace,
  formula: Calculation,
  options: RunOptions,
): Promise<Found> {
  const result = await runConfirmation(pool, formula.study, { ...options, keepAnalysis: true });
  const { confirmation } = result.details;
  const isCorrected = confirmation.status === "corrected";
  // The paragraph is of the study as it was given, which need not name its analysis.
  const study = { ...result.study, analyses: formula.study.analyses, solveFor: "power" };
  const atSize = isCorrected ? await pool.call("answer", { study, data: options.data }) : formula;
  return {
    narrative: confirmedNarrative(design, result, atSize),
    simulation: result.simulation,
    confirmed: result,
    atSize: isCorrected ? atSize : undefined,
    correction: isCorrected ? confirmationSentence(design, result) : undefined,
    levelFault: levelAdvice(confirmation),
    validAnalysis: confirmation.validAnalysis,
  };
}

/** Where the size was given, it is the power that may have to be corrected. */
async function ofPower(
  pool: WorkerPool,
  { design }: Workspace,
  formula: Calculation,
  options: RunOptions,
): Promise<Found> {
  const promised = Number(formula.power);
  const check = await runCheck(pool, formula.study, promised, options);
  const { simulation } = check;
  const { unconditionalPower: power = promised, typeIError } = firstPerformance(simulation);
  const isCorrected = check.power === "lower" || check.power === "higher";
  const validAnalysis = check.level === "exceeded" ? await findValidAnalysis(pool, check, options) : undefined;
  const stated = narrativeOf(design, isCorrected ? { ...formula, power, warnings: [] } : formula);
  const correction = `That power is by simulation, and the formula gives ${formatChance(promised)}.`;
  const note = `by simulation; formula ${formatChance(promised)}`;
  const figures = stated.figures.map((figure) => (figure.value === formatChance(power) ? { ...figure, note } : figure));
  return {
    narrative: isCorrected ? { ...stated, figures, paragraph: `${stated.paragraph} ${correction}` } : stated,
    simulation,
    correction: isCorrected ? verdictOn(simulation, promised).sentence : undefined,
    levelFault: levelAdvice({ holdsLevel: check.level !== "exceeded", plannedTypeIError: typeIError, validAnalysis }),
    validAnalysis,
  };
}

function useAnalysis(workspace: Workspace, { label, analysis }: ValidAnalysis): void {
  workspace.apply({ analyses: { [label]: analysis } });
  void workspace.answer.slow.ended.then(() => workspace.confirmation.run());
}

function findingView(workspace: Workspace, { correction, levelFault, validAnalysis }: Found): unknown {
  const offer =
    validAnalysis && !workspace.host.locked().includes("analyses")
      ? html`<div class="actions">${button("Use this analysis", () => useAnalysis(workspace, validAnalysis))}</div>`
      : nothing;
  return html`${levelFault ? notice("caution", html`${levelFault}${offer}`) : nothing}
  ${correction ? notice("plain", correction) : nothing}`;
}

/** Milliseconds that the first trials may be heading for, in a check that nobody asked for. */
const quick = 6000;

export async function confirm(
  workspace: Workspace,
  { signal, onProgress }: Required<Pick<SimulateOptions, "signal" | "onProgress">>,
  isAsked: boolean,
): Promise<Finding | undefined> {
  const { design, answer, check } = workspace;
  const { result } = ensured(answer.solution);
  const stop = new AbortController();
  signal.addEventListener("abort", () => stop.abort(signal.reason));
  let began: number | undefined;
  let isQuick = isAsked;
  function watch(progress: Progress): void {
    const elapsed = performance.now() - (began ??= performance.now());
    isQuick ||= progress.done >= progress.total;
    if (!isQuick && elapsed > 1000 && elapsed * progress.total > quick * progress.done) stop.abort();
    onProgress(progress);
  }
  const settings = check.settings.resolve().input;
  const options = readRunOptions({
    ...settings,
    data: answer.data,
    signal: stop.signal,
    onProgress: watch,
  });
  const find = sizeKeys(design, result.study).includes(result.solved.key) ? ofSize : ofPower;
  try {
    const [found] = await Promise.all([
      inBackground(options, (pool) => find(pool, workspace, result, options)),
      check.loadOutcome(),
    ]);
    if (found.atSize && !signal.aborted) {
      answer.correct(found.atSize);
      check.activity.reset();
      workspace.tools.studyChanged();
    }
    const status = found.levelFault ? "invalid" : found.correction ? "corrected" : "confirmed";
    return {
      ...found,
      status,
      settings: JSON.stringify(settings),
      warnings: unsettled(result.warnings),
      view: () => findingView(workspace, found),
    };
  } catch (error) {
    // What was not asked for is not complained of: asking for the check then shows why it cannot run.
    if (isAsked || signal.aborted) throw error;
    return undefined;
  }
}
