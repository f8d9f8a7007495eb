import type { Draft } from "../../src/study/fields.ts";
import type { Design } from "./design.ts";

/** Of the keys that can be solved for, sizes are told from effects by being whole, or a mean cluster size. */
export function sizeKeys(design: Design, study: Draft): string[] {
  return design.solvable(study).filter((key) => {
    const field = design.fields[key];
    return key === "clusterSize" || key === "subclusterSize" || (field.kind === "number" && field.whole);
  });
}

/** The effects that a study gives and that could be solved for. */
export const effectKeys = (design: Design, study: Draft): string[] =>
  design
    .solvable(study)
    .filter(
      (key) => typeof study[key] === "number" && ![...sizeKeys(design, study), "accrualTime", "followUp"].includes(key),
    );
