// The formulas for a time to an event, at the trial's end or at any earlier date.
import type { ByArm } from "../../src/models/glm/restricted-risks.ts";
import { findRoot } from "../../src/numerics/roots.ts";
import { refuse } from "../../src/study/errors.ts";
import { formatNumber } from "../../src/study/format.ts";
import { recruitmentOf } from "../../src/trial/recruitment.ts";
import { mostUncertainStudies, remembering } from "../core/memory.ts";
import type { Comparison } from "../core/power.ts";
import { armsOfTotal, distanceFromNull, powerTest } from "../shared/parallel/effect.ts";
import {
  areaAfter,
  eventChancesAt,
  hazardsOf,
  integrateOver,
  observationAt,
  survivalKey,
} from "../shared/parallel/hazards.ts";
import { logRankMoments } from "../shared/parallel/log-rank.ts";
import type { TwoArm } from "./inputs.ts";

const chancesAt = remembering(
  (given: readonly [TwoArm, number]) => eventChancesAt(...given),
  mostUncertainStudies,
  ([study, date]) => [survivalKey(study), date],
);

/** D(T): the events that are expected by a date. */
export function eventsBy(study: TwoArm, date: number): number {
  const [[n0, n1], [control, treated]] = [armsOfTotal(study.n, study.allocation), eventChancesAt(study, date)];
  return (n0 * control + n1 * treated) * (1 - study.attrition);
}

/** Past this date nothing more happens. */
export const lastDateOf = (study: TwoArm): number =>
  recruitmentOf(study, study.n).length + Number(observationAt(study, 1e300).splits.at(-1));

export const dateOfEvents = remembering(
  ([study, events]: readonly [TwoArm, number]): number => {
    const last = lastDateOf(study);
    const most = eventsBy(study, last);
    if (events > most)
      refuse(
        "events",
        `\`events\` is ${study.events}, but only ${formatNumber(most)} are ever expected of ${study.n} participants. Lower it, or raise \`n\`.`,
      );
    return findRoot((date) => eventsBy(study, date) - events, 0, last, 1e-11 * last);
  },
  mostUncertainStudies,
  ([study, events]) => [
    survivalKey(study),
    armsOfTotal(study.n, study.allocation).map((arm) => ((arm * (1 - study.attrition)) / events).toPrecision(11)),
  ],
);

export function analysisDate(study: TwoArm): number {
  if (study.lookDate !== undefined) return study.lookDate;
  if (study.events !== undefined) return dateOfEvents([study, study.events]);
  return recruitmentOf(study, study.n).length + Number(study.followUp);
}

/** By arm: the chance that a participant's event is seen. */
export const eventChances = (study: TwoArm): number[] => chancesAt([study, analysisDate(study)]);

export function eventProbability(study: TwoArm, [n0, n1]: ByArm): number {
  const [control, treated] = eventChances(study);
  return (n0 * control + n1 * treated) / (n0 + n1);
}

/** The effect is the score over its variance, which is near the log hazard ratio. */
export function logRankComparison(study: TwoArm, [n0, n1]: ByArm): Comparison {
  const { u, v, s } = logRankMoments([study, Number((n1 / (n0 + n1)).toPrecision(12)), analysisDate(study)]);
  const distance = distanceFromNull(study);
  return {
    ...powerTest(study, Infinity),
    effect: distance === 0 ? 0 : u / v,
    information: ((n0 + n1) * v) / (distance === 0 ? 1 : s * s),
    testInformation: (n0 + n1) * v,
    // Where the curves cross, the score may lie on the other side from the hazard ratio.
    side: distance < 0 ? -1 : 1,
  };
}

/** By arm: the restricted mean, and its variance for one participant (Royston and Parmar 2013). */
export const restrictedMeans = remembering(
  ([study, date]: readonly [TwoArm, number]) => {
    const { landmark = 0 } = study;
    const [hazards, observation] = [hazardsOf(study), observationAt(study, date, landmark)];
    return [0, 1].map((arm) => ({
      mean: areaAfter(hazards, arm, 0, landmark),
      variance: integrateOver(observation.splits, (time) => {
        const atRisk = Math.exp(-hazards.cumulative(arm, time)) * observation.followed(time);
        return atRisk > 0 ? (areaAfter(hazards, arm, time, landmark) ** 2 * hazards.at(arm, time)) / atRisk : 0;
      }),
    }));
  },
  mostUncertainStudies,
  ([study, date]) => [survivalKey(study), study.landmark, date],
);

export function rmstComparison(study: TwoArm, [n0, n1]: ByArm): Comparison {
  const [control, treated] = restrictedMeans([study, analysisDate(study)]);
  const information = 1 / Math.max(1e-300, control.variance / n0 + treated.variance / n1);
  return {
    ...powerTest(study, Infinity),
    effect: distanceFromNull(study) === 0 ? 0 : treated.mean - control.mean,
    information,
  };
}
