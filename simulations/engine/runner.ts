import { readAnalysis } from "../../src/estimators/analyze.ts";
import type { Judge, TestPlan } from "../../src/estimators/estimator.ts";
import { Stream } from "../../src/random/stream.ts";
import { FitError, InputError, show } from "../../src/study/errors.ts";
import type { Table } from "../../src/table/table.ts";
import type { TrialModel, World } from "../generators/generator.ts";
import { generatorOf } from "../generators/registry.ts";
import type { Job, Plan, PlannedAnalysis } from "./job.ts";
import { emptyTallies, recordFailure, recordTest, recordVerdict, type AnalysisTally } from "./tally.ts";
import { termJudge } from "./term-judge.ts";

/** These name the random streams. Changing one changes every simulated figure. */
const purposes = {
  effect: { trial: "", rows: "r", analysis: "a" },
  null: { trial: "n", rows: "nr", analysis: "na" },
} as const;

interface ReadyAnalysis {
  readonly planned: PlannedAnalysis;
  readonly judges: Partial<Record<World, Judge<unknown>>>;
  readonly ownTruth?: (trial: unknown) => number;
}

/** Runs a job's replicates on this thread. Replicate r depends on the seed and r alone. */
export class Runner {
  readonly model: TrialModel<unknown>;
  readonly plan: Plan;
  private readonly analyses: readonly ReadyAnalysis[];
  private replicate = 0;
  private world: World = "effect";
  private rows: Table | undefined;

  constructor(private readonly job: Job) {
    const { study, seed, data } = job;
    this.model = generatorOf(study.design).model(study, { seed, data });
    const given = Object.entries(study.analyses ?? { primary: this.model.recommended });
    this.analyses = given
      .slice(0, job.isSearch ? 1 : undefined)
      .map(([label, analysis]) => this.prepare(label, analysis));
    this.plan = { job, analyses: this.analyses.map(({ planned }) => planned), warnings: this.model.warnings ?? [] };
  }

  /** The rows of one replicate, as its analyses see them. */
  table(replicate: number, world: World = "effect"): Table {
    return this.rowsOf(this.draw(replicate, world));
  }

  /** Replicates `from` up to but not including `to`. */
  run(from: number, to: number): AnalysisTally[] {
    const tallies = emptyTallies(this.analyses.length);
    const hasNull = !this.job.isSearch && this.analyses.some(({ planned }) => planned.hasNull);
    for (let replicate = from; replicate < to; replicate++) {
      this.runTrial(replicate, "effect", tallies);
      if (hasNull) this.runTrial(replicate, "null", tallies);
    }
    return tallies;
  }

  /** Generates one trial and runs every analysis on it. */
  runTrial(replicate: number, world: World, tallies: readonly AnalysisTally[]): void {
    const trial = this.draw(replicate, world);
    for (let index = 0; index < this.analyses.length; index++) {
      const { planned, judges, ownTruth } = this.analyses[index];
      const judge = judges[world];
      if (!judge) continue;
      const tally = tallies[index][world];
      try {
        const verdict = judge(trial, this.analysisStream);
        if (world === "null") recordTest(tally, verdict);
        else recordVerdict(tally, ownTruth ? { ...verdict, truth: ownTruth(trial) } : verdict, planned.truth);
      } catch (error) {
        if (error instanceof FitError) recordFailure(tally, error.message);
        else throw error instanceof InputError ? inAnalysis(planned.label, error) : error;
      }
    }
  }

  private draw(replicate: number, world: World): unknown {
    this.replicate = replicate;
    this.world = world;
    this.rows = undefined;
    return this.model.draw(this.stream("trial"), world);
  }

  private stream(use: keyof typeof purposes.effect): Stream {
    return new Stream(this.job.seed, this.replicate, purposes[this.world][use]);
  }

  /** Fresh for each analysis, so that adding one does not change the others. */
  private readonly analysisStream = (): Stream => this.stream("analysis");

  private rowsOf(trial: unknown): Table {
    return (this.rows ??= this.model.table(trial, () => this.stream("rows")));
  }

  private prepare(label: string, input: unknown): ReadyAnalysis {
    const { model } = this;
    const { alpha: studyAlpha, sides = 2 } = this.job.study;
    const prefix = `analyses.${label}.`;
    const { estimator, analysis } = readAnalysis(input, prefix, (method) => ({
      alpha: studyAlpha,
      ...model.inherited(method),
    }));
    const { truth, hasNull, nullValue = 0, term = "effect", ...target } = model.target(analysis, prefix);
    const fixedTruth = typeof truth === "number" ? truth : undefined;
    const side = target.side ?? ((fixedTruth ?? nullValue) < nullValue ? -1 : 1);
    const level = typeof analysis.alpha === "number" ? analysis.alpha : studyAlpha;
    const test: TestPlan = { alpha: level, sides, side, nullValue };
    const alpha = target.isOneSided ? level / sides : level;

    const judgeIn = (world: World): Judge<unknown> => {
      const direct = model.judge?.(analysis, test, world);
      if (direct) return direct;
      const judge = estimator.judge?.(analysis, test) ?? termJudge(estimator, analysis, term, test);
      return (trial, stream) => {
        const table = this.rowsOf(trial);
        if (Object.values(table.columns)[0].length === 0) throw new FitError("Every participant was lost.");
        return judge(table, stream);
      };
    };
    const rejectionSide = sides === 2 && !target.isOneSided ? "both" : side === 1 ? "upper" : "lower";
    return {
      planned: { label, analysis, truth: fixedTruth, hasNull, alpha, direction: side, rejectionSide },
      judges: { effect: judgeIn("effect"), ...(hasNull && { null: judgeIn("null") }) },
      ownTruth: typeof truth === "function" ? truth : undefined,
    };
  }
}

function inAnalysis(label: string, { problems }: InputError): InputError {
  return new InputError(
    problems.map(({ key = "analyses", message }) => ({
      key,
      message: `Analysis ${show(label)} cannot run on the generated trials. ${message}`,
    })),
  );
}
