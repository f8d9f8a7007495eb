// The keys of a survival trial over calendar time.
import { choices, type Draft, type Fields } from "../../src/study/fields.ts";
import { groups } from "../../src/study/keys.ts";
import { whenIs } from "../../src/study/outcome-keys.ts";
import { conflicting, type Conflict } from "../../src/trial/combinations.ts";
import { departureKeys } from "../../src/trial/keys.ts";
import type { AddedFeature } from "../core/design.ts";
import { pieceRate, piecesField } from "../shared/additions/pieces-field.ts";
import { isBinary, isSurvival } from "../shared/parallel/inputs.ts";
import { fields } from "./inputs.ts";

export const controlHazards = {
  ...piecesField({ rate: { ...pieceRate, max: 1e6, label: "Hazard" } }),
  applies: isSurvival,
  group: groups.effect,
  label: "Hazards under control",
  help: "Over the time since entry.",
} as const;

const ofTimes = [...fields.formula.choices, ...choices({ rmst: "Restricted mean survival" })] as const;
const ofRisks = choices({
  score: "Score (chi-squared) test",
  "continuity-corrected": "With a continuity correction",
  fisher: "Fisher's exact test",
});

export const calendarFields = {
  followUp: {
    ...fields.followUp,
    default: (draft: Draft) => (draft.solveFor === "followUp" ? undefined : (draft.maxFollowUp as number | undefined)),
    defaultText: "required, or else `maxFollowUp`",
    applies: {
      only: 'when `outcome` is "survival", and without `events`',
      when: (draft) => isSurvival.when(draft) && draft.events === undefined,
    },
  },
  dropoutRate: {
    ...fields.dropoutRate,
    default: (draft: Draft) => (isSurvival.when(draft) ? 0 : undefined),
    defaultText: "0",
    applies: whenIs("outcome", "count", "survival"),
  },
  formula: {
    ...fields.formula,
    choices: [...ofTimes, ...ofRisks],
    open: (draft) => (isBinary.when(draft) ? ofRisks : ofTimes),
    default: (draft: Draft) => (isSurvival.when(draft) ? "log-rank" : undefined),
    defaultText: '"log-rank" for a time to an event, and "score" for risks',
    applies: whenIs("outcome", "binary", "survival"),
    help: "It chooses the analysis too. Schoenfeld's is for hazard ratios near 1, and can be 10 points out with a strong effect or unequal arms.",
  },
  events: {
    kind: "number",
    whole: true,
    min: 2,
    max: 10_000_000,
    applies: isSurvival,
    label: "Events at the final analysis",
    help: "The trial ends at this many events, in place of a fixed follow-up.",
  },
  eventDriven: {
    kind: "boolean",
    default: (draft: Draft) => ((draft.events ?? draft.looks) === undefined ? undefined : true),
    defaultText: "true with `events` or `looks`",
    applies: isSurvival,
    label: "Analyses come at counts of events",
    help: "Otherwise a simulated trial is analysed at the dates when those counts are expected.",
  },
  maxFollowUp: {
    kind: "number",
    min: 1e-6,
    max: 1e9,
    defaultText: "no limit",
    applies: isSurvival,
    label: "Longest follow-up",
    help: "Nobody is followed for longer than this.",
  },
  shape: {
    kind: "number",
    min: 0.5,
    max: 5,
    defaultText: "1: a constant hazard",
    applies: {
      only: "with `controlMedian` or `controlSurvival`",
      when: (draft) => (draft.controlMedian ?? draft.controlSurvival) !== undefined,
    },
    label: "Weibull shape",
    help: "Above 1 the hazard rises over time, and below 1 it falls.",
  },
  effectDelay: departureKeys.effectDelay,
  effectCurve: {
    ...piecesField({
      share: {
        kind: "number",
        min: -5,
        max: 5,
        required: true,
        label: "Share of the effect",
        help: "1 is the full hazard ratio, and 0 none.",
      },
    }),
    applies: isSurvival,
    label: "Effect over time",
    help: "In each stretch of time since entry, the hazard ratio is raised to this share. It can state a delay, waning or crossing.",
  },
} as const satisfies Fields;

export const calendarFeatures: readonly AddedFeature[] = [
  { id: "events", title: "An end by events, or a longest follow-up", keys: ["events", "eventDriven", "maxFollowUp"] },
  { id: "hazards", title: "A hazard or an effect that changes", keys: ["shape", "effectDelay", "effectCurve"] },
];

export const calendarConflicts: readonly Conflict[] = [
  ...conflicting("effectCurve", "effectDelay>0", "A delay is a curve whose first share is 0. Keep one."),
  ...conflicting("effectCurve", "margin", "A margin is on one hazard ratio for all times."),
  ...conflicting("formula=rmst", "margin events eventDriven=true", "We have no formula for a restricted mean with it."),
];
