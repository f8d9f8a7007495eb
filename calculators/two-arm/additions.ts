// The two-arm trial with all that can be added to it. Each addition wraps those before it.
import type { Values } from "../../src/study/fields.ts";
import type { Study } from "../../src/study/results.ts";
import { conflicting } from "../../src/trial/combinations.ts";
import type { Design, Example } from "../core/design.ts";
import { adding, loosely } from "../shared/additions/adding.ts";
import type { LookAt, LooksAdded } from "../shared/additions/looks/keys.ts";
import { withLooks } from "../shared/additions/looks/looks.ts";
import { afterUnits } from "../shared/additions/looks/timings.ts";
import { withRecruitment, type RecruitmentAdded } from "../shared/additions/recruitment.ts";
import { withReestimation, type ReestimationAdded } from "../shared/additions/reestimation.ts";
import { withStatedTimes, type dropoutFields, type survivalShareFields } from "../shared/additions/stated-times.ts";
import { parallelLooks } from "../shared/parallel/looks.ts";
import { afterEvents, withCalendar, withSolvedTimes } from "./calendar.ts";
import plain from "./design.ts";
import type { TwoArm } from "./inputs.ts";
import { withQuestions, type QuestionsAdded } from "./questions.ts";

export type WholeTwoArm = Omit<TwoArm, "lookDate" | "margin"> &
  QuestionsAdded &
  Values<typeof dropoutFields & typeof survivalShareFields> &
  RecruitmentAdded &
  ReestimationAdded &
  LooksAdded;

/** A study of the design `two-arm`. */
export type TwoArmStudy = Partial<WholeTwoArm> & { readonly design: "two-arm" };

const examples: readonly Example[] = [
  {
    title: "Two interim looks, with futility",
    about: "An illustration: 20 enter each month, and the outcome comes 3 months later.",
    study: {
      difference: 4,
      sd: 12,
      power: 0.9,
      looks: [0.5, 0.75],
      futility: "obrien-fleming",
      accrualRate: 20,
      outcomeDelay: 3,
    },
  },
  {
    title: "Survival with a delayed effect and a look",
    about: "An illustration, in months: recruitment ramps up, the effect starts after 3, and 5% drop out in a year.",
    study: {
      ...{
        outcome: "survival",
        hazardRatio: 0.6,
        controlMedian: 12,
        effectDelay: 3,
        dropout: { share: 0.05, time: 12 },
      },
      ...{ accrual: [{ rate: 6, duration: 4 }, { rate: 18 }], followUp: 14, looks: [0.7], solveFor: "accrualTime" },
    },
  },
];

function withTwoArmLooks(single: Design): Design {
  function looks(study: Study, share?: number): LookAt {
    if (study.outcome === "survival") return afterEvents(study, single.resolve?.(study) ?? study, share);
    return afterUnits(
      study,
      share,
      [study.controlGroupSize, study.treatedGroupSize].map((size) => Number(size ?? 1)),
    );
  }
  return adding(
    withLooks(single, { ...parallelLooks(single), timings: { looks } }, examples),
    {},
    {
      conflicts: conflicting("looks", "effectSd", "We have no bounds for a multisite trial."),
    },
  );
}

const everyStudy = { only: "to any study", when: (): boolean => true };

const overTime = withRecruitment(withQuestions(withStatedTimes(withCalendar(loosely(plain)))), everyStudy);

export default withSolvedTimes(withTwoArmLooks(withReestimation(overTime)));
