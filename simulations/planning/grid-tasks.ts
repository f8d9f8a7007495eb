import { evaluate } from "../../calculators/core/evaluate.ts";
import { formulaFollowsTruth, trueCalculation } from "../../calculators/core/true-changes.ts";
import { fieldsOf } from "../../calculators/core/read-study.ts";
import { InputError, NoFormulaError, refuse, show, unlessRefused } from "../../src/study/errors.ts";
import type { Draft } from "../../src/study/fields.ts";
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

/** The study as it was given, with its answer as an input. Defaults stay out, to follow whatever is varied. */
function withAnswer(request: StudyRequest): Draft {
  const { design, study } = readRequest(request);
  const solved = study.solveFor === "power" ? study : evaluate(design, study, request).result.study;
  const found = Object.entries(solved).filter(([key, value]) => JSON.stringify(value) !== JSON.stringify(study[key]));
  return { ...request.study, ...Object.fromEntries(found), solveFor: "power" };
}

/** Whether the formula can keep the plan's analysis under each value of each input. */
function formulaFollowsCells(request: StudyRequest, vary: Varied): boolean {
  return Object.entries(vary).every(([path, values]) =>
    values.slice(0, 20).every((value) => {
      const cell = unlessRefused(() => readRequest({ ...request, changes: { [path]: value }, keepsPlan: true }));
      return !cell || formulaFollowsTruth(cell.design, cell.study);
    }),
  );
}

/** Refuses what would spoil every cell. Each cell's inputs are to be laid over `base`. */
export function checkGrid({ vary, fixedSize, ...given }: StudyRequest & { vary: Varied; fixedSize: boolean }): {
  base: Draft;
  study: Study;
  hasFormula: boolean;
} {
  const base = fixedSize ? withAnswer(given) : given.study;
  const request = { ...given, study: base };
  const { design, study } = validStudy(request, vary);
  for (const path of Object.keys(vary)) {
    checkPath(fieldsOf(design), path, "vary");
    if (["version", "design", "solveFor"].includes(stepsOf(path)[0]))
      refuse("vary", `\`vary\` names ${show(path)}, which cannot be varied.`);
  }
  // `calculate` ignores `truth`, so only a simulation can show what varying it does.
  const variesTruth = Object.keys(vary).some((path) => stepsOf(path)[0] === "truth");
  if (fixedSize ? !formulaFollowsCells(request, vary) : variesTruth) return { base, study, hasFormula: false };
  try {
    if (!design.isSlow?.(study)) design.formula(study, request);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    if (error instanceof NoFormulaError) return { base, study, hasFormula: false };
  }
  return { base, study, hasFormula: true };
}

export function formulaCells({ inputs: all, ...request }: StudyRequest & { inputs: readonly GridCell["inputs"][] }): {
  cells: GridCell[];
  milliseconds: number;
} {
  const start = performance.now();
  const cells = all.map((inputs) => {
    try {
      const { design, study } = readRequest({ ...request, changes: inputs });
      const calculation = request.keepsPlan
        ? trueCalculation(design, study, request)
        : evaluate(design, study, request).result;
      return { inputs, calculation };
    } catch (error) {
      if (error instanceof InputError) return { inputs, problems: error.problems };
      throw error;
    }
  });
  return { cells, milliseconds: performance.now() - start };
}
