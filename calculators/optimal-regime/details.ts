import { levelOf } from "../../src/estimators/regime/value/value-test-keys.ts";
import { normalQuantile } from "../../src/numerics/distributions.ts";
import { roundUp } from "../../src/numerics/rounding.ts";
import type { Calculation } from "../../src/study/results.ts";
import type { Criterion } from "../shared/regime-criteria.ts";
import { gainOf, standardOf, type OptimalRegime } from "./inputs.ts";
import type { OtherPilots } from "./pilot.ts";
import { settingOf } from "./scenarios.ts";

/** Sizes are numbers enrolled. */
export interface RegimeDetails {
  readonly nPower?: number;
  readonly nNearOptimal?: number;
  readonly toleranceProbability?: number;
  readonly valueSd: number;
  readonly standardCareMean?: number;
  readonly pilotRows?: number;
  readonly pilotValue?: number;
  readonly otherPilots?: OtherPilots;
  /** Of the normality-based test, given the bias that resamples of the pilot show. */
  readonly cautiousTypeIError?: number;
  /** A cautious figure for the projection test if the true gain is η exactly, where the pilot's is larger. */
  readonly powerAtMargin?: number;
  /** Where simulation has corrected the size: what it found there. */
  readonly calibration?: { readonly goals: readonly { readonly figure: string; readonly fitted: number }[] };
  readonly unbounded?: number;
  readonly curve?: readonly { readonly n: number; readonly power?: number; readonly toleranceProbability?: number }[];
  readonly optimalValue?: number;
  readonly fixedValue?: number;
  readonly fixedRegimeN?: number;
}

export const detailsOf = ({ details }: Calculation<OptimalRegime>): RegimeDetails =>
  details as unknown as RegimeDetails;

export const sizeDetail = { power: "nPower", "near-optimal": "nNearOptimal" } as const satisfies Record<
  Criterion,
  string
>;
export const chanceDetail = { power: "power", "near-optimal": "toleranceProbability" } as const satisfies Record<
  Criterion,
  string
>;

export function scenarioDetails(study: OptimalRegime): Partial<RegimeDetails> {
  const setting = settingOf(study);
  if (!setting) return {};
  const { optimalValue, fixedValue, fixedVariance } = setting;
  const errors = normalQuantile(study.power) - normalQuantile(levelOf(study));
  return {
    standardCareMean: standardOf(study),
    optimalValue,
    fixedValue,
    fixedRegimeN: roundUp(fixedVariance * (errors / gainOf(study)) ** 2),
  };
}
