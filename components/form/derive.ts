// The study that a form's entries stand for. It is worked out afresh after every edit, and writes nothing back.
import { truthFieldsOf } from "../../calculators/core/assumptions.ts";
import type { Alternatives, Design } from "../../calculators/core/design.ts";
import { alternativesOf, markersOf } from "../../calculators/core/read-study.ts";
import { sizeKeys } from "../../calculators/core/sizes.ts";
import { applies, isRecord, type Draft, type Fields } from "../../src/study/fields.ts";
import { featuresOf } from "./features.ts";
import { inUse, resolve, without, type Resolved } from "./resolve.ts";

/** What the user has chosen, other than values. A way is named by its first key, and a set of ways by its first way. */
export interface Choices {
  readonly ways: Readonly<Record<string, string>>;
  /** The sets whose way was chosen after Find. In any other, the key that is solved for decides the way. */
  readonly leading: readonly string[];
  /** By way: keys of the other ways that the opened study gave beside it, such as `sd` with `effectSize`. */
  readonly beside: Readonly<Record<string, readonly string[]>>;
  /** The ids of the features that have been added. */
  readonly features: readonly string[];
  /** The side of an effect that the form had carried, and has since dropped. */
  readonly direction?: unknown;
}

export interface Derived extends Resolved {
  readonly solveFor: string;
  /** The way in use, for each set of ways that applies. */
  readonly ways: ReadonlyMap<Alternatives, Alternatives["ways"][number]>;
}

export const nameOf = (alternatives: Alternatives): string => markersOf(alternatives)[0];

function waysIn(design: Design, seen: Draft, entries: Draft, choices: Choices): Derived["ways"] {
  return new Map(
    alternativesOf(design, seen).map((alternatives) => {
      const [markers, name] = [markersOf(alternatives), nameOf(alternatives)];
      const isNotAdded = featuresOf(design).some(
        ({ id, ways }) => ways?.includes(name) && !choices.features.includes(id),
      );
      const preferences = [
        isNotAdded ? name : undefined,
        choices.leading.includes(name) ? undefined : entries.solveFor,
        choices.ways[name],
        markers.find((key) => entries[key] !== undefined),
        name,
      ];
      const taken = preferences.find((key) => markers.includes(String(key)));
      return [alternatives, alternatives.ways[markers.indexOf(String(taken))]];
    }),
  );
}

/** Find follows a way that was chosen after it, and gives way where the other inputs leave nothing to find. */
function unknownIn(design: Design, wanted: string, visible: Draft, ways: Derived["ways"], unused: string[]): string {
  const [, way] = [...ways].find(([alternatives]) => markersOf(alternatives).includes(wanted)) ?? [];
  const key = way?.keys[0] ?? wanted;
  const solvable = design.solvable(visible).filter((other) => !unused.includes(other));
  // A key that the design lacks goes through, to be refused.
  if (key === "power" || solvable.includes(key) || !Object.hasOwn(design.fields, key)) return key;
  if (key !== wanted) return "power";
  const sizes = sizeKeys(design, visible).filter((other) => solvable.includes(other));
  const wasEffect = !["n", "clusters", "clusterSize"].includes(wanted);
  return [...(wasEffect ? solvable.filter((other) => !sizes.includes(other)) : []), ...sizes, "power"][0];
}

/** The side on which the effect was typed. A detectable effect is sought there, unless the user says otherwise. */
function typedDirection(entries: Draft, key: string): string | undefined {
  const controls: Draft = { treatedRisk: entries.controlRisk, treatedRate: entries.controlRate };
  const none = Number(controls[key] ?? (key.endsWith("Ratio") ? 1 : 0));
  const distance = (Number(entries[key]) - none) * (key === "relativeReduction" ? -1 : 1);
  return distance < 0 ? "decrease" : distance > 0 ? "increase" : undefined;
}

/** The rows of `truth` that have been filled in, and that still apply to the plan. */
function truthIn(design: Design, entries: Draft, plan: Draft): Draft | undefined {
  const [fields, population] = [truthFieldsOf(design), { ...plan, ...without(entries, []) }];
  const used = Object.entries(entries).flatMap(([key, entry]) => {
    const field = Object.hasOwn(fields, key) && fields[key];
    const value = field ? (applies(field, population) ? inUse(field, entry, population) : undefined) : entry;
    return value === undefined ? [] : [[key, value] as const];
  });
  return used.length > 0 ? Object.fromEntries(used) : undefined;
}

/** A set of ways may apply only under a way of another, so the choice of ways is settled in a few passes. */
const passes = 3;

export function derive(design: Design, fields: Fields, entries: Draft, choices: Choices): Derived {
  const notAdded = featuresOf(design).flatMap(({ id, keys }) => (choices.features.includes(id) ? [] : keys));
  let [seen, derived]: [Draft, Derived?] = [without(entries, notAdded)];
  for (let pass = 0; !derived || pass < passes; pass++) {
    const ways = waysIn(design, seen, entries, choices);
    const unused = [...ways].flatMap(([alternatives, { keys }]) => {
      const kept = [...keys, ...(choices.beside[keys[0]] ?? [])];
      return alternatives.ways.flatMap((way) => way.keys.filter((key) => !kept.includes(key)));
    });
    const visible = without(entries, [...notAdded, ...unused]);
    const wanted = String(entries.solveFor);
    const applying = resolve(fields, visible).input;
    const solveFor = unknownIn(design, wanted, { ...applying, solveFor: wanted }, ways, unused);
    const solved = solveFor === "power" ? [] : [solveFor];
    const given = { ...without(visible, solved), solveFor };
    const { draft, input, keys } = resolve(fields, given);

    const effects = [...ways.keys()].filter((alternatives) => markersOf(alternatives).includes(solveFor));
    const direction =
      keys.includes("direction") &&
      !sizeKeys(design, input).includes(solveFor) &&
      solveFor !== "power" &&
      (input.direction ?? input.margin) === undefined
        ? ([...effects.map((it) => choices.ways[nameOf(it)] ?? solveFor), solveFor]
            .map((key) => typedDirection(entries, key))
            .find(Boolean) ?? (choices.direction as string | undefined))
        : undefined;
    const truth = isRecord(input.truth) ? truthIn(design, input.truth, draft) : input.truth;
    const implied = { solveFor, ...(direction && direction !== draft.direction && { direction }) };
    derived = {
      draft: { ...draft, ...implied },
      input: (seen = without({ ...input, ...implied, truth }, [])),
      keys: keys.filter((key) => ![...solved, ...unused].includes(key)),
      solveFor,
      ways,
    };
  }
  return derived;
}
