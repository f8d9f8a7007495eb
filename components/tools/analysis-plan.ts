// What the study in the form plans for an analysis. A user's own entries are laid over it.
import { comparedAnalyses } from "../../calculators/core/compared.ts";
import type { Design } from "../../calculators/core/design.ts";
import type { RunOptions } from "../../simulations/engine/options.ts";
import type { WorkerPool } from "../../simulations/engine/worker-pool.ts";
import type { Estimator } from "../../src/estimators/estimator.ts";
import { InputError } from "../../src/study/errors.ts";
import type { Draft, Field, Fields } from "../../src/study/fields.ts";
import { formatInput, formatShare } from "../../src/study/format.ts";
import type { Analysis, Study } from "../../src/study/results.ts";
import type { Table } from "../../src/table/table.ts";

/** A generated trial, and the study's analyses of it, the planned one first. */
export interface Sample {
  readonly table: Table;
  readonly analyses: readonly Analysis[];
}

/** `method`, if the study can be analysed by it, is among the analyses, with the margin and columns of the study. */
export async function sampleOf(
  pool: WorkerPool,
  design: Design,
  study: Study,
  { seed, data }: RunOptions,
  method?: string,
): Promise<Sample> {
  const sample = await pool.call("sample", { study, seed, data });
  if (method === undefined || sample.analyses.some((analysis) => analysis.method === method)) return sample;
  const chosen = Object.values(comparedAnalyses(design, study) ?? {}).find((it) => it.method === method) ?? { method };
  try {
    const { analyses } = await pool.call("sample", { study: { ...study, analyses: { chosen } }, seed, data });
    return { ...sample, analyses: [...sample.analyses, ...analyses] };
  } catch (error) {
    if (error instanceof InputError) return sample;
    throw error;
  }
}

/** Most methods give a two-sided interval, whose limit matches a one-sided test only at twice the test's level. */
const doublesLevel = ({ fields }: Estimator, study?: Study): boolean =>
  study?.sides === 1 && "alpha" in fields && !("sides" in fields);

export function plannedOptions(method: Estimator, study: Study | undefined, sample: Sample | undefined): Draft {
  const planned: Draft = {
    alpha: study?.alpha,
    ...sample?.analyses.find((analysis) => analysis.method === method.id),
  };
  return doublesLevel(method, study) ? { ...planned, alpha: Math.min(0.5, 2 * Number(planned.alpha)) } : planned;
}

export function levelNote(method: Estimator, study: Study | undefined, alpha: unknown): string | undefined {
  if (!doublesLevel(method, study) || typeof alpha !== "number") return undefined;
  const against = study?.margin === undefined ? "no effect" : "the margin";
  return `The plan's test is one-sided. At ${formatShare(alpha / 2)}, it succeeds if the ${formatShare(1 - alpha)} interval lies wholly on the planned side of ${against}. The two-sided p is then under ${formatInput(alpha)}.`;
}

/** A method's fields, with the plan's options as their defaults. */
export function plannedFields({ fields }: Estimator, planned: Draft): Fields {
  const withPlan = (key: string, field: Field): Field => {
    if (planned[key] === undefined) return field;
    const mayBeNone = field.default === undefined && !field.required;
    return { ...field, default: planned[key], ...(mayBeNone && { required: false }) } as Field;
  };
  return Object.fromEntries(Object.entries(fields).map(([key, field]) => [key, withPlan(key, field)]));
}
