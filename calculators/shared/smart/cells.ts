// A study that gives each cell's own mean, variance and ICC (NeCamp's appendix B).
import { describeCell } from "../../../src/estimators/smart/names.ts";
import { cellIndex, structures, type SmartType } from "../../../src/estimators/smart/structure.ts";
import { refuse } from "../../../src/study/errors.ts";
import type { Fields, ListField, Values } from "../../../src/study/fields.ts";
import { groups } from "../../../src/study/keys.ts";
import { contrastByCell, spreadMoment, weightedMoment, type SmartPlan } from "./plan.ts";

const treatments = [
  { value: 1, label: "1" },
  { value: -1, label: "−1" },
] as const;

const cellFields = {
  a1: { kind: "choice", choices: treatments, required: true, label: "First treatment", help: "1 for A, −1 for B." },
  response: {
    kind: "number",
    whole: true,
    min: 0,
    max: 1,
    required: true,
    label: "Response",
    help: "1 for responders.",
  },
  a2: {
    kind: "choice",
    choices: treatments,
    label: "Second treatment",
    help: "1 for C, −1 for D; absent if there is none.",
  },
  mean: { kind: "number", min: -1e15, max: 1e15, required: true, label: "Mean", help: "The mean outcome." },
  variance: { kind: "number", min: 1e-30, max: 1e30, required: true, label: "Variance", help: "Given any covariate." },
  icc: { kind: "number", min: 0, below: 1, default: 0, label: "ICC", help: "Given any covariate." },
} as const satisfies Fields;

export type CellOutcome = Values<typeof cellFields>;

export const cellsKey = {
  kind: "list",
  item: { kind: "object", fields: cellFields, label: "Cell", help: "One treatment path." },
  minLength: 1,
  maxLength: 8,
  editor: "smart-cells",
  group: groups.effect,
  label: "Outcome on each treatment path",
  help: "The mean, variance and ICC on every path. The effect follows from the means.",
} as const satisfies ListField;

/** The cells in the design's own order. Refuses a list that does not hold each exactly once. */
export function orderedCells<Cell extends Pick<CellOutcome, "a1" | "response" | "a2">>(
  type: SmartType,
  cells: readonly Cell[],
): Cell[] {
  const positions = cells.map(({ a1, response, a2 }) => cellIndex(type, a1, response, a2));
  const valid = `With \`smartType\` "${type}" the paths (a1,response,a2) are ${structures[type].cells.map(({ name }) => `(${name})`).join(" ")}.`;
  positions.forEach((position, index) => {
    const key = `cells[${index}]`;
    if (position < 0) refuse(key, `\`${key}\` is not a path of this design. ${valid}`);
    if (positions.indexOf(position) < index) refuse(key, `\`${key}\` repeats an earlier path. ${valid}`);
  });
  return structures[type].cells.map(
    (cell, position) =>
      cells[positions.indexOf(position)] ?? refuse("cells", `\`cells\` lacks ${describeCell(cell)}. ${valid}`),
  );
}

/** The number of units times the effect's variance is between + within / (cluster size). */
export function varianceFromCells(plan: SmartPlan, cells: readonly CellOutcome[]): { between: number; within: number } {
  const means = cells.map(({ mean }) => mean);
  const contrast = contrastByCell(plan);

  const spread = (cell: number): number => contrast[cell] ** 2 * cells[cell].variance;
  return {
    between: weightedMoment(plan, (cell) => spread(cell) * cells[cell].icc) + spreadMoment(plan, means),
    within: weightedMoment(plan, (cell) => spread(cell) * (1 - cells[cell].icc)),
  };
}
