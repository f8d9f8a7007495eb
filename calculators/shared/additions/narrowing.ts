// For an addition that takes the place of some of a design's own keys, or that answers by way of a simpler study.
import type { Condition, Draft, Field, Fields } from "../../../src/study/fields.ts";
import type { Calculation, Study, Warning } from "../../../src/study/results.ts";
import { ensured } from "../../../src/study/validate.ts";
import { sizeKeys } from "../../core/sizes.ts";
import type { Design, Narrative, ParagraphParts } from "../../core/design.ts";
import { narrativeBy, unitKeyOf } from "./adding.ts";

export const without = (key: string): Condition => ({
  only: `without \`${key}\``,
  when: (draft) => draft[key] === undefined,
});

export const beside = (key: string): Condition => ({
  only: `with \`${key}\``,
  when: (draft) => draft[key] !== undefined,
});

function changed(design: Design, keys: readonly string[], change: (own?: Condition) => Condition): Fields {
  const held = keys.filter((key) => key in design.fields);
  return Object.fromEntries(
    held.map((key) => [key, { ...design.fields[key], applies: change(design.fields[key].applies) } as Field]),
  );
}

/** Those of these fields that the design has, applying only where the condition holds too. */
export const narrowed = (design: Design, keys: readonly string[], { only, when }: Condition): Fields =>
  changed(design, keys, (own) => ({
    ...own,
    only: own ? `${own.only}, and ${only}` : only,
    when: (draft) => when(draft) && (own?.when(draft) ?? true),
  }));

/** The same, applying where the condition holds as well as where they did. */
export const widened = (design: Design, keys: readonly string[], { only, when }: Condition): Fields =>
  changed(design, keys, (own) => ({
    ...own,
    only: `${own?.only}, or ${only}`,
    when: (draft) => when(draft) || (own?.when(draft) ?? true),
  }));

/** The design, asking for a choice between ways to give any of these keys only `when` so. */
export const askingWays = (design: Design, keys: readonly string[], when: (draft: Draft) => boolean): Design => ({
  ...design,
  alternatives: design.alternatives?.map((each) =>
    each.ways.some((way) => keys.includes(way.keys[0]))
      ? { ...each, when: (draft: Draft) => when(draft) && (each.when?.(draft) ?? true) }
      : each,
  ),
});

/** The design, in which only a size can be solved for in the studies that `use` an addition. */
export const solvingSizes = (design: Design, uses: (draft: Draft) => boolean): Design => ({
  ...design,
  solvable: (draft) => (uses(draft) ? sizeKeys(design, draft) : design.solvable(draft)),
});

/** The size against which a study's power is drawn. */
export const plottedSize = (design: Design, study: Study): { key: string; label: string } => {
  const key = sizeKeys(design, study).includes(study.solveFor) ? study.solveFor : unitKeyOf(study);
  return { key, label: design.fields[key].label };
};

/** What the design says of a simpler study, at the size and power of this result. */
export function narrativeOfSimpler(
  design: Design,
  result: Calculation,
  study: Study,
): Narrative & { readonly parts: ParagraphParts } {
  const details = { ...design.formula(study, {}).details(study) };
  const narrative = narrativeBy(design, { ...result, study, details });
  return { ...narrative, parts: ensured(narrative.parts) };
}

/** A warning that quotes a power is about the simpler study's, and would mislead beside another. */
export const quotesNoPower = ({ message }: Warning): boolean => !/\d%/.test(message);
