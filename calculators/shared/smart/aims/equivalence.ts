// An aim that shows one effect to lie between two margins.
import { equivalencePower } from "../../equivalence.ts";
import type { AimArithmetic, Units } from "../formula.ts";
import { referenceOf } from "../small-sample.ts";
import type { SmartTrial } from "../study.ts";
import { effectAim, onScale } from "./effect.ts";

export const equivalenceAim = <S extends SmartTrial>(units: Units<S>): AimArithmetic<S> => ({
  power(study) {
    const [{ test, effectiveSize }, { effect, variance }] = [
      referenceOf(study, units.analysed(study)),
      units.signal(study),
    ];
    const [lower, upper] = [study.margin ?? []].flat().map((margin) => onScale(study, margin));
    const se = Math.sqrt(variance / effectiveSize);
    return equivalencePower((effect - lower) / se, (upper - effect) / se, test);
  },
  details: (study) => ({ ...effectAim(units).details(study), rejectionSide: undefined }),
});
