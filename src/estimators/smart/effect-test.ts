import type { ReplicateResult, TestPlan } from "../estimator.ts";
import { marginTest, type Margin } from "../margins.ts";
import type { SmartGee } from "./gee.ts";

type FittedEffect = Pick<SmartGee, "effect" | "estimate" | "standardError" | "df" | "cells" | "isEmpty">;

const emptyCellNote = ["A treatment path was empty."];

/** Tests the effect of a fit that has just been made, from rows or from a generator's own summaries. */
export function effectTest(test: TestPlan, margin?: Margin): (gee: FittedEffect) => ReplicateResult {
  const analyse = marginTest(test, margin);
  return (gee) => {
    const result = analyse(gee.estimate(gee.effect), gee.standardError(gee.effect), gee.df);
    for (let cell = 0; cell < gee.cells.length; cell++) if (gee.isEmpty(cell)) result.notes = emptyCellNote;
    return result;
  };
}
