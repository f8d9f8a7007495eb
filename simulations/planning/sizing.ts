import type { Design, Goal } from "../../calculators/core/design.ts";
import { evaluate } from "../../calculators/core/evaluate.ts";
import { describesAnalysis } from "../../calculators/core/planned-analysis.ts";
import { readStudy } from "../../calculators/core/read-study.ts";
import { sizeKeys } from "../../calculators/core/sizes.ts";
import type { UnknownSize } from "../../calculators/core/solver.ts";
import { roundUp } from "../../src/numerics/rounding.ts";
import { InputError, NoFormulaError, refuse, unlessRefused } from "../../src/study/errors.ts";
import type { NumberField } from "../../src/study/fields.ts";
import type { Study } from "../../src/study/results.ts";
import type { Table } from "../../src/table/table.ts";
import type { StudyRequest } from "../engine/job.ts";
import { readRequest } from "../engine/request.ts";

export interface SizeRange {
  readonly least: number;
  readonly most: number;
  readonly step: number;
}

/** Where a search for a size by simulation begins. */
export interface Sizing {
  /** Checked, and solving for the size. */
  readonly study: Study;
  readonly range: SizeRange;
  readonly goals: readonly Goal[];
  readonly start: number;
  /** Whether the formula is for the study's first analysis. If not, its figures are no rival to the simulation's. */
  readonly isDescribed: boolean;
  readonly formulaSize?: number;
}

/** The size that a study solves for, or else its main one. */
export function sizeKeyOf(design: Design, study: Study): string | undefined {
  const sizes = sizeKeys(design, study);
  return sizes.includes(study.solveFor) ? study.solveFor : sizes.find((key) => study[key] !== undefined);
}

function solvingForSize(design: Design, study: Study): Study {
  for (const fixing of ["events", "reestimate"].filter((each) => study[each] !== undefined))
    refuse(
      fixing,
      `With \`${fixing}\`, the power does not follow from one size, so there is none to search for. Simulate the study as it is.`,
    );
  // The length of recruitment follows from the size.
  if (study.solveFor === "accrualTime") return readStudy(design, { ...study, accrualTime: undefined, solveFor: "n" });
  const key = sizeKeyOf(design, study);
  if (key === study.solveFor) return study;
  if (key === undefined) refuse("solveFor", "This study fixes its size in another way, so there is none to find.");
  if (study[study.solveFor] === undefined) {
    refuse(
      "solveFor",
      `\`solveFor\` is "${study.solveFor}", but only a size is found here. Give the effect, and solve for "${key}".`,
    );
  }
  return readStudy(design, { ...study, solveFor: key });
}

function byFormula(design: Design, study: Study, data?: Table): { range?: UnknownSize; size?: number } {
  try {
    const formula = design.formula(study, { data });
    const { solved } = evaluate({ ...design, formula: () => formula }, study, { data }).result;
    const range = formula.unknown(study, study.solveFor);
    return { range: range.kind === "size" ? range : undefined, size: solved.value ?? undefined };
  } catch (error) {
    if (error instanceof NoFormulaError) return {};
    throw error;
  }
}

/** A study with no goal of its own can still be sized on a figure that the user names. */
function goalsOf(design: Design, study: Study, figure?: string): readonly Goal[] {
  try {
    return design.goals?.(study) ?? [{ figure: "power", label: "Power", target: study.power }];
  } catch (error) {
    if (figure !== undefined && error instanceof InputError) return [];
    throw error;
  }
}

export function sizingOf(request: StudyRequest & { readonly figure?: string }): Sizing {
  const { design, study: given } = readRequest(request);
  const study = solvingForSize(design, given);
  const key = study.solveFor;
  const formula = byFormula(design, study, request.data);
  const { min = 1, max = 1e7 } = design.fields[key] as NumberField;
  const {
    least,
    most,
    step = 1,
  }: UnknownSize = formula.range ?? design.sizes?.(study, key) ?? { kind: "size", least: min, most: max };
  const guesses = [formula.size, study[key], ...design.examples.map((example) => example.study[key])];
  const isDescribed = describesAnalysis(design, study);
  return {
    study,
    isDescribed,
    range: { least, most, step },
    goals: goalsOf(design, study, request.figure),
    start: guesses.find((guess) => typeof guess === "number") ?? 10 * least,
    formulaSize: isDescribed ? formula.size : undefined,
  };
}

/** The number that a sized study enrols, which in several periods is not its clusters times their size. */
export function participantsOf(request: StudyRequest): number | null {
  const { design, study } = readRequest(request);
  if (typeof study.n === "number") return study.n;
  const counted = unlessRefused(() => design.formula(study, {}).participants(study));
  return counted ?? (roundUp(Number(study.clusters) * Number(study.clusterSize)) || null);
}
