// Values that are each valid but do not go together.
import { refuse, show } from "../../src/study/errors.ts";
import { formatInput } from "../../src/study/format.ts";
import type { DynamicRegime } from "./inputs.ts";

/** The pairs of four treatments, counted from 0, in the order of `overlapShares` and `pairLogits`. */
export const treatmentPairs: readonly (readonly number[])[] = [0, 1, 2].flatMap((a) =>
  [1, 2, 3].slice(a).map((b) => [a, b]),
);

export function checkStudy({
  effects,
  subgroupShares,
  responsiveShares = [],
  overlapShares = [],
}: DynamicRegime): void {
  const treatments = subgroupShares ? 2 : 4;
  if (effects && effects.length !== treatments)
    refuse(
      "effects",
      `\`effects\` is ${show(effects)}, but must have one for each of this \`scenario\`'s ${treatments} treatments.`,
    );
  if (subgroupShares && Math.abs(subgroupShares.reduce((total, share) => total + share) - 1) > 1e-9)
    refuse("subgroupShares", `\`subgroupShares\` is ${show(subgroupShares)}, but must add up to 1.`);
  overlapShares.forEach((both, at) => {
    const [first, second] = treatmentPairs[at].map((treatment) => responsiveShares[treatment]);
    const [least, most] = [Math.max(0, first + second - 1), Math.min(first, second)];
    if (both >= least - 1e-12 && both <= most) return;
    refuse(
      "overlapShares",
      `\`overlapShares\` has ${both} for treatments ${treatmentPairs[at].map((it) => it + 1).join(" and ")}, but with their \`responsiveShares\` it must be from ${formatInput(least)} to ${formatInput(most)}.`,
    );
  });
}
