// The library's planning tools. Each takes the options of `simulate` as well as its own.
import type { StudyInput } from "../calculators/core/calculate.ts";
import { comparedAnalyses } from "../calculators/core/compared.ts";
import { readStudy } from "../calculators/core/read-study.ts";
import { designOf } from "../calculators/core/registry.ts";
import { readProblem } from "../calculators/stepped-wedge/optimise/problem.ts";
import {
  chosenLayout,
  resultAt,
  searchInSlices,
  type OptimisedLayout,
} from "../calculators/stepped-wedge/optimise/optimise.ts";
import type { Analysis } from "../src/study/results.ts";
import { WorkerPool, withPool } from "./engine/worker-pool.ts";
import { localWorker } from "./engine/local-worker.ts";
import { readRunOptions, runFields, type SimulateOptions } from "./engine/options.ts";
import { assuranceFields, runAssurance, type Assurance } from "./planning/assurance.ts";
import { calibrationFields, runCalibration, type Calibration } from "./planning/calibration.ts";
import { confirmationFields, runConfirmation, type ConfirmedSize } from "./planning/confirmation.ts";
import { gridFields, type Sensitivity, type Vary } from "./planning/grid.ts";
import type { Prior } from "./planning/priors.ts";
import { runSensitivity } from "./planning/sensitivity.ts";
import type { Departure } from "./stress/departure.ts";
import { runStress, stressFields, type Stress } from "./stress/stress.ts";

export interface CalibrateOptions extends SimulateOptions {
  /** The share of trials to size on: "power", or one of the first analysis's own. The default is the design's. */
  readonly figure?: string;
  /** Sizes on the share of trials whose confidence interval is no wider than this. A ratio's is on the log scale. */
  readonly width?: number;
  /** What that share must reach. The default is the study's. */
  readonly target?: number;
  /** Where the search gives up. The default is 30 times its first guess. */
  readonly largest?: number;
}

/** The smallest size whose simulated power reaches the target, with the range that Monte Carlo error leaves open. */
export async function calibrate(study: StudyInput, options: CalibrateOptions = {}): Promise<Calibration> {
  const checked = readRunOptions(options, calibrationFields);
  return withPool(new WorkerPool(localWorker, checked), (pool) => runCalibration(pool, study, checked));
}

export interface SizeOptions extends SimulateOptions, Pick<CalibrateOptions, "largest"> {
  /** If the test loses its level, only offers one that holds it. The default is true if the study names its `analyses`. */
  readonly keepAnalysis?: boolean;
}

/** The size that simulation confirms: the formula's if it holds, and otherwise the one found by simulation. */
export async function size(study: StudyInput, options: SizeOptions = {}): Promise<ConfirmedSize> {
  const checked = readRunOptions(options, confirmationFields);
  return withPool(new WorkerPool(localWorker, checked), (pool) => runConfirmation(pool, study, checked));
}

export interface SensitivityOptions extends SimulateOptions {
  readonly vary: Vary;
  /** The default is the formula, if the study has one. */
  readonly by?: "formula" | "simulation";
  /** Solves the study once, and finds the power of that trial in every cell. */
  readonly fixedSize?: boolean;
}

/** What `calculate` or `simulate` gives for every combination of one or two inputs' values. */
export async function sensitivity(study: StudyInput, options: SensitivityOptions): Promise<Sensitivity> {
  const checked = readRunOptions(options, gridFields);
  return withPool(new WorkerPool(localWorker, checked), (pool) => runSensitivity(pool, study, checked));
}

export interface AssuranceOptions extends SimulateOptions, Pick<CalibrateOptions, "target" | "largest"> {
  /** One to three inputs, by key or path. */
  readonly uncertainty: Readonly<Record<string, Prior>>;
  /** The default is the formula, if the study has a quick one. */
  readonly by?: "formula" | "simulation";
}

/** Power averaged over the uncertainty in some inputs, and the size at which that average reaches a target. */
export async function assurance(study: StudyInput, options: AssuranceOptions): Promise<Assurance> {
  const checked = readRunOptions(options, assuranceFields);
  return withPool(new WorkerPool(localWorker, checked), (pool) => runAssurance(pool, study, checked));
}

export interface StressOptions extends SimulateOptions {
  /** They replace the design's standard ones. */
  readonly departures?: readonly Departure[];
}

/** The power and type I error of the planned trial under each plausible departure from its assumptions. */
export async function stress(study: StudyInput, options: StressOptions = {}): Promise<Stress> {
  const checked = readRunOptions(options, stressFields);
  return withPool(new WorkerPool(localWorker, checked), (pool) => runStress(pool, study, checked));
}

export interface OptimiseOptions extends SimulateOptions {
  /** Whether the layout that is found is put to the stress test, which alone uses the options of a simulation. The default is true. */
  readonly stress?: boolean;
}

export interface Optimised extends OptimisedLayout {
  readonly stress?: Stress;
}

const optimiseOptions = {
  stress: {
    kind: "boolean",
    default: true,
    label: "Stress test",
    help: "Simulates the layout under each standard departure.",
  },
  replicates: { ...runFields.replicates, default: 1000 },
} as const;

/** A stepped wedge's cheapest layout that reaches the power, or its most powerful within a budget. */
export async function optimise(study: StudyInput, options: OptimiseOptions = {}): Promise<Optimised> {
  const checked = readRunOptions(options, optimiseOptions);
  const problem = readProblem(study);
  const frontier = await searchInSlices(problem, checked.signal, (now) =>
    checked.onProgress?.({ ...now, analyses: {} }),
  );
  const result = resultAt(problem, frontier, chosenLayout(problem, frontier));
  if (!checked.stress) return result;
  const tested = await withPool(new WorkerPool(localWorker, checked), (pool) => runStress(pool, result.study, checked));
  return { ...result, stress: tested };
}

/** The sensible analyses of a study, to give as its `analyses`. Undefined if there is only one. */
export function analysesToCompare(study: StudyInput): Readonly<Record<string, Analysis>> | undefined {
  const design = designOf(study);
  return comparedAnalyses(design, readStudy(design, study));
}
