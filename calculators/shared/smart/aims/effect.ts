// An aim that tests one effect, against none or against a margin.
import { powerOf, testDetails, type Comparison, type TestDetails } from "../../../core/power.ts";
import type { AimArithmetic, Units } from "../formula.ts";
import { isStandardised, sharedStartFactor } from "../signal.ts";
import { referenceOf, type FormDetails } from "../small-sample.ts";
import { timesOf, type SmartTrial } from "../study.ts";
import { smartFactor } from "../variance.ts";

export type EffectDetails = TestDetails &
  FormDetails & {
    readonly smartFactor: number;
    readonly sharedStartFactor?: number;
    readonly unitVariance?: number;
    readonly unitCorrelation?: number;
    /** Standardised, raw with `cells`, a difference in risk against a margin, or the log of a ratio. */
    readonly effect: number;
    readonly scaledVariance: number;
    readonly analysedParticipants: number;
  };

/** A margin on the scale of the formula's effect. */
export const onScale = (study: SmartTrial, margin: number): number =>
  study.outcome === "survival" ? Math.log(margin) : margin / (isStandardised(study) ? (study.sd ?? 1) : 1);

export function effectAim<S extends SmartTrial>(units: Units<S>): AimArithmetic<S> {
  function comparison(study: S): Comparison {
    const [{ test, effectiveSize }, { effect, variance }] = [
      referenceOf(study, units.analysed(study)),
      units.signal(study),
    ];
    const none = typeof study.margin === "number" ? onScale(study, study.margin) : 0;
    return { ...test, effect: effect - none, information: effectiveSize / variance };
  }
  function details(study: S): object {
    const [{ effect, variance }, compared] = [units.signal(study), comparison(study)];
    const hasUnit = study.outcome !== "survival" && (!study.cells || study.outcome === "binary");
    return {
      ...(study.outcome !== "survival" && { smartFactor: smartFactor(study) }),
      ...(isStandardised(study) && !timesOf(study) && { sharedStartFactor: sharedStartFactor(study) }),
      ...(hasUnit && { unitVariance: units.unit(study).variance }),
      ...(timesOf(study) && { unitCorrelation: units.unit(study).correlation(1) }),
      effect,
      scaledVariance: variance,
      // A test against a margin rejects on one side, even when its level is that of a two-sided test.
      ...testDetails(
        { ...compared, alpha: study.alpha, sides: study.margin === undefined ? study.sides : 1 },
        compared.effect,
      ),
    };
  }
  return { comparison, power: (study) => powerOf(comparison(study), study), details };
}
