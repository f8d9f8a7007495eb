import type { AnalysisResult, Calculation, Study, StudyCore } from "../../src/study/results.ts";
import type { Figure } from "../drawing/svg.ts";

/** A design's own figures: the default export of `<design id>.figures.ts`. The power curve is drawn for every design. */
export type DesignFigures<S extends StudyCore = Study> = (result: Calculation<S>) => readonly Figure[];

const loaders = import.meta.glob<DesignFigures>("./*.figures.ts", { import: "default" });

export async function loadFigures(design: string): Promise<DesignFigures> {
  return loaders[`./${design}.figures.ts`]?.() ?? (() => []);
}

/** A method's own figures: the default export of `<method id>.method-figures.ts`. */
export type MethodFigures = (result: AnalysisResult) => readonly Figure[];

const methodLoaders = import.meta.glob<MethodFigures>("./*.method-figures.ts", { import: "default" });

export async function loadMethodFigures(method: string): Promise<MethodFigures> {
  return methodLoaders[`./${method}.method-figures.ts`]?.() ?? (() => []);
}
