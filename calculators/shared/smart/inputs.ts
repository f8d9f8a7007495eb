import { comparedResponse, sharesFirstTreatment } from "../../../src/estimators/smart/aims.ts";
import { minPerCellKey, smartKeys } from "../../../src/estimators/smart/keys.ts";
import { refuse, show } from "../../../src/study/errors.ts";
import type { Condition, Draft, Fields } from "../../../src/study/fields.ts";
import { groups, keys } from "../../../src/study/keys.ts";
import { whenIs } from "../../../src/study/outcome-keys.ts";
import { departureKeys, randomisationKeys, type Randomisation } from "../../../src/trial/keys.ts";
import { allocationBlock } from "../arms.ts";
import { checkBlocks } from "../randomisation.ts";
import { differingShare, secondStageShare, type SmartPlan } from "./plan.ts";

const withCells: Condition = { only: "with `cells`", when: (draft) => draft.cells !== undefined };
export const isNoPilot: Condition = { only: 'when `aim` is not "pilot"', when: (draft) => draft.aim !== "pilot" };

export const isContinuous = (draft: Draft): boolean =>
  isNoPilot.when(draft) && (draft.outcome ?? "continuous") === "continuous";

/** Where an effect and a standard deviation describe the outcome. */
export const byEffect: Condition = {
  only: "for a continuous outcome without `cells`, outside a pilot",
  when: (draft) => draft.cells === undefined && isContinuous(draft),
};

/** With `regimeGaps`, the effect only says which regimes must go. */
export const solvableEffects = (draft: Draft): string[] =>
  byEffect.when(draft) && (draft.aim !== "best-regime" || draft.regimeGaps === undefined)
    ? ["effectSize", "difference"]
    : [];

const pilot = { value: "pilot", label: "Nothing: a pilot that fills every path" } as const;

/** The keys that a study shares with its analyses, which have no pilot among their aims. */
export const designKeys = {
  ...smartKeys,
  aim: {
    ...smartKeys.aim,
    choices: [...smartKeys.aim.choices, pilot],
    open: (draft) => [...smartKeys.aim.open(draft), pilot],
  },
  randomisation: {
    ...randomisationKeys.randomisation,
    // A pilot's size assumes that only the response is left to chance.
    open: ({ aim }) =>
      randomisationKeys.randomisation.choices.filter(({ value }) => aim !== "pilot" || value === "blocked"),
    default: ({ aim }): string => (aim === "pilot" ? "blocked" : "simple"),
    defaultText: '"simple"; "blocked" in a pilot',
    help: "Blocks deal the first stage, and then each group that is randomised again. With coins a path may stay empty in a small trial.",
  },
  blockSize: {
    ...randomisationKeys.blockSize,
    applies: {
      only: 'when `randomisation` is "blocked", outside a pilot',
      when: (draft) => draft.randomisation === "blocked" && isNoPilot.when(draft),
    },
  },
} as const satisfies Fields;

export const checkSmartBlocks = (plan: SmartPlan & Randomisation): void =>
  checkBlocks(plan, allocationBlock(plan.allocation), allocationBlock(plan.secondAllocation));

export const smartAssumptions = [
  ...["effectSize", "difference", "sd", "regimeGaps", "cells", "responseRate", "responseGap", "attrition"],
  ...["covariateSlope", "covariateClip"],
];

export const continuous: Condition = { only: "for a continuous outcome, outside a pilot", when: isContinuous };

export const smartDepartures = {
  skewness: { ...departureKeys.skewness, applies: continuous },
  tailDf: { ...departureKeys.tailDf, applies: continuous },
  lossOddsRatio: {
    ...departureKeys.lossOddsRatio,
    applies: {
      only: "for a continuous or binary outcome, outside a pilot",
      when: (draft) => isNoPilot.when(draft) && draft.outcome !== "survival",
    },
  },
} as const satisfies Fields;

const screening: Condition = {
  only: 'when `aim` is "best-regime", without `cells`',
  when: (draft) => draft.aim === "best-regime" && draft.cells === undefined,
};

const mostRegimes = 32;

/** The effect, or in screening the regimes' gaps. */
export const effectKeys = {
  effectSize: {
    ...keys.effectSize,
    not: 0,
    applies: byEffect,
    help: `${keys.effectSize.help} In screening for the best regime, the least shortfall that must be excluded.`,
  },
  difference: { ...keys.difference, not: 0, applies: byEffect },
  sd: { ...keys.sd, applies: byEffect },
  regimeGaps: {
    kind: "list",
    item: { kind: "number", min: 0, max: 1000, label: "Gap", help: "In standard deviations." },
    minLength: 2,
    maxLength: mostRegimes,
    required: (draft) => draft.smartType === "full",
    defaultText: "0, then the effect for each other regime",
    applies: screening,
    group: groups.effect,
    label: "Each regime's shortfall from the best",
    help: "In standard deviations, with 0 for the best; higher outcomes are better. In the order A-C, A-D, B-C, B-D. If everyone is randomised again it is needed, and runs A-CC, A-CD, A-DC, A-DD and then B alike, with the responders' treatment first.",
  },
  regimeCovariance: {
    kind: "list",
    item: {
      kind: "list",
      item: { kind: "number", min: -1e12, max: 1e12, label: "Covariance", help: "Of two regimes' means." },
      minLength: 2,
      maxLength: mostRegimes,
      label: "Row",
      help: "One regime's covariances.",
    },
    minLength: 2,
    maxLength: mostRegimes,
    defaultText: "from the design",
    applies: screening,
    advanced: true,
    group: groups.effect,
    label: "Covariance of the regimes' means",
    help: "Their covariance in squared standard deviations, times the number randomised and analysed, such as [[4, 1], [1, 4]]. It cannot be simulated.",
  },
} as const satisfies Fields;

/** Study keys of every SMART, beyond those that its analyses share. */
export const planKeys = {
  responseRate: {
    kind: "one-or-each",
    item: { kind: "number", min: 0, below: 1, label: "Response rate", help: "A share, such as 0.3." },
    parts: ["After A", "After B"],
    required: (draft) => draft.outcome !== "survival" && (draft.aim !== "best-regime" || !draft.regimeCovariance),
    group: groups.design,
    label: "Response rate",
    help: "The share expected to respond to their first treatment: 0.2 for 20%. In comparing regimes that start differently, lower is safer.",
  },
  minPerCell: { ...minPerCellKey, applies: whenIs("aim", "pilot") },
  power: { ...keys.power, help: "The chance of meeting the aim if your assumptions hold, usually 0.8 or 0.9." },
  varianceInflation: {
    kind: "boolean",
    default: (draft): boolean => draft.test === "t",
    defaultText: 'true when `test` is "t"',
    advanced: true,
    group: groups.test,
    label: "Allow for the bias-corrected variance",
    help: "Multiplies the variance by N/(N − K), for N units and K coefficients, so that the formula tracks the recommended analysis. In screening, it also allows for the gaps between paths.",
  },
  responseGap: {
    kind: "number",
    min: -10,
    max: 10,
    default: 0,
    applies: byEffect,
    advanced: true,
    group: groups.simulation,
    label: "Gap between responders and the rest",
    help: "Responders' mean outcome minus non-responders', in standard deviations.",
  },
  covariateSlope: {
    kind: "number",
    min: -1e15,
    max: 1e15,
    default: 0,
    applies: withCells,
    advanced: true,
    group: groups.effect,
    label: "Slope of a baseline covariate",
    help: "The change in outcome for one standard deviation of a baseline covariate. 0 means no covariate.",
  },
  covariateClip: {
    kind: "number",
    above: 0,
    max: 100,
    defaultText: "no limit",
    applies: withCells,
    advanced: true,
    group: groups.simulation,
    label: "Covariate's effect levels off at",
    help: "Past this many standard deviations the covariate has no further effect, though the analysis assumes a line.",
  },
  redrawEmptyCells: {
    kind: "boolean",
    default: false,
    applies: isNoPilot,
    advanced: true,
    group: groups.simulation,
    label: "Redraw trials with an empty path",
    help: "Keeps only trials in which every treatment path is used, as Pan's simulations do.",
  },
} as const satisfies Fields;

/** Refuses an aim that concerns responders when none are expected. */
export function checkSomeoneIsCompared(plan: SmartPlan): void {
  const share =
    comparedResponse(plan) !== undefined
      ? secondStageShare(plan)
      : sharesFirstTreatment(plan)
        ? differingShare(plan)
        : 1;
  if (share < 1e-9) {
    const message = `\`responseRate\` is ${show(plan.responseRate)}, which leaves nobody in the comparison. It must be further from 0 and 1.`;
    refuse("responseRate", message);
  }
}
