import { directionOf } from "../../src/estimators/regime/stage-keys.ts";
import { coefficientCount, eligibleShare, modelWarnings } from "../../src/estimators/regime/value/two-stages.ts";
import { levelOf } from "../../src/estimators/regime/value/value-test-keys.ts";
import { formatChance, formatInput, formatNumber, formatShare } from "../../src/study/format.ts";
import type { Warning } from "../../src/study/results.ts";
import { gainOf, signedStandardOf, standardOf, type OptimalRegime } from "./inputs.ts";
import { fewestAnalysed, fewestEnrolled } from "./normal.ts";
import type { Pilot } from "./pilot.ts";

const sizesOnGain = (study: OptimalRegime): boolean =>
  study.procedure === "projection" && study.criterion !== "near-optimal";

function benefitWarnings(study: OptimalRegime, pilotValue: number): Warning[] {
  const standard = standardOf(study);
  if (standard === undefined) return [];
  const gain = pilotValue - signedStandardOf(study);
  const key = "standardCareMean";
  if (gain <= 0) {
    const finding = `The pilot shows no benefit: its best regime has an estimated mean outcome of ${formatNumber(directionOf(study) * pilotValue, 4)}, against ${formatInput(standard)} under standard care.`;
    const meaning = sizesOnGain(study)
      ? "Resamples of it reach the target power at no size. Use the normality-based `procedure`, which assumes the gain that you state, or run a larger pilot."
      : "This answer does not rest on the pilot's gain, but ask whether the gain that you assume is realistic.";
    return [{ code: "no-benefit", message: `${finding} ${meaning}`, key }];
  }
  if (gain >= 0.99 * gainOf(study) || !sizesOnGain(study)) return [];
  const message = `The pilot's gain over standard care is ${formatNumber(gain)}, less than the ${formatInput(gainOf(study))} that you want to detect. The answer is for the pilot's smaller gain, which can call for a much larger trial.`;
  return [{ code: "small-benefit", message, key }];
}

/** `pilotValue` has more as better. */
export function pilotWarnings(study: OptimalRegime, pilot: Pilot, pilotValue: number): Warning[] {
  const [rows, coefficients] = [Math.round(pilot.data.rows * eligibleShare(pilot)), coefficientCount(pilot.second)];
  const message = `The pilot has ${rows} rows for the second stage's ${coefficients} coefficients. With fewer than ${5 * coefficients} it overfits, and the answer is unreliable. Use fewer terms.`;
  return [
    ...benefitWarnings(study, pilotValue),
    ...pilot.data.warnings,
    ...modelWarnings(pilot),
    ...(rows < 5 * coefficients ? [{ code: "small-pilot", message, key: "stages" }] : []),
  ];
}

export function normalWarnings(study: OptimalRegime, cautiousTypeIError = 0, share = 1): Warning[] {
  const warnings: Warning[] = [];
  if (cautiousTypeIError > levelOf(study) + 0.01) {
    const message = `In this pilot the better treatment is unclear for many people, so picking it flatters the estimated value. At this size the test's type I error may be as high as ${formatChance(cautiousTypeIError)}, not ${formatShare(levelOf(study))}. The projection \`procedure\` holds its level.`;
    warnings.push({ code: "liberal-test", message, key: "procedure" });
  }
  if (study.sd !== undefined) {
    const message =
      "The outcome's SD stands in for that of the regime's estimated value, which is often larger, so the trial may be too small. Pilot data would estimate the right one.";
    warnings.push({ code: "stand-in-sd", message, key: "sd" });
  }
  if (study.n < fewestEnrolled(study, share)) {
    const message = `With fewer than about ${fewestAnalysed(study, share)} participants analysed, the test's large-sample approximation is poor, and it can reject too often. Check by simulation.`;
    warnings.push({ code: "small-trial", message, key: "n" });
  }
  if (study.scenario === "rose-heavy-tail") {
    const message =
      "This scenario breaks the procedure's assumptions on purpose, so the test's level and power may not hold.";
    warnings.push({ code: "not-normal", message, key: "scenario" });
  }
  return warnings;
}

/** For a size that the near-optimal criterion has set. */
export const looseBound: Warning = {
  code: "loose-bound",
  message:
    "The size for a near-optimal regime comes from a bound, and is often several times what is needed. Confirm the answer by simulation, which finds the size that gives the stated chance.",
  key: "valueTolerance",
};

/** Rose's criterion caps the gain at η at every point of the set, which hides that poorer regimes in it gain less. */
export function marginWarnings(study: OptimalRegime, pilotValue: number, power: number, powerAtMargin = 1): Warning[] {
  if (powerAtMargin >= Math.min(power, study.power) - 0.03) return [];
  const message = `This power leans on the pilot's gain of ${formatNumber(pilotValue - signedStandardOf(study))}. If the true gain is only ${formatInput(gainOf(study))}, it may be as low as ${formatChance(powerAtMargin)}. Confirm the answer by simulation, which takes the gain that you state.`;
  return [{ code: "power-at-margin", message, key: "difference" }];
}
