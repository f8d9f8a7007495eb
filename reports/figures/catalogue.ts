import type { Calculation, Study, StudyCore } from "../../src/study/results.ts";
import type { Figure } from "../drawing/svg.ts";

/** A design's own figures: the default export of `<design id>.figures.ts`. The power curve is drawn for every design. */
export type DesignFigures<S extends StudyCore = Study> = (result: Calculation<S>) => readonly Figure[];

const loaders = import.meta.glob<DesignFigures>("./*.figures.ts", { import: "default" });

export async function loadFigures(design: string): Promise<DesignFigures> {
  return loaders[`./${design}.figures.ts`]?.() ?? (() => []);
}
