import type { ClusterCells } from "../../models/cells.ts";
import type { Sandwich } from "../../models/gee/sandwich.ts";
import { varianceLabels } from "./options.ts";
import { rowsIn, treatmentColumn } from "./sample.ts";

export type VarianceName = keyof typeof varianceLabels;

export const varianceNames = Object.keys(varianceLabels) as VarianceName[];

export function treatmentContrast({ order }: ClusterCells): number[] {
  const contrast = new Array<number>(order).fill(0);
  contrast[treatmentColumn] = 1;
  return contrast;
}

/** The variance of the treatment effect. `scale` multiplies the model-based one. */
export function effectVariance(name: VarianceName, sandwich: Sandwich, cells: ClusterCells, scale: number): number {
  const contrast = treatmentContrast(cells);
  if (name === "mbn") return sandwich.mbnVariance(contrast, rowsIn(cells), scale);
  if (name === "model") {
    sandwich.gather();
    return scale * sandwich.modelVariance(contrast);
  }
  sandwich.update(name);
  return sandwich.variance(contrast);
}
