// The study's inputs, as the tools that vary them offer them.
import type { Design } from "../../calculators/core/design.ts";
import { sizeKeys } from "../../calculators/core/sizes.ts";
import type { Choice, Draft, Field } from "../../src/study/fields.ts";
import { labelOf, numberPaths } from "../../src/study/paths.ts";

/** What the planner decides, and so cannot be unsure of. */
const chosenKeys = [
  ...["alpha", "power", "setAlpha", "margin", "valueTolerance", "toleranceProbability"],
  ...["allocation", "secondAllocation", "mixedShare", "clusterCost", "participantCost"],
];

/** The inputs of a study that a tool can change, in the form's order. */
export function inputChoices(
  design: Design,
  study: Draft = {},
  accepts: (field: Field) => boolean = () => true,
): Choice[] {
  const paths = Object.entries(design.fields).flatMap(([key, field]) => {
    if (field.kind !== "number" && field.kind !== "choice" && field.kind !== "boolean")
      return numberPaths({ [key]: field }, study);
    return accepts(field) && (Object.hasOwn(study, key) || key === study.solveFor) ? [key] : [];
  });
  return paths.map((path) => ({ value: path, label: labelOf(design.fields, path) }));
}

/** Those that can be given a range. */
export function uncertainChoices(design: Design, study: Draft = {}): Choice[] {
  const known = [...chosenKeys, ...sizeKeys(design, study)];
  return inputChoices(design, study, (field) => field.kind === "number" && !field.whole).filter(
    ({ value }) => !known.includes(String(value)),
  );
}
