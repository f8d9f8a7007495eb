// A fixed plan in another population: how changes become its `truth`, and what the formula can say of it.
import { NoFormulaError } from "../../src/study/errors.ts";
import { isRecord, type Draft } from "../../src/study/fields.ts";
import { stepsOf } from "../../src/study/paths.ts";
import type { Calculation, Study, Warning } from "../../src/study/results.ts";
import { isAssumption } from "./assumptions.ts";
import { replaced, withChanges } from "./changes.ts";
import type { CalculationContext, Design, Formula } from "./design.ts";
import { evaluate } from "./evaluate.ts";
import { powerOf } from "./power.ts";
import { alternativesOf, markersOf, readStudy } from "./read-study.ts";
import { populationOf } from "./truth.ts";

/** A change to an assumption goes under `truth`. Any other, such as the size, is a change of plan. */
export function withTrueChanges(design: Design, study: Draft, changes: Draft): Draft {
  const ofPlan = Object.entries(changes).filter(([path]) => !isAssumption(design, path));
  const plan = withChanges(design, study, Object.fromEntries(ofPlan));
  const truth: Record<string, unknown> = isRecord(plan.truth) ? { ...plan.truth } : {};
  for (const [path, value] of Object.entries(changes).filter(([key]) => isAssumption(design, key))) {
    const [key, ...inner] = stepsOf(path);
    const whole = inner.length === 0 ? undefined : (truth[key] ?? readStudy(design, plan)[key]);
    const ways = alternativesOf(design, plan).map(markersOf);
    for (const other of ways.find((markers) => markers.includes(key)) ?? []) truth[other] = undefined;
    truth[key] = replaced(whole, inner, value, path);
  }
  return Object.keys(truth).length > 0 ? { ...plan, truth } : plan;
}

const givenTruth = ({ truth = {} }: Study): string[] => Object.keys(truth);

/** The first departure in a study's `truth`. Only a simulation can show what one does. */
const departureIn = (design: Design, study: Study): string | undefined =>
  givenTruth(study).find((key) => !Object.hasOwn(design.fields, key));

/** The first key of `truth` that the formula would take the analysis to know of. */
const adaptationIn = (design: Design, study: Study): string | undefined =>
  givenTruth(study).find((key) => design.analysisAssumptions?.includes(key) && study.truth?.[key] !== study[key]);

export const formulaFollowsTruth = (design: Design, study: Study): boolean =>
  (departureIn(design, study) ?? adaptationIn(design, study)) === undefined;

/** The formula for a sized plan in its population. A test of one side keeps to the planned side. */
export function trueFormula(
  design: Design,
  plan: Study,
  context: CalculationContext,
): { population: Study; formula: Formula<Study> } {
  const departure = departureIn(design, plan);
  if (departure) {
    const key = `truth.${departure}`;
    throw new NoFormulaError({ key, message: `No formula allows for \`${key}\`. Work this out by simulation.` });
  }
  const population = populationOf(design, plan);
  const formula = design.formula(population, { ...context, plan });
  const planned = plan.truth && design.formula(plan, context).comparison?.(plan);
  if (!planned) return { population, formula };
  const side = planned.side ?? (planned.effect < 0 ? -1 : 1);
  const isOneSided = plan.sides === 1 || plan.margin !== undefined;
  function power(study: Study): number {
    const comparison = isOneSided && formula.comparison?.(study);
    return comparison ? powerOf({ ...comparison, side }, { sides: 2, ...study }) : formula.power(study);
  }
  return { population, formula: { ...formula, power } };
}

/** What the formula gives for a sized plan in its population, which is the result's `study`. */
export function trueCalculation(design: Design, plan: Study, context: CalculationContext): Calculation {
  const { population, formula } = trueFormula(design, plan, context);
  const { result } = evaluate({ ...design, formula: () => formula }, population, context);
  const key = adaptationIn(design, plan);
  if (!key) return result;
  const message = `The formula takes the analysis to be chosen for the true \`${key}\`, which the plan could not know. A simulation keeps the planned analysis.`;
  const warning: Warning = { code: "analysis-adapts", message, key };
  return { ...result, warnings: [warning, ...result.warnings] };
}
