// Sensible values to try for an input, so that a sensitivity analysis can start without any typing.
import type { Design } from "../../calculators/core/design.ts";
import { effectKeys, sizeKeys } from "../../calculators/core/sizes.ts";
import type { Unknown } from "../../calculators/core/solver.ts";
import { InputError } from "../../src/study/errors.ts";
import { choicesOf, type NumberField } from "../../src/study/fields.ts";
import { fieldAtPath, numberFieldAt, numberPaths, valueAtPath } from "../../src/study/paths.ts";
import type { Study } from "../../src/study/results.ts";
import { isValidNumber } from "../../src/study/validate.ts";
import type { GridValue, Varied } from "./grid.ts";

function unknownOf(design: Design, study: Study, key: string): Unknown | undefined {
  if (!design.solvable(study).includes(key)) return undefined;
  try {
    if (!design.isSlow?.(study)) return design.formula(study, {}).unknown(study, key);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
  }
  return sizeKeys(design, study).includes(key) ? design.sizes?.(study, key) : undefined;
}

/** Where an effect is nil, for one that the design does not solve for. */
const nullValueOf = (path: string): number | undefined =>
  /(hazard|odds|win)Ratio$/.test(path) ? 1 : /(^|\.)(effectSize|difference)$/.test(path) ? 0 : undefined;

function numbersAbout(value: number, path: string, field: NumberField, unknown: Unknown | undefined): number[] {
  if (path === "power") return [0.8, 0.9];
  if (path === "alpha") return [0.01, 0.025, 0.05];
  if (unknown?.kind === "size" || field.whole) {
    const { least = 1, step = 1 } = unknown?.kind === "size" ? unknown : {};
    return [0.5, 0.75, 1.5, 2].map((times) => least + step * Math.max(0, Math.round((times * value - least) / step)));
  }
  const none = unknown?.none ?? nullValueOf(path);
  const isCorrelation = /icc$/i.test(path);
  let values = [0.8 * value, 1.2 * value];
  if (none !== undefined) values = [0.8, 1.2].map((times) => none + times * (value - none));
  else if (value === 0) values = isCorrelation ? [0.01, 0.05] : [0.1, 0.2];
  else if (isCorrelation) values = [value / 2, Math.min(2 * value, (1 + value) / 2)];
  return values.map((other) => Number(other.toPrecision(4)));
}

/** The study's own value among its neighbours, in rising order; or every choice. The study has its answer filled in. */
export function suggestedValues(design: Design, study: Study, path: string): GridValue[] {
  const declared = fieldAtPath(design.fields, path)?.field;
  if (declared?.kind === "choice") return choicesOf(declared, study).map(({ value }) => value);
  if (declared?.kind === "boolean") return [false, true];
  const [field, value] = [numberFieldAt(design.fields, path), valueAtPath(study, path)];
  if (!field || typeof value !== "number") return [];
  const own = path === study.solveFor && !Number.isInteger(value) ? Number(value.toPrecision(4)) : value;
  const values = [own, ...numbersAbout(value, path, field, unknownOf(design, study, path))];
  return [...new Set(values)].filter((other) => isValidNumber(field, other)).sort((a, b) => a - b);
}

/** The inputs that a planner is usually least sure of: the effect, then the clustering or the response rate. */
export function uncertainInputs(design: Design, study: Study): string[] {
  const paths = numberPaths(design.fields, study).filter((path) => path !== study.solveFor);
  const effect = effectKeys(design, study).find((key) => paths.includes(key));
  const nuisance = ["icc", "latentIcc", "rateCv", "kendallTau", "responseRate", "tieProbability", "valueSd"];
  return [
    effect ?? paths.find((path) => nullValueOf(path) !== undefined),
    nuisance.find((key) => paths.includes(key)),
  ].filter((path) => path !== undefined);
}

/** A report's table: the doubtful inputs, and if there is room the target power or else the size. */
export function suggestedGrid(design: Design, study: Study): Varied {
  const filler = study.solveFor === "power" ? sizeKeys(design, study).find((key) => key in study) : "power";
  const paths = [...uncertainInputs(design, study), ...(filler ? [filler] : [])].slice(0, 2);
  return Object.fromEntries(paths.map((path) => [path, suggestedValues(design, study, path)]));
}
