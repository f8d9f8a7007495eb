// People who are randomised one by one, and then treated in groups (Roberts and Roberts 2005; Moerbeek and Wong 2008).
import type { ByArm } from "../../src/models/glm/restricted-risks.ts";
import { refuse } from "../../src/study/errors.ts";
import type { Draft, Fields, Values } from "../../src/study/fields.ts";
import { whenIs } from "../../src/study/outcome-keys.ts";
import type { UnknownSize } from "../core/solver.ts";
import { harmonicSizes } from "../shared/analysed-sizes.ts";
import { armSizes } from "../shared/arms.ts";

const groupSize = {
  kind: "number",
  whole: true,
  min: 1,
  max: 10_000,
  defaultText: "1: no groups",
  applies: whenIs("outcome", "continuous", "binary"),
} as const;

const groupIcc = (key: string) =>
  ({
    kind: "number",
    min: 0,
    below: 1,
    required: true,
    applies: { only: `when \`${key}\` is above 1`, when: (draft: Draft): boolean => Number(draft[key]) > 1 },
    help: "How alike the outcomes of two people in one group are. Often 0.02 to 0.1.",
  }) as const;

export const groupFields = {
  treatedGroupSize: {
    ...groupSize,
    label: "Group size under treatment",
    help: "The people in one therapy group, or under one therapist.",
  },
  treatedIcc: { ...groupIcc("treatedGroupSize"), label: "ICC of treated groups" },
  controlGroupSize: {
    ...groupSize,
    label: "Group size under control",
    help: "Leave it empty if controls are not in groups.",
  },
  controlIcc: { ...groupIcc("controlGroupSize"), label: "ICC of control groups" },
} as const satisfies Fields;

type Grouped = Values<typeof groupFields> & { readonly allocation: number; readonly attrition: number };

export const isGrouped = ({
  treatedGroupSize,
  controlGroupSize,
}: Partial<Record<keyof typeof groupFields, unknown>>): boolean =>
  Number(treatedGroupSize) > 1 || Number(controlGroupSize) > 1;

export const groupSizes = ({ controlGroupSize = 1, treatedGroupSize = 1 }: Grouped): ByArm => [
  controlGroupSize,
  treatedGroupSize,
];

export const groupIccs = ({ controlIcc = 0, treatedIcc = 0 }: Grouped): ByArm => [controlIcc, treatedIcc];

/** By arm: the groups G that give data, and t, the variance of their mean. `totals` and `residuals` are before and after any covariate. */
export function groupMeans(
  study: Grouped,
  enrolled: ByArm,
  totals: readonly number[],
  residuals: readonly number[],
): { G: number; t: number }[] {
  return groupSizes(study).map((size, arm) => {
    const { kept, mean } = harmonicSizes([{ mean: size, cv: 0 }, study.attrition]);
    const [B, G] = [totals[arm] * groupIccs(study)[arm], (enrolled[arm] / size) * kept];
    return { G, t: (B + (residuals[arm] - B) / mean) / G };
  });
}

function makesWholeGroups(study: Grouped, n: number): boolean {
  const [{ control, treated }, sizes] = [armSizes(n, study.allocation), groupSizes(study)];
  return control % sizes[0] === 0 && treated % sizes[1] === 0;
}

/** Enough for two groups with data in each arm. */
export const fewestInGroups = (study: Grouped): number =>
  Math.max(
    ...groupSizes(study).map((size, arm) =>
      Math.ceil(
        (2 * size) / (1 - study.attrition ** size) / (arm === 0 ? 1 - study.allocation : study.allocation) - 0.01,
      ),
    ),
  );

/** The totals of `range` that make whole groups in both arms. */
export function wholeGroups(study: Grouped, range: UnknownSize): UnknownSize {
  const { step: block = 1 } = range;
  if (block === 1)
    refuse(
      "allocation",
      `\`allocation\` is ${study.allocation}, but to make whole groups must be a simple fraction, such as 0.6.`,
    );
  let step = block;
  while (!makesWholeGroups(study, step) && step < range.most) step += block;
  return { ...range, step, least: step * Math.ceil(range.least / step) };
}
