// Strata: stretches of the units that are each randomised apart.
import { refuse } from "../study/errors.ts";
import type { Stratification } from "./cluster-keys.ts";

export const hasStrata = ({ randomisation }: Stratification): boolean =>
  randomisation === "stratified" || randomisation === "matched";

/** Pairs are strata of 2. */
export const asStrata = <Keys extends Stratification>(keys: Keys): Keys =>
  keys.randomisation === "matched" ? { ...keys, stratumSize: 2 } : keys;

/** `set` is the fewest units that hold the arms in their planned proportions. */
export function stratumSizes({ strata = 1, stratumSize }: Stratification, units: number, set: number): number[] {
  const count = stratumSize === undefined ? strata : Math.max(1, Math.floor(units / stratumSize));
  const sets = Math.floor(units / set);
  // Whole sets are shared as evenly as possible, and a remainder joins the last stratum.
  const sizes = Array.from({ length: count }, (_, at) => stratumSize ?? set * Math.ceil((sets - at) / count));
  sizes[count - 1] += units - sizes.reduce((total, size) => total + size);
  return sizes;
}

/** The totals that can be stratified so: multiples of `step`, from `least` up. */
export const stratifiedTotals = (
  { strata = 1, stratumSize }: Stratification,
  set: number,
): { least: number; step: number } =>
  stratumSize === undefined ? { least: strata * set, step: set } : { least: 2 * stratumSize, step: stratumSize };

/** Refuses strata that cannot each hold the arms as planned. `units` is undefined while it is being solved for. */
export function checkStrata(keys: Stratification, units: number | undefined, set: number): void {
  const { strata, stratumSize } = keys;
  if (strata !== undefined && stratumSize !== undefined)
    refuse("stratumSize", "`strata` and `stratumSize` are ways to say the same thing. Give only one.");
  if (stratumSize !== undefined && stratumSize % set !== 0)
    refuse("stratumSize", `\`stratumSize\` is ${stratumSize}, but must be a multiple of ${set} to divide as planned.`);
  if (units === undefined) return;
  if (stratumSize !== undefined && units % stratumSize !== 0)
    refuse("stratumSize", `\`stratumSize\` is ${stratumSize}, but must divide the ${units} that are randomised.`);
  if (strata !== undefined && units < strata * set)
    refuse(
      "strata",
      `\`strata\` is ${strata}, but each needs at least ${set}, and only ${units} are randomised. Use fewer strata.`,
    );
}
