// The figures of what can be added to a trial, whatever its design.
import { loadDesign } from "../../calculators/core/catalogue.ts";
import type { Design } from "../../calculators/core/design.ts";
import type { Calculation } from "../../src/study/results.ts";
import type { Figure } from "../drawing/svg.ts";
import type { DesignFigures } from "./catalogue.ts";

/** The default export of `additions/<name>.ts`. It is asked about every result, and may add figures or replace them. */
export type AddedFigures = (result: Calculation, soFar: readonly Figure[], design: Design) => readonly Figure[];

const added = Object.values(import.meta.glob<AddedFigures>("./additions/*.ts", { eager: true, import: "default" }));

export async function withAdditions(id: string, own?: DesignFigures): Promise<DesignFigures> {
  const design = await loadDesign(id);
  // A design's own figures are of two arms.
  return (result) =>
    added.reduce(
      (soFar, add) => (result.power === null ? soFar : add(result, soFar, design)),
      (result.study.arms ? [] : own?.(result)) ?? [],
    );
}
