import type { CalculationProgress, Curve, Design, Narrative } from "../calculators/core/design.ts";
import { evaluate, narrativeOf } from "../calculators/core/evaluate.ts";
import type { Figure } from "../reports/drawing/svg.ts";
import type { ResultFigures } from "../reports/figures/catalogue.ts";
import type { About } from "../src/study/about.ts";
import { NoFormulaError, type Problem } from "../src/study/errors.ts";
import type { Calculation, Study } from "../src/study/results.ts";
import { ensured } from "../src/study/validate.ts";
import type { Table } from "../src/table/table.ts";
import { Activity, problemsIn } from "./activity.ts";

interface Solution {
  readonly result: Calculation;
  readonly curve?: Curve;
  readonly narrative: Narrative;
  readonly figures: readonly Figure[];
}

/** Milliseconds of stillness before a slow calculation starts. */
const settlingTime = 300;

/** The formula's answer to whatever the form holds. A quick formula runs between keystrokes, a slow one on a worker. */
export class Answer {
  /** The checked study, if the form is valid. */
  study: Study | undefined;
  data: Table | undefined;
  solution: Solution | undefined;
  /** The trial at the size that simulation found, where that has replaced the formula's. */
  corrected: (Pick<Solution, "figures"> & { readonly study: Study; readonly atSize: Calculation }) | undefined;
  problems: readonly Problem[] = [];
  /** Why a valid study has no formula. */
  noFormula: string | undefined;
  readonly slow: Activity<void, CalculationProgress>;

  constructor(
    public design: Design,
    public figuresOf: ResultFigures,
    redraw: () => void,
    private readonly onResult: (result: Calculation) => void,
  ) {
    this.slow = new Activity(redraw);
  }

  /** The study as a simulation should get it: with the answer filled in, if there is one. */
  get sizedStudy(): Study | undefined {
    return (this.corrected ?? this.solution?.result)?.study ?? this.study;
  }

  /** The formula's power for that study, if it is the formula's own. */
  get promised(): number | undefined {
    return this.corrected ? undefined : (this.solution?.result.power ?? undefined);
  }

  /** `atSize` is the formula's account of the corrected trial. The curve stays the formula's, and loses its mark. */
  correct(atSize: Calculation): void {
    const { result, curve } = ensured(this.solution);
    const study = { ...atSize.study, solveFor: result.study.solveFor, about: result.study.about };
    const figures = this.figuresOf({ ...atSize, study }, curve && { ...curve, mark: undefined });
    this.corrected = { study, atSize, figures };
  }

  update(read: () => Study, data?: Table): void {
    this.slow.reset();
    this.study = this.data = this.solution = this.corrected = this.noFormula = undefined;
    this.problems = [];
    try {
      const study = (this.study = read());
      if (this.design.takesData?.(study)) this.data = data;
      if (this.design.isSlow?.(study)) return this.startSlowly();
      const { result, curve } = evaluate(this.design, study, { data: this.data });
      this.accept(result, curve());
    } catch (error) {
      this.reject(error);
    }
  }

  /** Names change no number, so nothing is worked out again for them. */
  rename(about?: About): void {
    const { study, solution, corrected } = this;
    if (!study || JSON.stringify(study.about) === JSON.stringify(about)) return;
    this.study = { ...study, about };
    if (solution) this.solution = this.solutionOf(solution.result, solution.curve);
    if (corrected) this.correct(corrected.atSize);
  }

  startSlowly(): void {
    const { study, data } = this;
    if (!study) return;
    void this.slow.start(async (signal, onProgress) => {
      try {
        const [{ inBackground }] = await Promise.all([
          import("./background.ts"),
          new Promise((resolve) => setTimeout(resolve, settlingTime)),
        ]);
        const { result, curve } = await inBackground({ signal }, (pool) =>
          pool.call("calculate", { study, data }, onProgress),
        );
        if (!signal.aborted) this.accept(result, curve);
      } catch (error) {
        if (!signal.aborted) this.reject(error);
      }
    });
  }

  private solutionOf(found: Calculation, curve?: Curve): Solution {
    const about = this.study?.about;
    const result = (about ?? found.study.about) ? { ...found, study: { ...found.study, about } } : found;
    return { result, curve, narrative: narrativeOf(this.design, result), figures: this.figuresOf(result, curve) };
  }

  private accept(result: Calculation, curve?: Curve): void {
    this.solution = this.solutionOf(result, curve);
    this.onResult(this.solution.result);
  }

  private reject(error: unknown): void {
    if (error instanceof NoFormulaError) this.noFormula = error.message;
    else this.problems = problemsIn(error);
  }
}
