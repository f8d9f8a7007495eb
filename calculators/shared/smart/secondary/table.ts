// The table of aims: at the study's size, the power and the detectable effect of each.
import { comparedNames, hasEffect } from "../../../../src/estimators/smart/aims.ts";
import { InputError, NoFormulaError, unlessRefused, type Problem } from "../../../../src/study/errors.ts";
import type { Draft } from "../../../../src/study/fields.ts";
import type { Study } from "../../../../src/study/results.ts";
import type { Design } from "../../../core/design.ts";
import { readStudy } from "../../../core/read-study.ts";
import { solve } from "../../../core/solver.ts";
import { comparedShare } from "../plan.ts";
import { timesOf, type SmartTrial } from "../study.ts";
import { effectWays, questionKeys, rowsOf, studyOfRow } from "./rows.ts";

export interface AimRow {
  readonly aim: string;
  readonly compare?: readonly string[];
  readonly alpha: number;
  /** On the scale of the formula, as `details.effect` is. */
  readonly effect?: number;
  readonly power?: number;
  /** The value of `detectableKey` that has the target power. */
  readonly detectable?: number;
  readonly detectableKey?: string;
  /** Those that the comparison uses. */
  readonly units?: number;
  /** Why a figure is missing, or that the row is for the last visit alone. */
  readonly note?: string;
}

export type Row = Study & SmartTrial;

const statesEffect = (draft: Draft): boolean => effectWays.some((key) => draft[key] !== undefined);

function effectKeyOf({ outcome, difference }: Draft): string {
  if (outcome === "binary") return "treatedRisk";
  return outcome === "survival" ? "hazardRatio" : difference === undefined ? "effectSize" : "difference";
}

/** A row with no effect to take is read as one that solves for it. */
function readRow(design: Design, study: Draft, given: Draft): Row {
  const draft = studyOfRow(design.fields, study, given);
  const mayBeSolved = !statesEffect(draft) && hasEffect(draft);
  return readStudy(design, mayBeSolved ? { ...draft, solveFor: effectKeyOf(draft) } : draft) as Row;
}

/** The primary aim, and then the others, by their labels. */
export const everyRow = (study: SmartTrial & Draft): [label: string, row: Draft][] => [
  ["primary", Object.fromEntries([...questionKeys, "df", "regimeCovariance"].map((key) => [key, study[key]]))],
  ...Object.entries(rowsOf(study)),
];

/** Undefined for a row that this trial cannot have. */
export const checkedRow = (design: Design, study: Draft, given: Draft): Row | undefined =>
  unlessRefused(() => readRow(design, study, given));

/** Refuses a listed aim that is no valid study. One that only lacks a formula gets a note in the table instead. */
export function checkRows(design: Design, study: SmartTrial & Draft): void {
  if (study.secondaryAims === "all") return;
  // The size may be yet to be found, and any will do here.
  const sized = {
    ...study,
    [study.solveFor]: study[study.solveFor] ?? { n: 1e5, clusters: 1e4, clusterSize: 10 }[study.solveFor],
  };
  for (const [label, row] of Object.entries(rowsOf(study))) {
    const isUncovered = (row.outcome ?? study.outcome) === "survival" || (study.cells && timesOf(study));
    const lacksEffect = !hasEffect(row) && !statesEffect(studyOfRow(design.fields, sized, row));
    try {
      if (!lacksEffect) readRow(isUncovered ? { ...design, check: undefined } : design, sized, row);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      const inRow = ({ key, message }: Problem): Problem => ({
        key: `secondaryAims.${label}${key ? `.${key}` : ""}`,
        message: `In \`secondaryAims\`, under ${JSON.stringify(label)}: ${message}`,
      });
      throw new InputError(error.problems.map(inRow));
    }
  }
}

/** It is sought on the side where the assumed effect lies. */
function detectableIn(design: Design, row: Row, side?: number): Pick<AimRow, "detectable" | "detectableKey" | "note"> {
  if (!hasEffect(row) || row.cells || Array.isArray(row.margin)) return {};
  const key = effectKeyOf(row);
  const direction = side ? (side < 0 ? "decrease" : "increase") : row.direction;
  const open = {
    ...Object.fromEntries(Object.entries(row).filter(([name]) => !effectWays.includes(name))),
    direction,
    solveFor: key,
  } as Row;
  const formula = design.formula(open, {});
  const found = unlessRefused(() =>
    solve(key, (value) => formula.power({ ...open, [key]: value }), row.power, formula.unknown(open, key)),
  );
  if (!found) return { note: "No effect has the target power at this size." };
  const isMirrored = row.outcome === "continuous" && row.margin === undefined && direction === "decrease";
  return { detectable: (isMirrored ? -1 : 1) * Number(found.value), detectableKey: key };
}

function aimRow(design: Design, study: SmartTrial & Draft, given: Draft): AimRow {
  const asked = {
    aim: String(given.aim),
    compare: given.compare as string[] | undefined,
    alpha: Number(given.alpha ?? study.alpha),
  };
  try {
    const row = readRow(design, study, given);
    const formula = design.formula(row, {});
    const named = {
      ...asked,
      compare: hasEffect(row) && !row.regimeContrast ? comparedNames(row) : undefined,
      units: Number(row.n ?? row.clusters) * (row.secondUnit === "person" ? 1 : comparedShare(row)),
    };
    if (row.solveFor !== "power")
      return { ...named, note: "It has no effect to take from the study.", ...detectableIn(design, row) };
    const { effect } = formula.details(row) as { effect?: number };
    const note = timesOf(study) && !timesOf(row) ? "It is for the last visit alone." : undefined;
    const side = Math.sign(formula.comparison?.(row)?.effect ?? 0);
    return { ...named, effect, power: formula.power(row), note, ...detectableIn(design, row, side) };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return {
      ...asked,
      note: error instanceof NoFormulaError ? error.message : `It has no formula here: ${error.message}`,
    };
  }
}

/** `design` is the study's own, without the table. */
export const aimTable = (design: Design, study: SmartTrial & Draft): Record<string, AimRow> =>
  Object.fromEntries(everyRow(study).map(([label, row]) => [label, aimRow(design, study, row)]));
