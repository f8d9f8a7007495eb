// A SMART's further aims. Each is the study itself, at its own size, with a few keys replaced.
import { candidatesOf, hasEffect } from "../../../../src/estimators/smart/aims.ts";
import { groupNames } from "../../../../src/estimators/smart/names.ts";
import { structureOf, type Layout } from "../../../../src/estimators/smart/structure.ts";
import { refuse, show } from "../../../../src/study/errors.ts";
import { applies, isRecord, type CustomField, type Draft, type Fields } from "../../../../src/study/fields.ts";
import { groups } from "../../../../src/study/keys.ts";
import { suggestion } from "../../../../src/study/suggest.ts";
import type { SmartTrial } from "../study.ts";

export const mostSecondaryAims = 12;

/** Above this many regimes, "all" compares each with the last only. */
const mostForEveryPair = 9;

/** The ways to state an effect, of which a row's own replaces the study's. */
export const effectWays = [
  ...["effectSize", "difference", "treatedRisk", "riskRatio", "oddsRatio", "relativeReduction", "hazardRatio"],
  ...["cells", "regimeGaps", "regimeRisks"],
];

/** A row never takes these from the study. */
export const questionKeys = ["aim", "compare", "regimeContrast", "margin"];

const rowKeys = [
  ...questionKeys,
  ...effectWays.filter((key) => key !== "cells"),
  ...["outcome", "controlRisk", "eventProbability", "direction", "sd", "icc", "alpha", "sides", "power"],
];

const valid = `"all", or up to ${mostSecondaryAims} labelled aims such as { "rescue": { "aim": "second-stage", "effectSize": 0.4 } }`;

function checkRow(label: string, row: unknown, path: string): void {
  if (label.trim() === "" || label === "primary" || label.length > 100)
    refuse(
      path,
      `\`${path}\` has the label ${show(label)}, but a label must have 1 to 100 characters and not be "primary".`,
    );
  if (!isRecord(row))
    refuse(path, `\`${path}\` is ${show(row)}, but must be an object such as { "aim": "first-stage" }.`);
  if (row.aim === undefined || row.aim === "pilot")
    refuse(
      `${path}.aim`,
      `\`${path}.aim\` is ${show(row.aim)}, but must be an aim other than "pilot", such as "first-stage".`,
    );
  const stray = Object.keys(row).find((key) => !rowKeys.includes(key) && row[key] !== undefined);
  if (stray)
    refuse(`${path}.${stray}`, `${show(`${path}.${stray}`)} is not a key of an aim. ${suggestion(stray, rowKeys)}`);
}

/** It checks only the shape. Each row is checked as a study, once the rest of the study has been. */
export const secondaryAimsKey = {
  kind: "custom",
  valid,
  read(value, path): NonNullable<SmartTrial["secondaryAims"]> {
    if (value === "all") return value;
    if (!isRecord(value) || Object.keys(value).length > mostSecondaryAims)
      refuse(path, `\`${path}\` is ${show(value)}, but must be ${valid}.`);
    for (const [label, row] of Object.entries(value)) checkRow(label, row, `${path}.${label}`);
    return value as Record<string, Draft>;
  },
  editor: "smart-aims",
  group: groups.test,
  label: "Secondary aims",
  help: "Each gets its power and its detectable effect at the size that the primary aim needs. An aim with no effect of its own takes the primary's.",
} as const satisfies CustomField;

const pairsOf = (names: readonly string[]): string[][] =>
  names.flatMap((first, at) => names.slice(at + 1).map((second) => [first, second]));

/** Each pair of first treatments, of options that share a group, and of regimes, in the tree's order. */
export function everyComparison({ tree, smartType }: Layout): Record<string, Draft> {
  const row =
    (aim: string, prefix = "") =>
    (compare: string[]) =>
      [prefix + compare.join(" vs "), { aim, compare }] as const;
  const options = ["second-stage", "second-stage-responders"].flatMap((aim, response) => {
    const pairs = structureOf({ tree, smartType }).arms.flatMap((arm) =>
      pairsOf(arm.options[response].map(({ code }) => String(code))),
    );
    const isFirst = (pair: string[], at: number): boolean =>
      pairs.findIndex((other) => other.every((name) => pair.includes(name))) === at;
    return pairs.filter(isFirst).map(row(aim, `${groupNames[response]}: `));
  });
  const regimes = candidatesOf({ tree, smartType });
  const ofRegimes = pairsOf(regimes).filter(
    ([, second]) => regimes.length <= mostForEveryPair || second === regimes.at(-1),
  );
  return Object.fromEntries([
    ...pairsOf(candidatesOf({ tree, smartType, aim: "first-stage" })).map(row("first-stage")),
    ...options,
    ...ofRegimes.map(row("regimes")),
  ]);
}

export const rowsOf = (study: SmartTrial): Readonly<Record<string, Draft>> =>
  study.secondaryAims === "all" ? everyComparison(study) : (study.secondaryAims ?? {});

const without = (draft: Draft, keys: readonly string[]): Record<string, unknown> =>
  Object.fromEntries(Object.entries(draft).filter(([key, value]) => value !== undefined && !keys.includes(key)));

/** What a row takes from the study's effect, which may be of another kind of aim or outcome. */
function inheritedEffect(study: Draft, row: Draft): Draft {
  const isOwn = effectWays.some((key) => row[key] !== undefined);
  if (isOwn || (row.outcome ?? study.outcome) !== study.outcome) return {};
  // Screening's effect is only the least gap that counts, which is also what two regimes would be compared for.
  const unused = [
    ...(row.aim === "omnibus" && study.regimeGaps ? ["effectSize", "difference"] : []),
    ...(study.outcome === "binary" && row.aim !== study.aim ? ["difference"] : []),
  ];
  return Object.fromEntries(effectWays.flatMap((key) => (unused.includes(key) ? [] : [[key, study[key]]])));
}

/** A row as a study of its own, not yet checked. `fields` are the design's. */
export function studyOfRow(fields: Fields, study: Draft, given: Draft): Draft {
  const row = without(given, []);
  const dropped = [
    ...questionKeys,
    ...effectWays,
    "secondaryAims",
    "analyses",
    "truth",
    "about",
    "df",
    "regimeCovariance",
  ];
  const draft = without({ ...without(study, dropped), ...inheritedEffect(study, row), ...row, solveFor: "power" }, []);
  // Visits serve only regimes that start differently and first treatments. Any other aim is for the last visit alone.
  const [first, second] = Array.isArray(row.compare) ? row.compare.map((name) => String(name).split(",")[0]) : [0, 1];
  const isOnce = first === second || !hasEffect(row) || (draft.outcome === "binary" && row.margin !== undefined);
  if (isOnce && !draft.cells) draft.times = draft.baseline = undefined;
  for (const [key, field] of Object.entries(fields))
    if (!(key in row) && !applies(field, draft)) draft[key] = undefined;
  return without(draft, []);
}
