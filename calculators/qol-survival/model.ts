// The population of a study or a scenario, as both the formula and the generator see it.
import { normalDensity } from "../../src/numerics/distributions.ts";
import { findRoot } from "../../src/numerics/roots.ts";
import { ensured } from "../../src/study/validate.ts";
import { treatedShare } from "../shared/arms.ts";
import { constantLoss, type Censoring } from "../shared/landmark/censoring.ts";
import type { QolSurvival } from "./inputs.ts";

/** An intercept, and slopes on the centred baseline score and the centred second covariate. */
export type Line = readonly [intercept: number, baseline: number, second: number];

export const valueOf = (line: Line, baseline: number, second: number): number =>
  line[0] + line[1] * baseline + line[2] * second;

export interface Arm {
  /** The log of the cumulative hazard of death at the landmark. */
  readonly logHazard: Line;
  readonly score: Line;
  readonly residualSd: number;
  readonly censoring: Censoring;
}

export interface QolModel {
  readonly landmark: number;
  readonly threshold: number;
  readonly shape: number;
  readonly missing: number;
  /** For the second covariate at 0 and, if there is one, at 1: its share, and the centred baseline score's law. */
  readonly strata: readonly { share: number; second: number; mean: number; sd: number }[];
  readonly baselineCentre: number;
  readonly arms: readonly [control: Arm, treated: Arm];
  /** The share treated, or the log odds of treatment. */
  readonly treatment: number | Line;
}

/** The trapezoid rule for a standard normal. Gauss-Hermite is poor on curves that are nearly steps. */
export const normalGrid = Array.from({ length: 801 }, (_, index) => {
  const z = (index - 400) / 50;
  return { z, weight: normalDensity(z) / 50 };
});

/** The paper's slopes, with intercepts solved from the true values in its tables. Time is in days. */
function scenarioModel(scenario: string, share: number): QolModel {
  const [landmark, shape, isFirst] = [730, 1.64, scenario === "martinussen-1"];
  const atLandmark = shape * Math.log(landmark);
  const lost = (power: number): Censoring => ({ total: Math.exp(-20) * landmark ** power, shape: power });
  return {
    landmark,
    threshold: 45,
    shape,
    missing: 0,
    strata: [
      { share: 0.84, second: -0.16, mean: 46 - 46.8, sd: 15 },
      { share: 0.16, second: 0.84, mean: 51 - 46.8, sd: Math.sqrt(235) },
    ],
    baselineCentre: 46.8,
    arms: [
      {
        logHazard: isFirst ? [atLandmark - 12.891, -0.023, -0.56] : [atLandmark - 21.239, -0.83, -0.56],
        score: [40.33, 0.9, 2],
        residualSd: Math.sqrt(140),
        censoring: lost(2.7),
      },
      {
        logHazard: isFirst ? [atLandmark - 13.034, -0.02, -0.23] : [atLandmark - 21.073, -0.75, -0.23],
        score: [isFirst ? 43.43 : 43.47, 0.86, 2.6],
        residualSd: Math.sqrt(148),
        censoring: lost(2.9),
      },
    ],
    treatment: scenario === "martinussen-3" ? [1, 0.025, -0.5] : share,
  };
}

export function modelOf(study: QolSurvival): QolModel {
  const share = treatedShare(study.allocation ?? 0.5);
  if (study.scenario) return scenarioModel(study.scenario, share);
  const { landmark = 1, threshold = 0, shape = 1, missing = 0, attrition = 0, hazardRatio = 1 } = study;
  const { controlMean = 0, difference = 0, sd = 1, baselineCorrelation = 0, prognosticHazardRatio = 1 } = study;
  const [slope, controlSurvival] = [Math.log(prognosticHazardRatio), ensured(study.controlSurvival)];
  const survivalAt = (level: number): number =>
    normalGrid.reduce((total, { z, weight }) => total + weight * Math.exp(-Math.exp(level + slope * z)), 0);
  const reach = 10 + 5 * Math.abs(slope);
  const level = findRoot((candidate) => survivalAt(candidate) - controlSurvival, -reach, reach, 1e-13);
  const arm = (treated: number): Arm => ({
    logHazard: [level + treated * Math.log(hazardRatio), slope, 0],
    score: [controlMean + treated * difference, sd * baselineCorrelation, 0],
    residualSd: sd * Math.sqrt(1 - baselineCorrelation ** 2),
    censoring: constantLoss(attrition),
  });
  const strata = [{ share: 1, second: 0, mean: 0, sd: 1 }];
  return { landmark, threshold, shape, missing, strata, baselineCentre: 0, arms: [arm(0), arm(1)], treatment: share };
}
