// The two forms of a SMART's formula: the published large-sample one, and ours for the analysis of a small trial.
import { comparedResponse, hasEffect } from "../../../src/estimators/smart/aims.ts";
import { structures } from "../../../src/estimators/smart/structure.ts";
import { formatChance, formatInput } from "../../../src/study/format.ts";
import type { Warning } from "../../../src/study/results.ts";
import { tolerableShortfall, type PowerTest } from "../../core/power.ts";
import { reaches } from "../../core/solver.ts";
import type { SmartStudyCore } from "./goals.ts";
import { secondStageShare } from "./plan.ts";

export interface Form {
  readonly test: string;
  readonly df?: number;
  readonly varianceInflation?: boolean;
}

type Study = SmartStudyCore & Form & { readonly sides: 1 | 2 };

/** With fewer units than this, the large-sample form overstates the power by about 3 points or more. */
export const largeSample = 100;

/** Whether a study asks for a paper's formula as it is printed, with none of our allowances. */
export const isPublishedForm = ({ test, varianceInflation }: Form): boolean => test !== "auto" && !varianceInflation;

export const inForm = <S extends Form>(study: S, test: "z" | "t"): S => ({
  ...study,
  test,
  df: undefined,
  varianceInflation: test === "t",
});

/** The test of a trial that analyses so many units, and the number of units that its variance is worth. */
export function referenceOf(
  study: Study,
  units: number,
  coefficients: number,
): { test: PowerTest; effectiveSize: number } {
  let [df, effectiveSize] = [units - coefficients, units];
  // Multiplying the variance by N/(N − K) is the same as dividing it by N − K in place of N.
  if (study.varianceInflation) effectiveSize = Math.max(1e-9, df);
  if (study.varianceInflation && comparedResponse(study) !== undefined) {
    // A second-stage aim fits a smaller model to the few units that were randomised again. Their chance imbalance
    // costs about one unit for each coefficient, and the bias-corrected variance as many again.
    const share = secondStageShare(study);
    const covariates = coefficients - structures[study.smartType].termNames.length;
    const own = (study.smartType === "adept" ? 2 : 3) + covariates;
    [df, effectiveSize] = [share * units - own, Math.max(1e-9, units - (2 * own) / share)];
  }
  const { alpha, sides, test } = study;
  return {
    test: {
      alpha,
      sides,
      df: test === "z" ? Infinity : (study.df ?? Math.max(1, df)),
      farTail: false,
      t: "noncentral",
    },
    effectiveSize,
  };
}

export interface FormDetails {
  readonly largeSampleSize?: number;
  readonly smallSampleSize?: number;
  readonly largeSamplePower: number;
  readonly smallSamplePower: number;
}

/** A design's arithmetic, for a study in either form. `key` is its size, counted in `noun`. */
export interface Sizing<S> {
  readonly key: string;
  readonly noun: string;
  readonly power: (study: S) => number;
  readonly needed: (study: S) => number | undefined;
}

export function formDetails<S extends Study>(study: S, { key, power, needed }: Sizing<S>): FormDetails {
  const [large, small] = [inForm(study, "z"), inForm(study, "t")];
  return {
    ...(study.solveFor === key && { largeSampleSize: needed(large), smallSampleSize: needed(small) }),
    largeSamplePower: power(large),
    smallSamplePower: power(small),
  };
}

export function largeSampleWarnings<S extends Study>(study: S, units: number, sizing: Sizing<S>): Warning[] {
  const small = inForm(study, "t");
  const likely = sizing.power(small);
  if (study.varianceInflation || (units >= largeSample && sizing.power(study) - likely <= tolerableShortfall))
    return [];
  const needed = reaches(likely, study.power) ? undefined : sizing.needed(small);
  const remedy = needed === undefined ? "" : `, and the target needs ${formatInput(needed)} ${sizing.noun}`;
  const [key, culprit, cure] =
    study.test === "t"
      ? ["varianceInflation", "the formula without `varianceInflation`", ""]
      : ["test", "the large-sample formula", ' (`test` "t")'];
  const chance = hasEffect(study) ? "the power of a test that holds its level" : "the chance";
  const message = `In a trial this small, ${culprit} overstates ${chance}. The small-sample formula${cure} gives ${formatChance(likely)}${remedy}.`;
  return [{ code: "large-sample-formula", message, key }];
}
