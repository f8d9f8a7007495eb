import { refuse, show } from "../../src/study/errors.ts";
import type { Calculation } from "../../src/study/results.ts";
import { suggestion } from "../../src/study/suggest.ts";
import { toTable, type TableInput } from "../../src/table/table.ts";
import type { CalculationProgress } from "./design.ts";
import { directionWarnings } from "./direction.ts";
import { evaluate } from "./evaluate.ts";
import { readStudy } from "./read-study.ts";
import { designOf } from "./registry.ts";

/** A study as a user writes it. Each design also exports an exact type for its own. */
export interface StudyInput {
  readonly design: string;
  readonly [key: string]: unknown;
}

export interface CalculateOptions {
  /** Pilot data, for a design that is sized on it. */
  readonly data?: TableInput;
  /** Called now and then by a formula that resamples. Quick formulas never call it. */
  readonly onProgress?: (progress: CalculationProgress) => void;
}

/** The size, power or detectable effect of a study, by formula. */
export function calculate(study: StudyInput, { data, onProgress, ...rest }: CalculateOptions = {}): Calculation {
  for (const key of Object.keys(rest))
    refuse(key, `${show(key)} is not a known option. ${suggestion(key, ["data", "onProgress"])}`);
  if (onProgress !== undefined && typeof onProgress !== "function")
    refuse("onProgress", `\`onProgress\` is ${show(onProgress)}, but must be a function.`);
  const design = designOf(study);
  const { result } = evaluate(design, readStudy(design, study), {
    onProgress,
    data: data === undefined ? undefined : toTable(data),
  });
  return { ...result, warnings: [...result.warnings, ...directionWarnings(study, result.study)] };
}
