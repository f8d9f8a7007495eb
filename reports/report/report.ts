import type { StudyInput } from "../../calculators/core/calculate.ts";
import { designOf } from "../../calculators/core/registry.ts";
import { WorkerPool, withPool } from "../../simulations/engine/worker-pool.ts";
import { localWorker } from "../../simulations/engine/local-worker.ts";
import { readRunOptions } from "../../simulations/engine/options.ts";
import type { AssuranceOptions, SensitivityOptions, StressOptions } from "../../simulations/plan.ts";
import { gatherEvidence, reportFields } from "./evidence.ts";
import { writeReport } from "./write.ts";

/** `vary`, `by` and `fixedSize` replace the default sensitivity table. `uncertainty` and `target` add assurance. */
export interface ReportOptions
  extends Partial<SensitivityOptions>, Partial<Pick<AssuranceOptions, "uncertainty" | "target">> {
  /** The default is "html". */
  readonly format?: "html" | "markdown" | "docx";
  /** Reports the size found by simulation. This is always so for a study with neither a size nor a formula. */
  readonly calibrate?: boolean;
  /** Adds the type I error and power of each sensible analysis. */
  readonly compare?: boolean;
  /** Adds the power and type I error under each standard departure from the assumptions, or under `departures`. */
  readonly stress?: boolean;
  readonly departures?: StressOptions["departures"];
  /** For a design that learns a regime: adds how good the regime is at each size. */
  readonly learningCurve?: {
    readonly sizes: readonly number[];
    /** Trials at each size. The default is 200. */
    readonly replicates?: number;
    /** Labels among those of `analysesToCompare`. The default is all, up to 12. */
    readonly analyses?: readonly string[];
  };
}

/** Sizes and simulates a study, and writes its sample-size section. */
export function report(study: StudyInput, options: ReportOptions & { readonly format: "docx" }): Promise<Uint8Array>;
export function report(
  study: StudyInput,
  options?: ReportOptions & { readonly format?: "html" | "markdown" },
): Promise<string>;
export function report(study: StudyInput, options?: ReportOptions): Promise<string | Uint8Array>;
export async function report(study: StudyInput, options: ReportOptions = {}): Promise<string | Uint8Array> {
  const plan = readRunOptions(options, reportFields);
  const design = designOf(study);
  return writeReport(
    await withPool(new WorkerPool(localWorker, plan), (pool) => gatherEvidence(pool, design, study, plan)),
  );
}
