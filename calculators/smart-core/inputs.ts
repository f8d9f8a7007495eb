import { comparedResponse, sharesFirstTreatment } from "../../src/estimators/smart/aims.ts";
import { refuse, show } from "../../src/study/errors.ts";
import type { Condition, Fields } from "../../src/study/fields.ts";
import { groups } from "../../src/study/keys.ts";
import { differingShare, secondStageShare, type SmartPlan } from "./plan.ts";

export const withCells: Condition = { only: "with `cells`", when: (draft) => draft.cells !== undefined };
export const withoutCells: Condition = { only: "without `cells`", when: (draft) => draft.cells === undefined };

/** Study keys of every SMART, beyond those that its analyses share. */
export const planKeys = {
  responseRate: {
    kind: "one-or-each",
    item: { kind: "number", min: 0, below: 1, label: "Response rate", help: "A share, such as 0.3." },
    parts: ["After A", "After B"],
    required: true,
    group: groups.design,
    label: "Response rate",
    help: "The share expected to respond to their first treatment: 0.2 for 20%. If unsure, a lower rate is safer.",
  },
  varianceInflation: {
    kind: "boolean",
    default: (draft): boolean => draft.test === "t",
    defaultText: 'true when `test` is "t"',
    advanced: true,
    group: groups.test,
    label: "Allow for the bias-corrected variance",
    help: "Multiplies the variance by N/(N − K), for N units and K coefficients, so that the formula tracks the recommended analysis.",
  },
  responseGap: {
    kind: "number",
    min: -10,
    max: 10,
    default: 0,
    applies: withoutCells,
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
