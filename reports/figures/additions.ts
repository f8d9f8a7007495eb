// The figures of what can be added to a trial, whatever its design.
import type { Calculation } from "../../src/study/results.ts";
import type { Figure } from "../drawing/svg.ts";
import type { DesignFigures } from "./catalogue.ts";

/** The default export of `additions/<name>.ts`. It is asked about every result, and may add figures or replace them. */
export type AddedFigures = (result: Calculation, soFar: readonly Figure[]) => readonly Figure[];

const added = Object.values(import.meta.glob<AddedFigures>("./additions/*.ts", { eager: true, import: "default" }));

export const withAdditions =
  (own?: DesignFigures): DesignFigures =>
  (result) =>
    added.reduce((soFar, add) => add(result, soFar), own?.(result) ?? []);
