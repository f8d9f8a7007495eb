// Values that are each valid but do not go together.
import { refuse, show } from "../../src/study/errors.ts";
import { formatInput } from "../../src/study/format.ts";
import type { DynamicRegime } from "./inputs.ts";
import { pairsOf } from "./pairs.ts";

export function checkStudy({
  treatments: count,
  effects,
  subgroupShares,
  responsiveShares = [],
  overlapShares = [],
}: DynamicRegime): void {
  const treatments = subgroupShares ? 2 : (count ?? 4);
  const treatmentPairs = pairsOf(treatments);
  const lengths = [
    ["responsiveShares", responsiveShares, treatments],
    ["overlapShares", overlapShares, treatmentPairs.length],
  ] as const;
  if (effects && effects.length !== treatments)
    refuse(
      "effects",
      `\`effects\` is ${show(effects)}, but must have one for each of this \`scenario\`'s ${treatments} treatments.`,
    );
  for (const [key, shares, length] of count ? lengths : [])
    if (shares.length !== length)
      refuse(
        key,
        `\`${key}\` is ${show(shares)}, but with ${treatments} \`treatments\` it must have ${length} shares.`,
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
