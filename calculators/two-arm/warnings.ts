import type { ByArm } from "../../src/models/glm/restricted-risks.ts";
import { formatChance, formatNumber } from "../../src/study/format.ts";
import type { Warning } from "../../src/study/results.ts";
import { armLevels, distanceFromNull, effectWarnings, powerTest } from "../shared/parallel/effect.ts";
import { eventProbability } from "./survival.ts";
import { tolerableShortfall, waldPower } from "../core/power.ts";
import { strataCount } from "../shared/parallel/strata.ts";
import { warningsFrom } from "../shared/warning-rules.ts";
import { groupSizes, isGrouped } from "./groups.ts";
import { isAdjusted, type TwoArm } from "./inputs.ts";

function structureWarnings(study: TwoArm, arms: ByArm): Warning[] {
  const fewestGroups = Math.min(...groupSizes(study).map((size, arm) => arms[arm] / (1 - study.attrition) / size));
  const inStratum = (arms[0] + arms[1]) / strataCount(study, study.n);
  return warningsFrom([
    [
      isGrouped(study) && fewestGroups < 4,
      "few-groups",
      "n",
      "With under 4 groups in an arm, their variance is poorly estimated and the test may not hold its level. Check by simulation.",
    ],
    [
      isGrouped(study) && study.outcome === "binary" && study.margin !== undefined,
      "liberal-test",
      "margin",
      "Against a margin, a t test of risks in groups can reject too often. Check by simulation.",
    ],
    [
      study.baseline === "change" && Number(study.baselineCorrelation) < 0.5,
      "change-is-worse",
      "baseline",
      "With a correlation under 0.5, analysing the change has less power than ignoring the baseline. Adjusting for it always has more.",
    ],
    [
      study.randomisation === "stratified" && study.outcome !== "continuous" && inStratum < 20,
      "small-strata",
      "randomisation",
      "With under 20 participants in a stratum, a stratified analysis has less power than this formula allows for. Check by simulation.",
    ],
  ]);
}

function fewEvents(expected: number, what: string, key: string): Warning[] {
  const message = `One arm is expected to have only ${formatNumber(expected, 2)} ${what}, too few for a large-sample formula to be trusted. Check by simulation.`;
  return [{ code: "few-events", message, key }];
}

function survivalWarnings(study: TwoArm, [n0, n1]: ByArm, promised: number): Warning[] {
  const events = [n0 * eventProbability(study, [1, 0]), n1 * eventProbability(study, [0, 1])];
  if (study.formula !== "schoenfeld") {
    const message = `Only ${formatNumber(events[0] + events[1], 2)} events are expected, too few for a large-sample formula to be trusted. Check by simulation.`;
    return events[0] + events[1] < 30 ? [{ code: "few-events", message, key: "n" }] : [];
  }
  // Schoenfeld's variance shares the events between the arms as under the null. This one counts each arm's own.
  const signal = distanceFromNull(study) / Math.sqrt(1 / events[0] + 1 / events[1]);
  const cautious = waldPower(signal, powerTest(study, Infinity));
  if (promised - cautious > tolerableShortfall) {
    const message = `Schoenfeld's formula is for hazard ratios near 1, and may overstate the power here: counting each arm's own events gives ${formatChance(cautious)}. Check by simulation.`;
    return [{ code: "local-formula", message, key: "hazardRatio" }];
  }
  if (n0 !== n1 && Math.abs(Math.log(study.hazardRatio ?? 1)) > 0.5) {
    const message =
      "With unequal arms and a hazard ratio far from 1, Schoenfeld's formula can err either way. Check by simulation.";
    return [{ code: "local-formula", message, key: "allocation" }];
  }
  return Math.min(...events) < 10 ? fewEvents(Math.min(...events), "events", "n") : [];
}

export function warnings(study: TwoArm, arms: ByArm, power: (study: TwoArm) => number): Warning[] {
  const found = [...effectWarnings(study), ...structureWarnings(study, arms)];
  const levels = armLevels(study);
  const smallerArm = Math.min(...arms);
  if (study.outcome === "survival") found.push(...survivalWarnings(study, arms, power(study)));
  if (study.outcome === "binary") {
    const cell = Math.min(...levels.map((risk, arm) => Math.min(risk, 1 - risk) * arms[arm]));
    if (cell < 5) found.push(...fewEvents(cell, "participants with its rarer outcome", "n"));
  }
  if (study.outcome === "count") {
    const events = Math.min(...levels.map((rate, arm) => rate * (study.exposure ?? 1) * arms[arm]));
    if (events < 10) found.push(...fewEvents(events, "events", "n"));
    else if (smallerArm < 75 && study.dispersion) {
      const message =
        "With under 75 participants in an arm, the negative binomial z test rejects a little too often. Compare the analyses by simulation.";
      found.push({ code: "small-trial", message, key: "n" });
    }
  }
  if (study.outcome === "continuous") {
    if (study.test === "z" && power(study) - power({ ...study, test: "t" }) > 0.01) {
      const message = `The z formula takes the standard deviation as known. The t test has ${formatChance(power({ ...study, test: "t" }))} power.`;
      found.push({ code: "large-sample-formula", message, key: "test" });
    }
    const isSimplified = isAdjusted(study) || study.attrition > 0 || study.treatedSd !== undefined;
    if (isSimplified && smallerArm < 10) {
      const message =
        "With under 10 participants in an arm, the formula can overstate the power where there are losses, a covariate or unequal spreads. Check by simulation.";
      found.push({ code: "small-trial", message, key: "n" });
    }
  }
  return found;
}
