// A SMART's randomisations as stages: assign, see who responds, and assign again within each group.
import { cellChance, responseRateOf, type SmartPlan } from "../../../../calculators/shared/smart/plan.ts";
import { cellIndex, isRerandomised, structures, undecidedCell } from "../../../../src/estimators/smart/structure.ts";
import { refuse } from "../../../../src/study/errors.ts";
import { allocator, isOneBlock } from "../../../../src/trial/allocator.ts";
import { assign } from "../../../../src/trial/assign.ts";
import type { Randomisation } from "../../../../src/trial/keys.ts";
import type { Participants } from "../../../../src/trial/participants.ts";
import type { Stage } from "../../../../src/trial/stage.ts";
import { twoArms } from "../allocation.ts";

export type RandomisedSmart = SmartPlan & Randomisation & { readonly redrawEmptyCells?: boolean };

/** Arm 1 is treatment A, or at the second stage C. */
export const signOf = (arm: number): 1 | -1 => (arm === 1 ? 1 : -1);

/** By unit: 1 for a responder, or NaN if follow-up ended before response was known. */
export const responsesIn = (trial: Participants): Float64Array => trial.byUnit("response");

/** By unit: its place among the design's cells. */
export const cellsIn = (trial: Participants): Float64Array => trial.byUnit("cell");

export const mostRedraws = 10_000;

export function refuseRedraws(): never {
  refuse(
    "redrawEmptyCells",
    "`redrawEmptyCells` is true, but 10,000 draws in a row left a path empty. Enlarge the trial, or set it to false.",
  );
}

/** Whether the paths are drawn as they usually are: by coins, or in a pilot by blocks. */
export const hasUsualPaths = (plan: RandomisedSmart): boolean =>
  plan.aim === "pilot" ? isOneBlock(plan) : plan.randomisation === "simple";

const seeResponse = (plan: RandomisedSmart): Stage => ({
  name: "response",
  run(trial, stream) {
    const [{ arm }, responses] = [trial, responsesIn(trial)];
    const rates = [responseRateOf(plan, -1), responseRateOf(plan, 1)];
    for (let unit = 0; unit < arm.length; unit++) responses[unit] = Number(stream.chance(rates[arm[unit]]));
  },
});

function assignAgain(plan: RandomisedSmart): Stage {
  const { smartType } = plan;
  const allocate = allocator(twoArms(plan, plan.secondAllocation));
  const groups = [0, 1].flatMap((arm) =>
    [0, 1].map((response) => {
      const options = isRerandomised(smartType, signOf(arm), response) ? [-1, 1] : [undefined];
      return { arm, response, cells: options.map((a2) => cellIndex(smartType, signOf(arm), response, a2)) };
    }),
  );
  return {
    name: "assign again",
    run(trial, stream) {
      const [{ arm }, responses, cells] = [trial, responsesIn(trial), cellsIn(trial)];
      const [members, options] = [trial.byUnit("members"), trial.byUnit("options")];
      for (let unit = 0; unit < arm.length; unit++) cells[unit] = undecidedCell(smartType, signOf(arm[unit]));
      for (const group of groups) {
        let count = 0;
        for (let unit = 0; unit < arm.length; unit++)
          if (arm[unit] === group.arm && responses[unit] === group.response) members[count++] = unit;
        if (group.cells.length > 1) allocate(options.subarray(0, count), stream);
        else options.fill(0, 0, count);
        for (let member = 0; member < count; member++) cells[members[member]] = group.cells[options[member]];
      }
    },
  };
}

/** The stages as one, which starts again until every path that can be used has been. */
function untilFilled(plan: RandomisedSmart, stages: readonly Stage[]): Stage {
  const wanted = structures[plan.smartType].cells.flatMap((cell, index) => (cellChance(plan, cell) > 0 ? [index] : []));
  return {
    ...stages[0],
    run(trial, stream, hypothesis) {
      for (let attempt = 0; attempt < mostRedraws; attempt++) {
        for (const stage of stages) stage.run(trial, stream, hypothesis);
        if (wanted.every((cell) => cellsIn(trial).includes(cell))) return;
      }
      refuseRedraws();
    },
  };
}

/** `beforeSecond` are any stages that come between the response and the second randomisation. */
export function pathStages(plan: RandomisedSmart, needsRows: boolean, beforeSecond: readonly Stage[] = []): Stage[] {
  const first = { ...assign(twoArms(plan, plan.allocation)), needsRows };
  const stages = [first, seeResponse(plan), ...beforeSecond, assignAgain(plan)];
  return plan.redrawEmptyCells ? [untilFilled(plan, stages)] : stages;
}

/** The columns `a1`, `response` and `a2`, with `width` rows for each of the trial's. */
export function pathColumnsOf({ smartType }: SmartPlan, trial: Participants, width = 1): Record<string, Float64Array> {
  // The last two are in the order of `undecidedCell`.
  const paths: readonly { a1: number; response?: number; a2?: number }[] = [
    ...structures[smartType].cells,
    { a1: 1 },
    { a1: -1 },
  ];
  const [{ unit }, cells] = [trial, cellsIn(trial)];
  const columnOf = (key: "a1" | "response" | "a2"): Float64Array => {
    const [column, byCell] = [trial.byRow(key, width), Float64Array.from(paths, (path) => path[key] ?? NaN)];
    for (let row = 0, at = 0; row < unit.length; row++)
      for (let copy = 0; copy < width; copy++) column[at++] = byCell[cells[unit[row]]];
    return column;
  };
  return { a1: columnOf("a1"), response: columnOf("response"), a2: columnOf("a2") };
}
