import { formatNumber } from "../../src/study/format.ts";
import type { Warning } from "../../src/study/results.ts";
import { wholeArms } from "../shared/arms.ts";
import type { Formula } from "../core/design.ts";
import { ignoringSize } from "../core/memory.ts";
import { testDetails, waldPower, zTest, type TestDetails } from "../core/power.ts";
import type { UnknownSize } from "../core/solver.ts";
import { complierShare, fields, type Noncompliance } from "./inputs.ts";
import { momentsOf, rarestOutcome } from "./moments.ts";

export interface NoncomplianceDetails extends TestDetails {
  readonly complierEffect: number;
  readonly scaledVariance: number;
  readonly ittEffect: number;
  readonly ittPower: number;
  readonly compliance: number;
}

const moments = ignoringSize(momentsOf);

function power(study: Noncompliance): number {
  const { effect, variance } = moments(study);
  return waldPower(effect * Math.sqrt(study.n / variance), zTest(study));
}

export function detailsOf(study: Noncompliance): NoncomplianceDetails {
  const { effect, variance, ittVariance } = moments(study);
  const compliance = complierShare(study);
  return {
    complierEffect: effect,
    scaledVariance: variance,
    ittEffect: compliance * effect,
    ittPower: waldPower(compliance * effect * Math.sqrt(study.n / ittVariance), zTest(study)),
    compliance,
    ...testDetails(zTest(study), effect),
  };
}

function warnings(study: Noncompliance): Warning[] {
  const found: Warning[] = [];
  const strength = complierShare(study) / Math.sqrt(moments(study).complianceVariance / study.n);
  // An instrument that is expected at 5 standard errors is seen below 3.2 in one trial in thirty.
  if (strength < 5) {
    const message = `The share of compliers is expected to be only ${formatNumber(strength, 2)} standard errors from 0, so the complier effect will be unstable. Plan on the test of intention to treat, and check by simulation.`;
    found.push({ code: "weak-instrument", message, key: "neverTakers" });
  }
  const rarest = rarestOutcome(study) * study.n * (1 - (study.attrition ?? 0));
  if (rarest < 10) {
    const message = `One arm is expected to have only ${formatNumber(rarest, 2)} participants seen to die, or to survive, too few for a large-sample formula to be trusted. Check by simulation.`;
    found.push({ code: "few-events", message, key: "n" });
  } else if (study.n * Math.min(study.allocation ?? 0.5, 1 - (study.allocation ?? 0.5)) < 50) {
    const message =
      "With under 50 participants in an arm, the test can reject a little too often. Check by simulation.";
    found.push({ code: "small-trial", message, key: "n" });
  }
  return found;
}

export const sizeRange = (study: Noncompliance): UnknownSize => ({
  ...wholeArms(study.allocation ?? 0.5, fields.n.max, fields.n.min),
  realFrom: 1,
  advice: () => ({ key: "hazardRatio", message: "Move `hazardRatio` further from 1, or assume more compliers." }),
});

export const formula: Formula<Noncompliance> = {
  power,
  unknown: (study, key) =>
    key === "n"
      ? sizeRange(study)
      : { kind: "effect", none: 1, limit: fields.hazardRatio.min, advice: () => ({ key: "n", message: "Raise `n`." }) },
  participants: ({ n }) => n,
  details: detailsOf,
  warnings,
};
