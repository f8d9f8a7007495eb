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

/** The model's terms by name. With a subgroup, its product with treatment is the fourth column. */
export function termContrasts(cells: ClusterCells, hasSubgroup: boolean): [name: string, contrast: number[]][] {
  const effect = treatmentContrast(cells);
  if (!hasSubgroup) return [["effect", effect]];
  const inside = effect.with(3, 1);
  return Object.entries({ interaction: inside.with(treatmentColumn, 0), effect, subgroupEffect: inside });
}

/** The variance of the treatment effect, or of another contrast. `scale` multiplies the model-based one. */
export function effectVariance(
  name: VarianceName,
  sandwich: Sandwich,
  cells: ClusterCells,
  scale: number,
  contrast = treatmentContrast(cells),
): number {
  if (name === "mbn") return sandwich.mbnVariance(contrast, rowsIn(cells), scale);
  if (name === "model") {
    sandwich.gather();
    return scale * sandwich.modelVariance(contrast);
  }
  sandwich.update(name);
  return sandwich.variance(contrast);
}
