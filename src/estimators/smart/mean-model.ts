import { sumOf } from "../../numerics/sums.ts";
import { comparedCells, comparedResponse, contrastOf, type Question } from "./aims.ts";
import { structureOf } from "./structure.ts";

/** One mean of the model, which the units of its cells are copied into: a regime, or a second-stage cell. */
export interface ModelRow {
  readonly name: string;
  readonly terms: readonly number[];
  readonly cells: readonly number[];
}

export interface MeanModel {
  readonly isSecondStage: boolean;
  /** The first is the intercept. */
  readonly termNames: readonly string[];
  readonly rows: readonly ModelRow[];
  /** The rows that each cell enters; none for a cell that the aim leaves out. */
  readonly rowsOfCell: readonly (readonly number[])[];
  /** The effect, as a combination of the terms. */
  readonly effect: readonly number[];
}

function regimeModel(question: Question): Pick<MeanModel, "termNames" | "rows" | "effect"> {
  const { regimes, termNames } = structureOf(question);
  const contrast = contrastOf(question);
  const effect = termNames.map((_, term) => sumOf(regimes, (regime, index) => contrast[index] * regime.terms[term]));
  return { termNames, rows: regimes, effect };
}

/** A mean for each arm that offers both options, and one term for the option. */
function secondStageModel(question: Question): Pick<MeanModel, "termNames" | "rows" | "effect"> {
  const [{ cells }, pairs, { tree }] = [structureOf(question), comparedCells(question), question];
  const further = pairs.slice(1).map(([cell]) => cells[cell].arm);
  const rows = pairs.flatMap((pair) =>
    pair.map((cell, side) => {
      const { name, arm, first, second } = cells[cell];
      const ofArm = further.map((other) => (tree ? Number(arm === other) : Number(first.code)));
      return { name, terms: [1, ...ofArm, tree ? 1 - 2 * side : Number(second?.code)], cells: [cell] };
    }),
  );
  const termNames = ["intercept", ...further.map((arm) => (tree ? `arm${arm + 1}` : "a1")), "a2"];
  return { termNames, rows, effect: termNames.map((_, term) => rows[0].terms[term] - rows[1].terms[term]) };
}

export function meanModel(question: Question): MeanModel {
  const isSecondStage = comparedResponse(question) !== undefined;
  const model = isSecondStage ? secondStageModel(question) : regimeModel(question);
  const rowsOfCell = structureOf(question).cells.map((_, cell) =>
    model.rows.flatMap((row, index) => (row.cells.includes(cell) ? [index] : [])),
  );
  return { ...model, isSecondStage, rowsOfCell };
}
