// Times to an event as protocols state them: the two arms' hazards, and who is still followed at a date.
import { integrateSmooth } from "../../../src/numerics/quadrature.ts";
import { changesOf, rateAt, timeToReach, totalBy, type Piece } from "../../../src/trial/pieces.ts";
import { recruitmentOf, type RecruitmentKeys } from "../../../src/trial/recruitment.ts";
import { armLevels } from "./effect.ts";
import type { Parallel } from "./inputs.ts";

export interface CalendarKeys extends RecruitmentKeys {
  readonly controlHazards?: readonly Piece[];
  readonly shape?: number;
  readonly effectCurve?: readonly { readonly duration?: number; readonly share: number }[];
  readonly effectDelay?: number;
  readonly maxFollowUp?: number;
  readonly landmark?: number;
  readonly events?: number;
  readonly eventDriven?: boolean;
}

export type SurvivalStudy = Parallel & CalendarKeys & { readonly n?: number };

/** In time since entry. Arm 0 is control. */
export interface Hazards {
  readonly changes: readonly number[];
  at(arm: number, time: number): number;
  cumulative(arm: number, time: number): number;
  timeOf(arm: number, cumulative: number): number;
}

export const hasVaryingEffect = ({ effectCurve, effectDelay }: CalendarKeys): boolean =>
  effectCurve !== undefined || Boolean(effectDelay);

export function hazardsOf(study: SurvivalStudy): Hazards {
  const { shape = 1, controlMedian = 1, hazardRatio = 1, effectDelay: duration } = study;
  const { effectCurve = duration ? [{ duration, share: 0 }, { share: 1 }] : [{ share: 1 }] } = study;
  // A Weibull's cumulative hazard is an exponential's, on a clock that reads median × (t/median)^shape.
  const clock = (time: number): number => (shape === 1 ? time : controlMedian * (time / controlMedian) ** shape);
  const control = study.controlHazards ?? [{ rate: armLevels(study)[0] }];
  const ofControl = (time: number): number => totalBy(control, clock(time));
  const [ratios, ends] = [
    effectCurve.map(({ share, ...piece }) => ({ ...piece, rate: hazardRatio ** share })),
    changesOf(effectCurve),
  ];
  // The same ratios, with their durations in the control arm's cumulative hazard.
  const overHazard = ratios.map(({ rate }, at) => ({
    rate,
    duration: at < ends.length ? ofControl(ends[at]) - ofControl(ends[at - 1] ?? 0) : undefined,
  }));
  return {
    changes: [...changesOf(control), ...ends],
    at: (arm, time) =>
      rateAt(control, time) * shape * (time / controlMedian) ** (shape - 1) * (arm === 1 ? rateAt(ratios, time) : 1),
    cumulative: (arm, time) => (arm === 1 ? totalBy(overHazard, ofControl(time)) : ofControl(time)),
    timeOf(arm, cumulative) {
      const read = timeToReach(control, arm === 1 ? timeToReach(overHazard, cumulative) : cumulative);
      return shape === 1 ? read : controlMedian * (read / controlMedian) ** (1 / shape);
    },
  };
}

/** A trial as it stands at one date. */
export interface Observation {
  readonly hazards: Hazards;
  /** From 0, the times since entry between which everything is smooth. */
  readonly splits: readonly number[];
  /** The chance of having entered that long ago, and of not having dropped out. */
  followed(time: number): number;
}

/** By this cumulative hazard nobody is left. */
const allGone = 30;

export function observationAt(
  study: SurvivalStudy,
  date: number,
  longest = study.maxFollowUp ?? Infinity,
): Observation {
  const [hazards, recruitment, { dropoutRate = 0 }] = [hazardsOf(study), recruitmentOf(study, study.n), study];
  const gone = [0, 1].map((arm) => hazards.timeOf(arm, allGone));
  const end = Math.min(date, longest, Math.max(...gone), allGone / dropoutRate);
  const inner = [...hazards.changes, ...gone, ...recruitment.changes.map((change) => date - change)];
  return {
    hazards,
    splits: [0, ...new Set(inner.filter((time) => time > 1e-9 * end && time < end)), end].sort((a, b) => a - b),
    followed: (time) => Math.exp(-dropoutRate * time) * recruitment.shareBy(date - time),
  };
}

/** The first part is taken over the square root of time, since a shape under 1 has an infinite hazard at 0. */
export function integrateOver(splits: readonly number[], f: (time: number) => number): number {
  let total = integrateSmooth((root) => 2 * root * f(root * root), 0, Math.sqrt(splits[1]), 40);
  for (let part = 2; part < splits.length; part++) total += integrateSmooth(f, splits[part - 1], splits[part], 24);
  return total;
}

/** By arm: the chance that a participant's event has been seen by a date. */
export function eventChancesAt(study: SurvivalStudy, date: number): number[] {
  const observation = observationAt(study, date);
  const { hazards, splits } = observation;
  if (splits[1] === 0) return [0, 0];
  return [0, 1].map((arm) =>
    integrateOver(
      splits,
      (time) => hazards.at(arm, time) * Math.exp(-hazards.cumulative(arm, time)) * observation.followed(time),
    ),
  );
}

/** All that these depend on, for remembering them. */
export const survivalKey = (study: SurvivalStudy): unknown[] => [
  ...[armLevels(study), study.controlHazards, study.shape, study.effectCurve, study.effectDelay, study.maxFollowUp],
  ...[study.dropoutRate, study.accrual, recruitmentOf(study, study.n).length],
];

/** The area under each arm's survival curve, from a time up to the landmark. */
export function areaAfter(hazards: Hazards, arm: number, from: number, landmark: number): number {
  const end = Math.min(landmark, hazards.timeOf(arm, hazards.cumulative(arm, from) + allGone));
  const splits = [from, ...hazards.changes.filter((time) => time > from && time < end), end].sort((a, b) => a - b);
  return integrateOver(
    splits.map((time) => time - from),
    (time) => Math.exp(-hazards.cumulative(arm, from + time)),
  );
}
