// Blinded re-estimation of the size, from the variance in the first part of the trial (Kieser and Friede 2003).
import { roundHalfUp } from "../../../src/numerics/rounding.ts";
import { refuse } from "../../../src/study/errors.ts";
import type { Fields, Values } from "../../../src/study/fields.ts";
import { formatShare, formatStated } from "../../../src/study/format.ts";
import type { Study } from "../../../src/study/results.ts";
import { ensured } from "../../../src/study/validate.ts";
import { conflicting } from "../../../src/trial/combinations.ts";
import type { Reestimation } from "../../../src/trial/looks/monitoring.ts";
import type { Design } from "../../core/design.ts";
import { powerOf, type Comparison } from "../../core/power.ts";
import { smallestSize, solve } from "../../core/solver.ts";
import { treatedShare } from "../arms.ts";
import { rawEffect } from "../effect.ts";
import { isContinuous } from "../parallel/inputs.ts";
import { adding, answering, narrativeBy, unitKeyOf, withSentences } from "./adding.ts";

export const reestimationFields = {
  reestimate: {
    kind: "object",
    fields: {
      at: { kind: "number", min: 0.1, max: 0.9, default: 0.5, label: "After this share", help: "Of the planned size." },
      largest: {
        kind: "number",
        whole: true,
        min: 4,
        max: 2_000_000,
        defaultText: "twice the planned size",
        label: "Largest size",
        help: "In participants, or in clusters.",
      },
    },
    applies: isContinuous,
    label: "Blinded re-estimation",
    help: "The size is found again from the variance so far, and is never lowered. Only a simulation shows what that gains: try it with a larger true SD or ICC.",
  },
} as const satisfies Fields;

export type ReestimationAdded = Values<typeof reestimationFields>;

function limitsOf(study: Study): { key: string; planned: number; largest: number; at: number } {
  const key = unitKeyOf(study);
  const { at, largest = 2 * Number(study[key]) } = ensured((study as ReestimationAdded).reestimate);
  if (largest < Number(study[key]))
    refuse(
      "reestimate.largest",
      `\`reestimate.largest\` is ${largest}, but must be at least the planned size of ${String(study[key])}.`,
    );
  return { key, planned: Number(study[key]), largest, at };
}

function reestimationOf(design: Design, study: Study): Reestimation {
  const { key, planned, largest, at } = limitsOf(study);
  const [formula, difference, share] = [
    design.formula(study, {}),
    rawEffect(study),
    treatedShare(Number(study.allocation)),
  ];
  const comparisonAt = (changes: object): Comparison =>
    ensured(formula.comparison?.({ ...study, effectSize: undefined, difference, ...changes }));
  const { information } = comparisonAt({});
  const { step = 1 } = design.sizes?.(study, key) ?? {};
  const known = new Map<number, number>();
  /** The most by which the variance may exceed the planned one, for a size to keep the power. */
  function allowance(size: number): number {
    const own = known.has(size) ? undefined : comparisonAt({ [key]: size });
    const powerAt = (gain: number): number =>
      powerOf(
        { ...ensured(own), testInformation: undefined, information: ensured(own).information * gain },
        { sides: 2, ...study },
      );
    if (own)
      known.set(size, 1 / Number(solve(key, powerAt, study.power, { kind: "effect", none: 0, limit: 1e6 }).value));
    return ensured(known.get(size));
  }
  return {
    ...{
      key,
      planned,
      largest,
      pilot: roundHalfUp(at * planned),
      participantsInUnit: formula.participants(study) / planned,
    },
    sizeFor(between, within) {
      // The effect itself is part of what clusters differ by, when their arms are not known.
      const own = key === "clusters" ? Math.max(0, between - share * (1 - share) * difference ** 2) : 0;
      const excess =
        information /
        comparisonAt({ sd: Math.sqrt(own + within), ...(key === "clusters" && { icc: own / (own + within) }) })
          .information;
      return smallestSize(allowance, excess, { kind: "size", least: planned, most: largest, step }) ?? largest;
    },
  };
}

export function withReestimation(single: Design): Design {
  const others =
    "arms outcomes times margin=pair r2Individual>0 r2Cluster>0 treatedSd baseline aim=subgroups meanCv subclusters clusterAttrition>0 treatedGroupSize controlGroupSize";
  const design = adding(single, reestimationFields, {
    features: [
      {
        id: "reestimate",
        title: "Blinded re-estimation",
        keys: ["reestimate"],
        start: () => ({ reestimate: { at: 0.5 } }),
      },
    ],
    conflicts: conflicting(
      "reestimate",
      `${others} randomisation=stratified randomisation=matched randomisation=constrained`,
      "The size is re-estimated only in a plain trial of means.",
    ),
  });
  return answering(design, (study) => study.reestimate !== undefined, {
    reestimation: (study) => reestimationOf(single, study),
    narrate(result) {
      const { key, largest, at } = limitsOf(result.study);
      const [units, what] =
        key === "n" ? ["participants", "standard deviation"] : ["clusters", "variance between and within clusters"];
      return withSentences(narrativeBy(single, result), "power", [
        `After ${formatShare(at)} of the ${units}, the ${what} will be estimated blind to the arms (Kieser and Friede 2003), and the size raised if the power calls for it, to at most ${formatStated(largest)} ${units}.`,
      ]);
    },
  });
}
