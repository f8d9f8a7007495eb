import type { StudyInput } from "../../calculators/core/calculate.ts";
import { designOf } from "../../calculators/core/registry.ts";
import { WorkerPool, withPool } from "../../simulations/engine/worker-pool.ts";
import { localWorker } from "../../simulations/engine/local-worker.ts";
import { readRunOptions } from "../../simulations/engine/options.ts";
import type { AssuranceOptions, SensitivityOptions, StressOptions } from "../../simulations/plan.ts";
import { composeReport } from "./compose.ts";
import { gatherEvidence } from "./evidence.ts";
import { reportFields, type ReportFormat } from "./options.ts";
import { writeBlocks } from "./write.ts";

/** `vary`, `by` and `fixedSize` replace the default sensitivity table. `uncertainty` and `target` add assurance. */
export interface ReportOptions
  extends Partial<SensitivityOptions>, Partial<Pick<AssuranceOptions, "uncertainty" | "target">> {
  /** The default is "html". "bibtex" and "ris" give the report's references alone. */
  readonly format?: ReportFormat;
  /** For a grant, for a protocol, or all of it with the worked formula and the simulation. The default is "appendix". */
  readonly length?: "paragraph" | "section" | "appendix";
  /** Whether a size that is solved for is the one that `size` confirms. The default is true. */
  readonly confirm?: boolean;
  /** As for `size`: a test that loses its level is reported as it is, and not replaced by one that holds it. */
  readonly keepAnalysis?: boolean;
  /** Whether there is a sensitivity table. The default is true, but for a paragraph. */
  readonly sensitivity?: boolean;
  /** Adds a table of other scenarios: by label, changes to the study, or a whole study of any design. */
  readonly scenarios?: Readonly<Record<string, Readonly<Record<string, unknown>>>>;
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
  options?: ReportOptions & { readonly format?: Exclude<ReportFormat, "docx"> },
): Promise<string>;
export function report(study: StudyInput, options?: ReportOptions): Promise<string | Uint8Array>;
export async function report(study: StudyInput, options: ReportOptions = {}): Promise<string | Uint8Array> {
  const plan = readRunOptions(options, reportFields);
  const design = designOf(study);
  const evidence = await withPool(new WorkerPool(localWorker, plan), (pool) =>
    gatherEvidence(pool, design, study, plan, { designNamed: (id) => designOf({ design: id }) }),
  );
  return writeBlocks(composeReport(evidence), plan.format);
}
