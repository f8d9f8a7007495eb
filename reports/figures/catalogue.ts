import type { Curve } from "../../calculators/core/design.ts";
import { namer } from "../../src/study/names.ts";
import type { AnalysisResult, Calculation, Study, StudyCore } from "../../src/study/results.ts";
import type { Figure } from "../drawing/svg.ts";
import { powerCurve } from "./power-curve.ts";

/** A design's own figures: the default export of `<design id>.figures.ts`. */
export type DesignFigures<S extends StudyCore = Study> = (result: Calculation<S>) => readonly Figure[];

const loaders = import.meta.glob<DesignFigures>("./*.figures.ts", { import: "default" });

/** What to draw for a result: the design's own figures, then its power curve. */
export type ResultFigures = (result: Calculation, curve?: Curve) => readonly Figure[];

/** `isPlain` leaves out the figures of the additions that designs share. */
export async function loadFigures(design: string, isPlain = false): Promise<ResultFigures> {
  const [plain, additions] = await Promise.all([
    loaders[`./${design}.figures.ts`]?.(),
    isPlain ? undefined : import("./additions.ts"),
  ]);
  const own: DesignFigures | undefined = additions ? await additions.withAdditions(design, plain) : plain;
  return (result, curve) => {
    const named = namer(result.study.about);
    const line = [curve?.companion ?? [], curve ?? []].flat().map(({ xLabel, series, ...rest }) =>
      powerCurve({
        ...rest,
        xLabel: named(xLabel),
        series: series.map((each) => ({ ...each, label: named(each.label) })),
      }),
    );
    // A drawing lays out its own text, and so names it too.
    return [...(own?.(result) ?? []), ...line].map(({ title, caption, description, grid, ...figure }) => ({
      ...figure,
      ...{ title: named(title), caption: named(caption), description: named(description) },
      grid: grid && { header: grid.header.map(named), rows: grid.rows.map((row) => row.map(named)) },
    }));
  };
}

/** A method's own figures: the default export of `<method id>.method-figures.ts`. */
export type MethodFigures = (result: AnalysisResult) => readonly Figure[];

const methodLoaders = import.meta.glob<MethodFigures>("./*.method-figures.ts", { import: "default" });

export async function loadMethodFigures(method: string): Promise<MethodFigures> {
  return methodLoaders[`./${method}.method-figures.ts`]?.() ?? (() => []);
}
