// A SMART's randomisations as stages: assign, see who responds, and assign again within each group.
import { allocationBlock } from "../../../../calculators/shared/arms.ts";
import { leastMultiple } from "../../../../calculators/shared/randomisation.ts";
import { cellChance, responseRateOf, type SmartPlan } from "../../../../calculators/shared/smart/plan.ts";
import { codesOf, groupCells, structureOf, undecidedCell } from "../../../../src/estimators/smart/structure.ts";
import type { PathCodes, Treatment } from "../../../../src/estimators/smart/structure.ts";
import { sumOf } from "../../../../src/numerics/sums.ts";
import type { Stream } from "../../../../src/random/stream.ts";
import { refuse } from "../../../../src/study/errors.ts";
import type { Cell } from "../../../../src/table/table.ts";
import { allocator, isOneBlock, type Allocation } from "../../../../src/trial/allocator.ts";
import { assign } from "../../../../src/trial/assign.ts";
import type { Randomisation } from "../../../../src/trial/keys.ts";
import type { TreatedRisk } from "../../../../src/trial/lose.ts";
import type { Participants } from "../../../../src/trial/participants.ts";
import type { Hypothesis, Stage } from "../../../../src/trial/stage.ts";
import { hasStrata } from "../../../../src/trial/strata.ts";
import { twoArms } from "../allocation.ts";

export type RandomisedSmart = SmartPlan & Randomisation & { readonly redrawEmptyCells?: boolean };

/** The stages number treatments from the last, so that B or usual care is their control, 0. */
function allocationOf(plan: Randomisation, treatments: readonly Treatment[]): Allocation {
  if (treatments.length === 2) return twoArms(plan, treatments[0].chance);
  const { randomisation, blockSize, strata, stratumSize } = plan;
  const shares = treatments.map(({ chance }) => chance).reverse();
  return {
    randomisation,
    blockSize,
    strata,
    stratumSize,
    shares,
    set: shares.map(allocationBlock).reduce(leastMultiple),
  };
}

/** A figure of each arm, by the arm's number in the stages. */
export const byAssignedArm = <Figure>(plan: SmartPlan, figure: (arm: number) => Figure): Figure[] =>
  structureOf(plan)
    .arms.map((_, arm) => figure(arm))
    .reverse();

/** By unit: 1 for a responder, or NaN if follow-up ended before response was known. */
export const responsesIn = (trial: Participants): Float64Array => trial.byUnit("response");

/** By unit: its place among the design's cells. */
export const cellsIn = (trial: Participants): Float64Array => trial.byUnit("cell");

/** The same by row. */
export const rowCellsIn = (trial: Participants): Float64Array => trial.byRow("cell");

export const mostRedraws = 10_000;

export function refuseRedraws(): never {
  refuse(
    "redrawEmptyCells",
    "`redrawEmptyCells` is true, but 10,000 draws in a row left a path empty. Enlarge the trial, or set it to false.",
  );
}

/** Whether the paths are drawn as they usually are: by coins, or in a pilot of one of the types by blocks. */
export const hasUsualPaths = (plan: RandomisedSmart): boolean =>
  plan.aim === "pilot" ? isOneBlock(plan) && !plan.tree : plan.randomisation === "simple";

/** Whether a unit responds, in an arm with this rate. */
export type Responder = (trial: Participants, unit: number, rate: number, stream: Stream) => boolean;

function seeResponse(plan: RandomisedSmart, responds: Responder = (_, __, rate, stream) => stream.chance(rate)): Stage {
  const rates = byAssignedArm(plan, (arm) => responseRateOf(plan, arm));
  return {
    name: "response",
    run(trial, stream) {
      const [{ arm }, responses] = [trial, responsesIn(trial)];
      for (let unit = 0; unit < arm.length; unit++)
        responses[unit] = Number(responds(trial, unit, rates[arm[unit]], stream));
    },
  };
}

/** Gives `count` members of one group their cells. `options` is room for as many. */
type Dealer = (
  members: Float64Array,
  count: number,
  options: Float64Array,
  cells: Float64Array,
  stream: Stream,
) => void;

/** By assigned arm, and then by response. */
function dealersOf(plan: RandomisedSmart): Dealer[][] {
  const structure = structureOf(plan);
  // Each stratum's groups come to be dealt one at a time.
  const within: Randomisation = hasStrata(plan) ? { randomisation: "blocked", blockSize: plan.blockSize } : plan;
  return byAssignedArm(plan, (arm) =>
    structure.arms[arm].options.map((offered, response): Dealer => {
      const own = groupCells(structure, arm, response).reverse();
      const allocate = offered.length > 0 ? allocator(allocationOf(within, offered)) : undefined;
      return (members, count, options, cells, stream) => {
        allocate?.(options.subarray(0, count), stream);
        for (let member = 0; member < count; member++) cells[members[member]] = own[allocate ? options[member] : 0];
      };
    }),
  );
}

function assignAgain(plan: RandomisedSmart): Stage {
  const dealers = dealersOf(plan);
  const undecided = byAssignedArm(plan, (arm) => undecidedCell(structureOf(plan), arm));
  return {
    name: "assign again",
    run(trial, stream) {
      const [{ arm }, responses, cells] = [trial, responsesIn(trial), cellsIn(trial)];
      const [members, options] = [trial.byUnit("members"), trial.byUnit("options")];
      for (let unit = 0; unit < arm.length; unit++) cells[unit] = undecided[arm[unit]];
      const strata = hasStrata(plan) ? trial.stratum : undefined;
      for (let start = 0, end; start < arm.length; start = end) {
        end = strata ? strata.lastIndexOf(strata[start]) + 1 : arm.length;
        for (let assigned = 0; assigned < dealers.length; assigned++) {
          for (let response = 0; response < 2; response++) {
            let count = 0;
            for (let unit = start; unit < end; unit++)
              if (arm[unit] === assigned && responses[unit] === response) members[count++] = unit;
            dealers[assigned][response](members, count, options, cells, stream);
          }
        }
      }
      trial.spread(cells, rowCellsIn(trial));
    },
  };
}

/** The stages as one, which starts again until every path that can be used has been. */
function untilFilled(plan: RandomisedSmart, stages: readonly Stage[]): Stage {
  const wanted = structureOf(plan).cells.flatMap((cell, index) => (cellChance(plan, cell) > 0 ? [index] : []));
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

interface Between {
  /** Stages that come before the response, and after it but before the second randomisation. */
  readonly beforeResponse?: readonly Stage[];
  readonly beforeSecond?: readonly Stage[];
  readonly responds?: Responder;
}

const assignFirst = (plan: RandomisedSmart, needsRows: boolean): Stage => ({
  ...assign(allocationOf(plan, structureOf(plan).arms)),
  needsRows,
});

export function pathStages(plan: RandomisedSmart, needsRows: boolean, between: Between = {}): Stage[] {
  const { beforeResponse = [], beforeSecond = [], responds } = between;
  const stages = [
    assignFirst(plan, needsRows),
    ...beforeResponse,
    seeResponse(plan, responds),
    ...beforeSecond,
    assignAgain(plan),
  ];
  return plan.redrawEmptyCells ? [untilFilled(plan, stages)] : stages;
}

/** Clusters are randomised. Their people then respond one by one, and each cluster's two groups are randomised again. */
export function nestedPathStages(plan: RandomisedSmart): Stage[] {
  const [dealers, rates] = [dealersOf(plan), byAssignedArm(plan, (arm) => responseRateOf(plan, arm))];
  const again: Stage = {
    name: "assign again",
    run(trial, stream) {
      const [{ arm, size }, cells] = [trial, rowCellsIn(trial)];
      const [others, responders, options] = ["non-responders", "responders", "options"].map((name) =>
        trial.byRow(name),
      );
      for (let cluster = 0, row = 0; cluster < size.length; cluster++) {
        let [rest, responded] = [0, 0];
        for (const end = row + size[cluster]; row < end; row++) {
          if (stream.chance(rates[arm[cluster]])) responders[responded++] = row;
          else others[rest++] = row;
        }
        dealers[arm[cluster]][0](others, rest, options, cells, stream);
        dealers[arm[cluster]][1](responders, responded, options, cells, stream);
      }
    },
  };
  return [assignFirst(plan, false), again];
}

/** For losses that depend on a binary outcome: the risk in a row's arm, from each cell's at the last visit. */
export function armRisk(
  plan: SmartPlan,
  means: Readonly<Record<Hypothesis, readonly (readonly number[])[]>>,
): TreatedRisk {
  const { arms, cells } = structureOf(plan);
  const [effect, atNull] = [means.effect, means.null].map((byVisit) =>
    byAssignedArm(plan, (arm) => {
      const risks = byVisit[byVisit.length - 1];
      return sumOf(cells, (cell, at) => (cell.arm === arm ? cellChance(plan, cell) * risks[at] : 0)) / arms[arm].chance;
    }),
  );
  return (hypothesis, trial, row) => (hypothesis === "effect" ? effect : atNull)[trial.assigned[row]];
}

/** The columns `a1`, `response` and `a2`, with `width` rows for each of these cells. A tree's hold its names. */
export function pathColumns(plan: SmartPlan, cellOfRow: ArrayLike<number>, width = 1): Record<string, ArrayLike<Cell>> {
  const { arms, cells } = structureOf(plan);
  // The arms alone are in the order of `undecidedCell`.
  const paths: PathCodes[] = [...cells.map(codesOf), ...arms.map(({ code }) => ({ a1: code }))];
  const columnOf = (key: keyof PathCodes): ArrayLike<Cell> => {
    const isNamed = plan.tree !== undefined && key !== "response";
    const byCell = paths.map((path) => path[key] ?? (isNamed ? null : NaN));
    const column = (isNamed ? [] : new Float64Array(cellOfRow.length * width)) as Cell[];
    for (let row = 0, at = 0; row < cellOfRow.length; row++)
      for (let copy = 0; copy < width; copy++) column[at++] = byCell[cellOfRow[row]];
    return column;
  };
  return { a1: columnOf("a1"), response: columnOf("response"), a2: columnOf("a2") };
}
