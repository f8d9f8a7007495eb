// Everything that a report rests on, worked out on a pool of workers.
import { toCompare } from "../../calculators/core/compared.ts";
import type { Curve, Design } from "../../calculators/core/design.ts";
import { readStudy } from "../../calculators/core/read-study.ts";
import { sizeKeys } from "../../calculators/core/sizes.ts";
import { runSimulation } from "../../simulations/engine/run.ts";
import type { TaskOutput } from "../../simulations/engine/task-worker.ts";
import type { WorkerPool } from "../../simulations/engine/worker-pool.ts";
import { runAssurance, type Assurance } from "../../simulations/planning/assurance.ts";
import { runCalibration, type Calibration } from "../../simulations/planning/calibration.ts";
import { runCheck } from "../../simulations/planning/check.ts";
import { runConfirmation, type ConfirmedSize } from "../../simulations/planning/confirmation.ts";
import type { Sensitivity } from "../../simulations/planning/grid.ts";
import { runLearningCurve } from "../../simulations/planning/learning-curve.ts";
import { runSensitivity } from "../../simulations/planning/sensitivity.ts";
import { runStress, type Stress } from "../../simulations/stress/stress.ts";
import { NoFormulaError, refuse } from "../../src/study/errors.ts";
import type { Draft } from "../../src/study/fields.ts";
import type { Calculation, Simulation, Study } from "../../src/study/results.ts";
import { loadFigures, type ResultFigures } from "../figures/catalogue.ts";
import { runDoubts, type Doubts } from "./doubts.ts";
import type { ReportPlan } from "./options.ts";
import { runScenarios, type DesignNamed, type ScenarioResult } from "./scenarios.ts";

interface ByFormula {
  readonly result: Calculation;
  readonly curve?: Curve;
}

/** Results that a page already has. They must be for the same study and plan. */
export interface Known {
  /** For scenarios of other designs. */
  readonly designNamed?: DesignNamed;
  readonly formula?: ByFormula;
  readonly simulation?: Simulation;
  readonly confirmed?: ConfirmedSize;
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
  /** The formula at that size, which is not its own answer if simulation has corrected that. */
  readonly atSize?: ByFormula;
  /** A size that simulation found. */
  readonly found?: Calibration;
  readonly figuresOf: ResultFigures;
  /** One for each of the simulation's analyses. */
  readonly methods: readonly TaskOutput<"methodInWords">[];
  readonly doubts?: Doubts;
  readonly scenarios?: readonly ScenarioResult[];
}

async function byFormula(pool: WorkerPool, study: Study, { data }: ReportPlan): Promise<Known["formula"]> {
  try {
    const { hasFormula } = await pool.call("grid", { study, data, vary: {}, fixedSize: false });
    return hasFormula ? await pool.call("calculate", { study, data }) : undefined;
  } catch (error) {
    if (error instanceof NoFormulaError) return undefined;
    throw error;
  }
}

/** A confirmed study names its analysis. If that is the recommended one, the design's own words for it are better. */
function withOwnAnalysis({ study, details }: ConfirmedSize, planned: Study): Study {
  const { analyses, ...plain } = study;
  return planned.analyses || details.confirmation.reason === "level" ? study : plain;
}

/** Whether a draft already has all that its plan asks for. */
export const isWhole = ({
  plan,
  simulation,
  doubts,
  sensitivity,
  stress,
  comparison,
  scenarios = [],
}: Evidence): boolean =>
  [
    simulation,
    !plan.sensitivity || (doubts ?? sensitivity),
    !plan.stress || stress,
    !plan.compare || comparison,
    ...scenarios.map(({ power }) => power !== undefined),
  ].every(Boolean);

/** A draft, for a preview, simulates nothing: it has the formula's results and those that are `known`. */
export async function gatherEvidence(
  pool: WorkerPool,
  design: Design,
  given: Draft,
  plan: ReportPlan,
  known: Known = {},
  isDraft = false,
): Promise<Evidence> {
  const checked = readStudy(design, given);
  const { replicates, seed, generator, data, onProgress, vary, by, fixedSize, uncertainty, target } = plan;
  const run = { replicates, seed, generator, data, onProgress };
  const part = async <Result>(
    isWanted: unknown,
    had: Result | undefined,
    work: () => Promise<Result>,
  ): Promise<Result | undefined> => (isWanted ? (had ?? (isDraft ? undefined : await work())) : undefined);

  // First, so that a design or a label that has no curve is refused at once.
  const sizes = plan.learningCurve;
  const learningCurve =
    sizes && (await part(true, known.learningCurve, () => runLearningCurve(pool, design, checked, sizes, run)));
  const scenarios =
    plan.scenarios &&
    (await runScenarios(pool, design, given, plan.scenarios, run, isDraft, known.designNamed ?? (() => design)));
  const formula = known.formula ?? (await byFormula(pool, checked, plan));
  const solved = formula?.result.study ?? checked;
  if (formula?.result.solved.value === null && !plan.calibrate)
    refuse("data", `There is no size to report. ${formula.result.warnings.map(({ message }) => message).join(" ")}`);

  const findsSize = sizeKeys(design, checked).includes(checked.solveFor);
  // A size for the plan is not to be changed for a truth that the plan does not expect.
  const confirms = findsSize && plan.confirm && !plan.calibrate && !checked.truth;
  const searches = plan.calibrate || (findsSize && !formula && !confirms);
  const confirmed = await part(confirms, known.confirmed, () =>
    runConfirmation(pool, checked, { ...run, keepAnalysis: plan.keepAnalysis }),
  );
  const calibration = await part(searches, known.calibration, () => runCalibration(pool, solved, run));
  const found = confirmed?.details.confirmation.status === "corrected" ? confirmed : calibration;
  const study = confirmed && found ? withOwnAnalysis(confirmed, checked) : (found?.study ?? solved);
  // A stated power is checked as the page checks it: until the trials can tell whether it holds.
  const promised = plan.confirm && !checked.truth ? formula?.result.power : undefined;
  const simulate = async (): Promise<Simulation> =>
    typeof promised === "number"
      ? (await runCheck(pool, study, promised, run)).simulation
      : runSimulation(pool, study, run);
  const simulation = (confirmed ?? calibration)?.simulation ?? (await part(true, known.simulation, simulate));
  const atSize =
    formula && found ? await pool.call("calculate", { study: { ...study, solveFor: "power" }, data }) : formula;

  // A table that keeps the size must keep the one that is reported.
  const answers = [checked.solveFor, study.solveFor, ...sizeKeys(design, study)].map((key) => [key, study[key]]);
  const sized: Draft = {
    ...given,
    ...(Object.fromEntries(answers) as Draft),
    analyses: study.analyses,
    solveFor: "power",
  };
  const base = found && (fixedSize || !formula) ? sized : given;
  const varied = plan.sensitivity ? vary : undefined;
  return {
    ...{
      design,
      given,
      plan,
      study,
      formula,
      atSize,
      confirmed,
      calibration,
      found,
      simulation,
      learningCurve,
      scenarios,
    },
    figuresOf: await loadFigures(design.id),
    methods: await Promise.all(
      Object.values(simulation?.analyses ?? {}).map(({ analysis }) => pool.call("methodInWords", analysis)),
    ),
    sensitivity:
      varied &&
      (await part(true, known.sensitivity, () => runSensitivity(pool, base, { ...run, vary: varied, by, fixedSize }))),
    doubts:
      plan.sensitivity && !vary && !(isDraft && (!formula || design.isSlow?.(checked)))
        ? await runDoubts(
            pool,
            { design, given, sized, study, formula: formula?.result, atSize: atSize?.result, simulation },
            run,
          )
        : undefined,
    assurance:
      uncertainty &&
      (await part(true, known.assurance, () => runAssurance(pool, study, { ...run, uncertainty, target }))),
    stress: await part(plan.stress || plan.departures, known.stress, () =>
      runStress(pool, study, { ...run, departures: plan.departures }),
    ),
    comparison: await part(plan.compare, known.comparison, () => runSimulation(pool, toCompare(design, study), run)),
  };
}
