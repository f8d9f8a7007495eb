import { chiSquareCdf } from "../../src/numerics/distributions.ts";
import { formatNumber } from "../../src/study/format.ts";
import type { Warning } from "../../src/study/results.ts";
import { treatedShare, wholeArms } from "../shared/arms.ts";
import type { Formula } from "../core/design.ts";
import { ignoringSize } from "../core/memory.ts";
import { testDetails, waldPower, zTest, type TestDetails } from "../core/power.ts";
import type { UnknownSize } from "../core/solver.ts";
import { fields, type QolSurvival } from "./inputs.ts";
import { modelOf } from "./model.ts";
import { momentsOf, type Moments } from "./moments.ts";

type Term = `${"joint" | "survival"}${"" | "Control" | "Treated"}`;

export type QolDetails = Record<Term | `${Term}Se`, number> & TestDetails;

const shareOf = (study: QolSurvival): number => treatedShare(study.allocation ?? 0.5);

const moments = ignoringSize((study: QolSurvival) => momentsOf(modelOf(study), shareOf(study), study.adjusted));

const differences = ({ levels: [control, treated] }: Moments): [joint: number, survival: number] => [
  treated.joint - control.joint,
  treated.survival - control.survival,
];

/** Of a chi-squared test on 2 degrees of freedom, as a Poisson mixture of central ones. */
function powerOnTwo(noncentrality: number, alpha: number): number {
  if (noncentrality > 400) return 1;
  const critical = -2 * Math.log(alpha);
  let missed = 0;
  for (let count = 0, chance = Math.exp(-noncentrality / 2); count < 150; chance *= noncentrality / 2 / ++count) {
    missed += chance * chiSquareCdf(critical, 2 + 2 * count);
  }
  return 1 - missed;
}

function power(study: QolSurvival): number {
  const found = moments(study);
  const [jointVariance, covariance, survivalVariance] = found.difference;
  const [jointEffect, survivalEffect] = differences(found);
  const joint = jointEffect * Math.sqrt(study.n / jointVariance);
  const survival = survivalEffect * Math.sqrt(study.n / survivalVariance);
  if (study.estimand !== "both") return waldPower(study.estimand === "joint" ? joint : survival, zTest(study));
  const correlation = covariance / Math.sqrt(jointVariance * survivalVariance);
  const beyond = (joint - correlation * survival) ** 2 / Math.max(1e-12, 1 - correlation ** 2);
  return powerOnTwo(survival ** 2 + beyond, study.alpha);
}

function details(study: QolSurvival): QolDetails {
  const found = moments(study);
  const [control, treated] = found.levels;
  const [joint, survival] = differences(found);
  const se = (variance: number): number => Math.sqrt(variance / study.n);
  return {
    joint,
    jointSe: se(found.difference[0]),
    survival,
    survivalSe: se(found.difference[2]),
    jointControl: control.joint,
    jointControlSe: se(found.control[0]),
    jointTreated: treated.joint,
    jointTreatedSe: se(found.treated[0]),
    survivalControl: control.survival,
    survivalControlSe: se(found.control[2]),
    survivalTreated: treated.survival,
    survivalTreatedSe: se(found.treated[2]),
    ...testDetails(zTest(study), study.estimand === "survival" ? survival : joint),
  };
}

function warnings(study: QolSurvival): Warning[] {
  const found: Warning[] = [];
  const [joint, survival] = differences(moments(study));
  if (joint * survival < -1e-12) {
    const message = "The arm with more participants alive and well has fewer alive. Plan to report both differences.";
    found.push({ code: "opposed-effects", message, key: study.scenario ? "scenario" : "hazardRatio" });
  }
  const { attrition = 0, missing = 0, estimand } = study;
  const followed = [1 - shareOf(study), shareOf(study)].map((share) => share * study.n * (1 - attrition));
  const scored = Math.min(...followed) * (estimand === "survival" ? 1 : 1 - missing);
  const rarest = Math.min(
    ...moments(study).levels.flatMap(({ joint, survival }, arm) =>
      ({
        joint: [joint * (1 - missing), 1 - joint],
        survival: [survival, 1 - survival],
        both: [joint * (1 - missing), (survival - joint) * (1 - missing), 1 - survival],
      })[estimand].map((share) => share * followed[arm]),
    ),
  );
  if (rarest < 10) {
    const message = `One arm is expected to have only ${formatNumber(Math.max(0, rarest), 2)} participants seen with its rarest outcome, too few for a large-sample formula to be trusted. Check by simulation.`;
    found.push({ code: "few-events", message, key: "n" });
  } else if (scored < (estimand === "both" ? 100 : 75)) {
    const message = `With about ${formatNumber(scored, 2)} participants fully observed in an arm, the test can reject a little too often. Check by simulation.`;
    found.push({ code: "small-trial", message, key: "n" });
  }
  return found;
}

export const sizeRange = (study: QolSurvival): UnknownSize => ({
  ...wholeArms(study.allocation ?? 0.5, fields.n.max, fields.n.min),
  realFrom: 1,
  advice: () =>
    study.estimand === "survival"
      ? { key: "hazardRatio", message: "Move `hazardRatio` further from 1." }
      : { key: "difference", message: "Assume a larger effect in `difference` or `hazardRatio`." },
});

export const formula: Formula<QolSurvival> = {
  power,
  unknown(study, key) {
    if (key === "n") return sizeRange(study);
    const advice = (): { key: string; message: string } => ({ key: "n", message: "Raise `n`." });
    return key === "hazardRatio"
      ? { kind: "effect", none: 1, limit: fields.hazardRatio.min, advice }
      : { kind: "effect", none: 0, limit: Math.min(fields.difference.max, 20 * (study.sd ?? 1)), advice };
  },
  participants: ({ n }) => n,
  details,
  warnings,
};
