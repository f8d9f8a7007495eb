import { allocationBlock, armSizes, treatedShare } from "../../../calculators/shared/arms.ts";
import type { Allocation } from "../../../src/trial/allocator.ts";
import type { Randomisation } from "../../../src/trial/keys.ts";

/** Control and treatment, at the study's odds. With a `total`, a trial in one block has the plan's whole arms. */
export function twoArms(study: Randomisation, allocation: number, total?: number): Allocation {
  const share = treatedShare(allocation);
  const arms = total === undefined ? undefined : armSizes(total, allocation);
  const { randomisation, blockSize, strata, stratumSize } = study;
  const set = Math.max(2, allocationBlock(allocation));
  return {
    randomisation,
    blockSize,
    strata,
    stratumSize,
    set,
    shares: [1 - share, share],
    counts: arms && [arms.control, arms.treated],
  };
}
