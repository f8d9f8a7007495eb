// An effect as protocols quote it: a ratio or a relative reduction, in place of the treated arm's own risk or rate.
import { InputError, refuse } from "../../src/study/errors.ts";
import type { Draft, Fields, NumberField } from "../../src/study/fields.ts";
import { forEditing, formatNumber, formatShare } from "../../src/study/format.ts";
import { groups } from "../../src/study/keys.ts";
import { whenIs } from "../../src/study/outcome-keys.ts";
import type { Calculation, StudyCore } from "../../src/study/results.ts";
import { isValidNumber } from "../../src/study/validate.ts";
import { conflicting } from "../../src/trial/combinations.ts";
import type { Alternatives, Design, Formula } from "../core/design.ts";
import type { Unknown } from "../core/solver.ts";

const ratio = { kind: "number", min: 1e-6, max: 1e6, group: groups.effect } as const;

export const relativeEffectKeys = {
  riskRatio: {
    ...ratio,
    applies: whenIs("outcome", "binary"),
    label: "Risk ratio",
    help: "The risk under treatment over that under control.",
  },
  oddsRatio: {
    ...ratio,
    applies: whenIs("outcome", "binary"),
    label: "Odds ratio",
    help: "The odds under treatment over those under control.",
  },
  rateRatio: {
    ...ratio,
    applies: whenIs("outcome", "count"),
    label: "Rate ratio",
    help: "The rate under treatment over that under control.",
  },
  relativeReduction: {
    kind: "number",
    min: -1e6,
    below: 1,
    applies: whenIs("outcome", "binary", "count", "survival"),
    group: groups.effect,
    label: "Relative reduction",
    help: "1 minus the risk, rate or hazard ratio: 0.3 for a 30% reduction, or for a vaccine efficacy of 30%.",
  },
} as const satisfies Fields;

type RelativeKey = keyof typeof relativeEffectKeys;

/** By outcome: the key that the arithmetic uses, the control value that it is relative to, and the other ways. */
const outcomes = {
  binary: { key: "treatedRisk", control: "controlRisk", ways: ["riskRatio", "oddsRatio", "relativeReduction"] },
  count: { key: "treatedRate", control: "controlRate", ways: ["rateRatio", "relativeReduction"] },
  survival: { key: "hazardRatio", control: undefined, ways: ["relativeReduction"] },
} as const;

const outcomeOf = ({ outcome }: Draft): (typeof outcomes)[keyof typeof outcomes] | undefined =>
  Object.hasOwn(outcomes, String(outcome)) ? outcomes[outcome as keyof typeof outcomes] : undefined;

function controlIn(study: Draft): number {
  const key = outcomeOf(study)?.control;
  return key ? Number(study[key]) : 1;
}

function treatedFrom(key: RelativeKey, value: number, control: number): number {
  if (key === "oddsRatio") return (value * control) / (1 - control + value * control);
  return control * (key === "relativeReduction" ? 1 - value : value);
}

function relativeFrom(key: RelativeKey, treated: number, control: number): number {
  if (key === "oddsRatio") return (treated * (1 - control)) / (control * (1 - treated));
  return key === "relativeReduction" ? 1 - treated / control : treated / control;
}

export const relativeKeyOf = (study: Draft): RelativeKey | undefined =>
  outcomeOf(study)?.ways.find((key) => study[key] !== undefined || study.solveFor === key);

/** The study with the treated value beside the relative one, and solving for that if it solved for the other. */
function resolve<S extends StudyCore>(given: S): S {
  const study = given as S & Draft;
  const [key, outcome] = [relativeKeyOf(study), outcomeOf(study)];
  if (!key || !outcome) return study;
  return {
    ...study,
    ...(study.solveFor === key && { solveFor: outcome.key }),
    ...(study[key] !== undefined && { [outcome.key]: treatedFrom(key, Number(study[key]), controlIn(study)) }),
  };
}

/** Such as "a risk ratio of 0.65", for a study that gives its effect so. */
export function relativePhrase(given: object): string | undefined {
  const study = given as Draft;
  const key = relativeKeyOf(study);
  if (!key) return undefined;
  const value = Number(study[key]);
  if (key === "relativeReduction")
    return `a relative ${value < 0 ? "increase" : "reduction"} of ${formatShare(Math.abs(value))}`;
  return `${key === "oddsRatio" ? "an" : "a"} ${relativeEffectKeys[key].label.toLowerCase()} of ${formatNumber(value, 4)}`;
}

/** Messages name the key that the user gave. */
function inGivenTerms<Item extends { readonly key?: string; readonly message: string }>(
  study: Draft,
  item: Item,
): Item {
  const [key, own] = [relativeKeyOf(study), outcomeOf(study)?.key];
  if (!key) return item;
  const message = item.message
    .replaceAll(`\`${own}\` is `, `The value that \`${key}\` gives is `)
    .replaceAll(`\`${own}\``, `\`${key}\``);
  return { ...item, ...(item.key === own && { key }), message };
}

function relativeFormula<S extends StudyCore>(formula: Formula<S>): Formula<S> {
  function unknown(study: S & Draft, key: string): Unknown {
    const [relative, outcome] = [relativeKeyOf(study), outcomeOf(study)];
    const search = formula.unknown(resolve(study), key === relative && outcome ? outcome.key : key);
    const { advice } = search;
    const worded = { ...search, advice: advice && (() => inGivenTerms(study, advice())) };
    if (key !== relative || worded.kind !== "effect") return worded;
    const [none, limit] = [worded.none, worded.limit].map((value) => relativeFrom(relative, value, controlIn(study)));
    const { min = -Infinity, max = Infinity }: NumberField = relativeEffectKeys[relative];
    return { ...worded, none, limit: Math.max(min, Math.min(max, limit)) };
  }
  const treatedValue = (study: S & Draft): Draft => {
    const own = relativeKeyOf(study) && outcomeOf(study)?.key;
    return own ? { [own]: resolve(study)[own] } : {};
  };
  return {
    power: (study) => formula.power(resolve(study)),
    comparison: (study) => formula.comparison?.(resolve(study)),
    unknown,
    solve(study: S & Draft) {
      const found = formula.solve?.(resolve(study));
      const added = Object.keys(treatedValue(study));
      const kept = Object.entries(found?.study ?? {}).filter(([key]) => !added.includes(key));
      return found && { ...found, study: Object.fromEntries(kept) as S & Draft };
    },
    failureChance: (study) => formula.failureChance?.(resolve(study)),
    participants: (study) => formula.participants(resolve(study)),
    details: (study: S & Draft) => ({ ...formula.details(resolve(study)), ...treatedValue(study) }),
    warnings: (study: S & Draft) => formula.warnings(resolve(study)).map((warning) => inGivenTerms(study, warning)),
  };
}

function alternativesFor(fields: Fields, isPlanned: (draft: Draft) => boolean): Alternatives[] {
  return Object.entries(outcomes).flatMap(([outcome, { key: own, ways }]) => {
    if (!Object.hasOwn(fields, own)) return [];
    const treatedIn = (study: Draft): number => Number((resolve(study as Draft & StudyCore) as Draft)[own]);
    const way = (key: string, valueIn: (study: Draft) => number): Alternatives["ways"][number] => ({
      label: fields[key].label,
      keys: [key],
      start: (study) => (Number.isFinite(valueIn(study)) ? { [key]: forEditing(valueIn(study)) } : {}),
    });
    return {
      label: "Give the effect as",
      when: (draft: Draft) => draft.outcome === outcome && isPlanned(draft),
      ways: [
        way(own, treatedIn),
        ...ways.map((key) => way(key, (study) => relativeFrom(key, treatedIn(study), controlIn(study)))),
      ],
    };
  });
}

function checkTreatedValue(fields: Fields, study: StudyCore & Draft): void {
  const [key, own] = [relativeKeyOf(study), outcomeOf(study)?.key];
  if (!key || !own || study[key] === undefined) return;
  const [field, treated] = [fields[own] as NumberField, Number(resolve(study)[own])];
  if (isValidNumber({ ...field, not: undefined }, treated)) return;
  const ends = [field.min ?? field.above, field.max ?? field.below].map((end) =>
    relativeFrom(key, Number(end), controlIn(study)),
  );
  const [least, most] = [Math.min(...ends), Math.max(...ends)].map((end) => formatNumber(end));
  refuse(
    key,
    `\`${key}\` is ${study[key]}, which makes \`${own}\` ${formatNumber(treated)}. It must lie between ${least} and ${most}.`,
  );
}

/**
 * A design that also takes, and solves for, the keys of `relativeEffectKeys` that its fields hold. Its own arithmetic
 * sees only the treated value. `isPlanned` says whether a study has an effect to give.
 */
export function withRelativeEffects<S extends StudyCore>(
  design: Design<S>,
  isPlanned: (draft: Draft) => boolean = () => true,
): Design<S> {
  const resolved = (result: Calculation<S>): Calculation<S> => ({ ...result, study: resolve(result.study) });
  const { narrate, curve } = design;
  return {
    ...design,
    alternatives: [...(design.alternatives ?? []), ...alternativesFor(design.fields, isPlanned)],
    assumptions: [...design.assumptions, ...Object.keys(relativeEffectKeys).filter((key) => key in design.fields)],
    conflicts: [
      ...(design.conflicts ?? []),
      ...conflicting(
        "riskRatio oddsRatio",
        "margin",
        "A margin on a risk is a difference, and beside a ratio it would be read as one. Give `treatedRisk`.",
      ),
    ],
    resolve,
    solvable(draft) {
      const [keys, outcome] = [design.solvable(draft), outcomeOf(draft)];
      return outcome && keys.includes(outcome.key) ? [...keys, ...outcome.ways] : keys;
    },
    check(study: S & Draft) {
      checkTreatedValue(design.fields, study);
      try {
        design.check?.(resolve(study));
      } catch (error) {
        if (error instanceof InputError) throw new InputError(error.problems.map((each) => inGivenTerms(study, each)));
        throw error;
      }
    },
    formula: (study, context) => relativeFormula(design.formula(resolve(study), context)),
    // A scenario changes the treated value, which the relative one would put back.
    curve:
      curve &&
      ((result, formula) =>
        curve(
          {
            ...result,
            study: { ...resolve(result.study), [relativeKeyOf(result.study as S & Draft) ?? ""]: undefined },
          },
          formula,
        )),
    narrate:
      narrate &&
      ((result) => {
        const study = result.study as S & Draft;
        const narrative = narrate(resolved(result));
        const key = relativeKeyOf(study);
        if (key !== study.solveFor) return narrative;
        const [label, value] = [relativeEffectKeys[key].label.toLowerCase(), Number(study[key])];
        const shown = key === "relativeReduction" ? formatShare(value) : formatNumber(value);
        return { ...narrative, figures: [{ label: `Detectable ${label}`, value: shown }, ...narrative.figures] };
      }),
  };
}
