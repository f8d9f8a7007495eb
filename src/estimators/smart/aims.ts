import { sumOf } from "../../numerics/sums.ts";
import { ensured } from "../../study/validate.ts";
import { groupCells, structureOf, type Layout, type Regime } from "./structure.ts";

/** What a SMART is to compare. The default aim is "regimes". */
export interface Question extends Layout {
  readonly aim?: string;
  readonly compare?: readonly string[];
  readonly regimeContrast?: readonly number[];
}

/** Whether the aim is to test one effect. */
export const hasEffect = ({ aim }: { readonly aim?: unknown }): boolean =>
  aim !== "best-regime" && aim !== "pilot" && aim !== "omnibus";

/** For a second-stage aim, the response status of those compared. */
export function comparedResponse({ aim }: { readonly aim?: unknown }): 0 | 1 | undefined {
  return aim === "second-stage" ? 0 : aim === "second-stage-responders" ? 1 : undefined;
}

/** What `compare` may name under an aim: regimes, first treatments or options. */
export function candidatesOf(question: Question): string[] {
  const [{ arms, regimes }, response] = [structureOf(question), comparedResponse(question)];
  if (response === undefined && question.aim !== "first-stage") return regimes.map(({ name }) => name);
  const treatments = response === undefined ? arms : arms.flatMap(({ options }) => options[response]);
  return [...new Set(treatments.map(({ code }) => String(code)))];
}

export function comparedNames(question: Question): readonly string[] {
  if (question.compare) return question.compare;
  const names = candidatesOf(question);
  return comparedResponse(question) === undefined ? [names[0], names[names.length - 1]] : names.slice(0, 2);
}

export function comparedRegimes(question: Question): Regime[] {
  const { regimes } = structureOf(question);
  return comparedNames(question).map((name) => ensured(regimes.find((regime) => regime.name === name)));
}

/** For a second-stage aim: the two cells compared, in each arm that offers both options. None for any other aim. */
export function comparedCells(question: Question): number[][] {
  const [structure, response] = [structureOf(question), comparedResponse(question)];
  if (response === undefined) return [];
  const names = comparedNames(question);
  return structure.arms
    .map((_, arm) => groupCells(structure, arm, response))
    .map((group) => names.flatMap((name) => group.filter((at) => structure.cells[at].second?.code.toString() === name)))
    .filter(({ length }) => length === 2);
}

/** Each regime's coefficient in the effect, for the aims `regimes` and `first-stage`; 0 for any other. */
export function contrastOf(question: Question): readonly number[] {
  const { regimes } = structureOf(question);
  if (!hasEffect(question) || comparedResponse(question) !== undefined) return regimes.map(() => 0);
  if (question.regimeContrast) return question.regimeContrast;
  const [first, second] = comparedNames(question);
  const sideOf = (name: string): number => Number(name === first) - Number(name === second);
  if (question.aim !== "first-stage") return regimes.map(({ name }) => sideOf(name));
  return regimes.map(
    ({ arm, first: { code } }) => sideOf(String(code)) / regimes.filter((it) => it.arm === arm).length,
  );
}

/** T: the sum of the contrast over each arm's regimes, without its rounding error. */
export function armTotals(question: Question): number[] {
  const [{ arms, regimes }, contrast] = [structureOf(question), contrastOf(question)];
  return arms
    .map((_, arm) => sumOf(regimes, (regime, at) => (regime.arm === arm ? contrast[at] : 0)))
    .map((total) => (Math.abs(total) < 1e-6 ? 0 : total));
}

/** Whether the aim compares only regimes that start with the same treatment. */
export const sharesFirstTreatment = (question: Question): boolean =>
  (question.aim ?? "regimes") === "regimes" && armTotals(question).every((total) => total === 0);
