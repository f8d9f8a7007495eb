import { sumOf } from "../../numerics/sums.ts";
import { comparedResponse, isInSecondStageAim, regimeContrast, type Question } from "./aims.ts";
import { structures } from "./structure.ts";

/** One mean of the model, which the units of its cells are copied into: a regime, or a second-stage cell. */
export interface ModelRow {
  readonly name: string;
  readonly terms: readonly number[];
  readonly cells: readonly number[];
}

export interface MeanModel {
  readonly isSecondStage: boolean;
  readonly termNames: readonly string[];
  readonly rows: readonly ModelRow[];
  /** The rows that each cell enters; none for a cell that the aim leaves out. */
  readonly rowsOfCell: readonly (readonly number[])[];
  /** The effect, as a combination of the terms. */
  readonly effect: readonly number[];
}

function regimeModel(question: Question): Pick<MeanModel, "termNames" | "rows" | "effect"> {
  const { regimes, termNames } = structures[question.smartType];
  const contrast = regimeContrast(question);
  const effect = termNames.map((_, term) => sumOf(regimes, (regime, index) => contrast[index] * regime.terms[term]));
  return { termNames, rows: regimes, effect };
}

function secondStageModel(question: Question): Pick<MeanModel, "termNames" | "rows" | "effect"> {
  const termNames =
    question.smartType === "adept" ? (["intercept", "a2"] as const) : (["intercept", "a1", "a2"] as const);
  const rows = structures[question.smartType].cells.flatMap((cell, index) => {
    if (!isInSecondStageAim(question, cell)) return [];
    return [
      {
        name: cell.name,
        terms: termNames.map((name) => (name === "intercept" ? 1 : (cell[name] ?? 0))),
        cells: [index],
      },
    ];
  });
  return { termNames, rows, effect: termNames.map((name) => (name === "a2" ? 2 : 0)) };
}

export function meanModel(question: Question): MeanModel {
  const isSecondStage = comparedResponse(question) !== undefined;
  const model = isSecondStage ? secondStageModel(question) : regimeModel(question);
  const rowsOfCell = structures[question.smartType].cells.map((_, cell) =>
    model.rows.flatMap((row, index) => (row.cells.includes(cell) ? [index] : [])),
  );
  return { ...model, isSecondStage, rowsOfCell };
}
