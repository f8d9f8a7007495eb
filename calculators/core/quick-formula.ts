import { unlessRefused } from "../../src/study/errors.ts";
import type { Calculation, Study } from "../../src/study/results.ts";
import type { Design } from "./design.ts";
import { evaluate } from "./evaluate.ts";

/** The formula's result for a study that has its size; undefined if there is no formula for it, or no quick one. */
export function quickFormula(design: Design, study: Study): Calculation | undefined {
  const sized = { ...study, solveFor: "power" };
  if (design.isSlow?.(sized) || design.takesData?.(sized)) return undefined;
  return unlessRefused(() => evaluate(design, sized).result);
}
