// Randomisation: each unit gets an arm, and its rows get that treatment.
import { allocator, isOneBlock, type Allocation } from "./allocator.ts";
import type { Stratification } from "./cluster-keys.ts";
import type { Participants } from "./participants.ts";
import type { Stage } from "./stage.ts";
import { hasStrata } from "./strata.ts";

/** Coins, or a block that is cut short, can leave an arm with too few units to estimate its variance. */
export function smallArmFailure(arms: Float64Array): string | undefined {
  let treated = 0;
  for (let unit = 0; unit < arms.length; unit++) treated += arms[unit];
  return Math.min(treated, arms.length - treated) < 2 ? "Randomisation left an arm with fewer than 2." : undefined;
}

export function assign(allocation: Allocation): Stage {
  const allocate = allocator(allocation);
  return {
    name: "assign",
    needsRows: !isOneBlock(allocation),
    run(trial, stream) {
      allocate(trial.arm, stream, trial.stratum);
      trial.spread(trial.arm, trial.assigned);
    },
  };
}

/** The column `stratum`, for a stratified trial. */
export const stratumColumn = (study: Stratification, trial: Participants): Record<string, Float64Array> =>
  hasStrata(study) ? { stratum: trial.labels("stratum", trial.spread(trial.stratum, trial.byRow("stratum"))) } : {};

export const assignToTwoArms = (allocation: Allocation): Stage => ({
  ...assign(allocation),
  failure: (trial) => smallArmFailure(trial.arm),
});
