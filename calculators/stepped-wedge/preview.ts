import { unlessRefused } from "../../src/study/errors.ts";
import type { Draft } from "../../src/study/fields.ts";
import type { Calculation } from "../../src/study/results.ts";
import type { Design } from "../core/design.ts";
import { evaluate } from "../core/evaluate.ts";
import { readStudy } from "../core/read-study.ts";
import steppedWedge from "./additions.ts";
import { cellWorths } from "./information.ts";
import type { Wedge } from "./inputs.ts";

/** The cells' information for a form's values; undefined while those are invalid, or too slow to solve at once. */
export function calculateWorths(draft: Draft): ReturnType<typeof cellWorths> {
  const design = steppedWedge as unknown as Design;
  return unlessRefused(() => {
    const study = readStudy(
      design,
      draft.solveFor === "power" ? draft : { ...draft, [String(draft.solveFor)]: undefined },
    );
    return design.isSlow?.(study)
      ? undefined
      : cellWorths(evaluate(design, study).result as unknown as Calculation<Wedge>);
  });
}
