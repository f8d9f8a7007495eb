import { evaluate } from "../../calculators/evaluate.ts";
import { fieldsOf } from "../../calculators/read-study.ts";
import { InputError, NoFormulaError, refuse, show } from "../../src/study/errors.ts";
import { checkPath, stepsOf } from "../../src/study/paths.ts";
import type { Study } from "../../src/study/results.ts";
import type { StudyRequest } from "../engine/job.ts";
import { readRequest } from "../engine/request.ts";
import { cellInputs, type GridCell, type Varied } from "./grid.ts";

/** The study of the first cell that has a valid one. An input that is varied need not be in the study itself. */
function validStudy(request: StudyRequest, vary: Varied): ReturnType<typeof readRequest> {
  let refusal: unknown;
  for (const changes of [undefined, ...cellInputs(vary)]) {
    try {
      return readRequest({ ...request, changes });
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      refusal ??= error;
    }
  }
  throw refusal;
}

/** Refuses what would spoil every cell, and says whether a formula covers the study. */
export function checkGrid({ vary, ...request }: StudyRequest & { vary: Varied }): {
  study: Study;
  hasFormula: boolean;
} {
  const { design, study } = validStudy(request, vary);
  for (const path of Object.keys(vary)) {
    checkPath(fieldsOf(design), path, "vary");
    if (["version", "design", "solveFor"].includes(stepsOf(path)[0]))
      refuse("vary", `\`vary\` names ${show(path)}, which cannot be varied.`);
  }
  try {
    if (!design.isSlow?.(study)) design.formula(study, request);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    if (error instanceof NoFormulaError) return { study, hasFormula: false };
  }
  return { study, hasFormula: true };
}

export function formulaCells({ inputs: all, ...request }: StudyRequest & { inputs: readonly GridCell["inputs"][] }): {
  cells: GridCell[];
  milliseconds: number;
} {
  const start = performance.now();
  const cells = all.map((inputs) => {
    try {
      const { design, study } = readRequest({ ...request, changes: inputs });
      return { inputs, calculation: evaluate(design, study, request).result };
    } catch (error) {
      if (error instanceof InputError) return { inputs, problems: error.problems };
      throw error;
    }
  });
  return { cells, milliseconds: performance.now() - start };
}
