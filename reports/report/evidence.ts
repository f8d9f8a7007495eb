// Everything that a report rests on, worked out on a pool of workers.
import type { Curve, Design } from "../../calculators/core/design.ts";
import { toCompare } from "../../calculators/core/compared.ts";
import { readStudy } from "../../calculators/core/read-study.ts";
import type { WorkerPool } from "../../simulations/engine/worker-pool.ts";
import type { TaskOutput } from "../../simulations/engine/task-worker.ts";
import type { RunOptions } from "../../simulations/engine/options.ts";
import { runSimulation } from "../../simulations/engine/run.ts";
import { assuranceFields, runAssurance, type Assurance } from "../../simulations/planning/assurance.ts";
import { runCalibration, type Calibration } from "../../simulations/planning/calibration.ts";
import { gridFields, type Sensitivity } from "../../simulations/planning/grid.ts";
import { learningFields, runLearningCurve } from "../../simulations/planning/learning-curve.ts";
import { runSensitivity } from "../../simulations/planning/sensitivity.ts";
import { suggestedGrid } from "../../simulations/planning/suggestions.ts";
import { runStress, stressFields, type Stress } from "../../simulations/stress/stress.ts";
import { NoFormulaError, refuse } from "../../src/study/errors.ts";
import { choices, type Draft, type Fields, type Values } from "../../src/study/fields.ts";
import type { Calculation, Simulation, Study } from "../../src/study/results.ts";
import { loadFigures } from "../figures/catalogue.ts";
import type { Figure } from "../drawing/svg.ts";

const section = { kind: "boolean", default: false, help: "" } as const;

export const reportFields = {
  format: {
    kind: "choice",
    choices: choices({ html: "HTML", markdown: "Markdown", docx: "Word" }),
    default: "html",
    label: "Format",
    help: "",
  },
  calibrate: { ...section, label: "Size by simulation" },
  compare: { ...section, label: "Compare analyses" },
  stress: { ...section, label: "Stress test" },
  departures: stressFields.departures,
  vary: { ...gridFields.vary, required: false },
  by: gridFields.by,
  fixedSize: gridFields.fixedSize,
  uncertainty: { ...assuranceFields.uncertainty, required: false },
  target: assuranceFields.target,
  learningCurve: { kind: "object", fields: learningFields, label: "Learning curve", help: "" },
} as const satisfies Fields;

export type ReportPlan = RunOptions & Values<typeof reportFields>;

/** Results that a page already has. They must be for the same study and plan. */
export interface Known {
  readonly formula?: { readonly result: Calculation; readonly curve?: Curve };
  readonly simulation?: Simulation;
  readonly calibration?: Calibration;
  readonly comparison?: Simulation;
  readonly sensitivity?: Sensitivity;
  readonly stress?: Stress;
  readonly assurance?: Assurance;
  readonly learningCurve?: Sensitivity;
}

export interface Evidence extends Known {
  readonly design: Design;
  /** As the user gave it, so that defaults can be told apart. */
  readonly given: Draft;
  readonly plan: ReportPlan;
  /** With the size that the report stands behind. */
  readonly study: Study;
  readonly simulation: Simulation;
  /** The formula's power for the trial that was simulated. */
  readonly promised?: number;
  readonly figures: readonly Figure[];
  /** One for each of the simulation's analyses. */
  readonly methods: readonly TaskOutput<"methodInWords">[];
}

async function byFormula(pool: WorkerPool, study: Study, { data }: ReportPlan): Promise<Known["formula"]> {
  const { hasFormula } = await pool.call("grid", { study, data, vary: {}, fixedSize: false });
  return hasFormula ? pool.call("calculate", { study, data }) : undefined;
}

export async function gatherEvidence(
  pool: WorkerPool,
  design: Design,
  given: Draft,
  plan: ReportPlan,
  known: Known = {},
): Promise<Evidence> {
  const checked = readStudy(design, given);
  const { replicates, seed, generator, data, onProgress, vary, by, fixedSize, uncertainty, target } = plan;
  const run = { replicates, seed, generator, data, onProgress };
  // First, so that a design or a label that has no curve is refused at once.
  const learningCurve =
    plan.learningCurve &&
    (known.learningCurve ?? (await runLearningCurve(pool, design, checked, plan.learningCurve, run)));
  const formula =
    known.formula ??
    (await byFormula(pool, checked, plan).catch((error: unknown) => {
      if (error instanceof NoFormulaError) return undefined;
      throw error;
    }));
  const solved = formula?.result.study ?? checked;
  const isUnsized = solved.solveFor !== "power" && solved[solved.solveFor] === undefined;
  if (formula?.result.solved.value === null && !plan.calibrate) {
    refuse("data", `There is no size to report. ${formula.result.warnings.map(({ message }) => message).join(" ")}`);
  }
  const calibration =
    plan.calibrate || (isUnsized && !formula)
      ? (known.calibration ?? (await runCalibration(pool, solved, run)))
      : undefined;
  const study = calibration?.study ?? solved;
  const simulation = calibration?.simulation ?? known.simulation ?? (await runSimulation(pool, study, run));

  // The paragraph and the diagram must be of the trial that the report stands behind.
  const isResized = formula && calibration && formula.result.study[study.solveFor] !== calibration.solved.value;
  const narrated = isResized ? await pool.call("calculate", { study: { ...study, solveFor: "power" }, data }) : formula;
  const varied = vary ?? (formula && !design.isSlow?.(checked) ? suggestedGrid(design, solved) : {});
  // A table that keeps the size must keep the one that is reported.
  const isPinned = calibration !== undefined && (fixedSize || !formula);
  const found = Object.fromEntries([checked.solveFor, study.solveFor].map((key) => [key, study[key]]));
  const base = isPinned ? { ...given, ...found, solveFor: "power" } : given;
  const hasGrid = Object.keys(varied).length > 0;
  return {
    design,
    given,
    plan,
    study,
    formula: narrated,
    calibration,
    simulation,
    learningCurve,
    promised: calibration ? calibration.details.calibration.formulaPower : (formula?.result.power ?? undefined),
    figures: narrated ? (await loadFigures(design.id))(narrated.result, narrated.curve) : [],
    methods: await Promise.all(
      Object.values(simulation.analyses).map(({ analysis }) => pool.call("methodInWords", analysis)),
    ),
    sensitivity: hasGrid
      ? (known.sensitivity ?? (await runSensitivity(pool, base, { ...run, vary: varied, by, fixedSize })))
      : undefined,
    assurance: uncertainty && (known.assurance ?? (await runAssurance(pool, study, { ...run, uncertainty, target }))),
    stress:
      plan.stress || plan.departures
        ? (known.stress ?? (await runStress(pool, study, { ...run, departures: plan.departures })))
        : undefined,
    comparison: plan.compare
      ? (known.comparison ?? (await runSimulation(pool, toCompare(design, study), run)))
      : undefined,
  };
}
