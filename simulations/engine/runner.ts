import { readAnalysis } from "../../src/estimators/analyze.ts";
import type { ReplicateAnalysis, TestPlan } from "../../src/estimators/estimator.ts";
import type { Stream } from "../../src/random/stream.ts";
import { FitError, InputError, show } from "../../src/study/errors.ts";
import type { Table } from "../../src/table/table.ts";
import type { Hypothesis } from "../../src/trial/stage.ts";
import { sideOf, type TrialModel } from "../generators/generator.ts";
import type { Job, Plan, PlannedAnalysis } from "./job.ts";
import { emptyTallies, recordFailure, recordTest, recordResult, type AnalysisTally } from "./tally.ts";
import { termAnalysis } from "./term-analysis.ts";
import { plannedModel, withStudyTest } from "./planned-model.ts";
import { streamFor, trialSource, type TrialSource } from "./trial-source.ts";

interface ReadyAnalysis {
  readonly planned: PlannedAnalysis;
  readonly analysers: Partial<Record<Hypothesis, ReplicateAnalysis<unknown>>>;
  readonly ownTruth?: (trial: unknown) => number;
}

/** Runs a job's replicates on this thread. Replicate r depends on the seed and r alone. */
export class Runner {
  readonly model: TrialModel<unknown>;
  readonly plan: Plan;
  private readonly analyses: readonly ReadyAnalysis[];
  private readonly source: TrialSource;
  private replicate = 0;
  private hypothesis: Hypothesis = "effect";
  private rows: Table | undefined;

  constructor(private readonly job: Job) {
    const { study } = job;
    const { model, population } = plannedModel(job);
    this.model = model;
    this.source = trialSource(job, model, population);
    const usual = Object.entries({ primary: model.recommended, ...model.secondary });
    const given = Object.entries(
      study.analyses ?? Object.fromEntries(usual.map(([label, analysis]) => [label, withStudyTest(analysis, study)])),
    );
    this.analyses = given
      .slice(0, job.isSearch ? 1 : undefined)
      .map(([label, analysis]) => this.prepare(label, analysis));
    this.plan = { job, analyses: this.analyses.map(({ planned }) => planned), warnings: this.model.warnings ?? [] };
  }

  /** The rows of one replicate, as its analyses see them. */
  table(replicate: number, hypothesis: Hypothesis = "effect"): Table {
    return this.rowsOf(this.draw(replicate, hypothesis));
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
  runTrial(replicate: number, hypothesis: Hypothesis, tallies: readonly AnalysisTally[]): void {
    const trial = this.draw(replicate, hypothesis);
    const failure = this.source.failure?.();
    for (let index = 0; index < this.analyses.length; index++) {
      const { planned, analysers, ownTruth } = this.analyses[index];
      const analyse = analysers[hypothesis];
      if (!analyse) continue;
      const tally = tallies[index][hypothesis];
      if (failure) {
        recordFailure(tally, failure);
        continue;
      }
      try {
        const result = analyse(trial, this.analysisStream);
        if (hypothesis === "null") recordTest(tally, result);
        else recordResult(tally, ownTruth ? { ...result, truth: ownTruth(trial) } : result, planned.truth);
      } catch (error) {
        if (error instanceof FitError) recordFailure(tally, error.message);
        else throw error instanceof InputError ? inAnalysis(planned.label, error) : error;
      }
    }
  }

  private draw(replicate: number, hypothesis: Hypothesis): unknown {
    this.replicate = replicate;
    this.hypothesis = hypothesis;
    this.rows = undefined;
    return this.source.draw(replicate, hypothesis);
  }

  /** Fresh for each analysis, so that adding one does not change the others. */
  private readonly analysisStream = (): Stream => streamFor(this.job, this.replicate, this.hypothesis, "analysis");

  private rowsOf(trial: unknown): Table {
    return (this.rows ??= this.source.table(trial, this.replicate, this.hypothesis));
  }

  private prepare(label: string, input: unknown): ReadyAnalysis {
    const { model } = this;
    const { alpha: studyAlpha, sides = 2 } = this.job.study;
    const prefix = `analyses.${label}.`;
    const { estimator, analysis } = readAnalysis(input, prefix, (method, own) => ({
      alpha: studyAlpha,
      ...model.inherited(method, own),
    }));
    const target = model.target(analysis, prefix);
    const { truth, hasNull, nullValue = 0, term = "effect" } = target;
    const fixedTruth = typeof truth === "number" ? truth : undefined;
    const side = sideOf(target);
    const level = typeof analysis.alpha === "number" ? analysis.alpha : studyAlpha;
    const test: TestPlan = { alpha: level, sides, side, nullValue };
    // An analysis may test at a stricter nominal level so as to hold the study's, which is then the one to judge it by.
    const alpha = Math.max(level, studyAlpha) / (target.isOneSided ? sides : 1);

    const analysisUnder = (hypothesis: Hypothesis): ReplicateAnalysis<unknown> => {
      const direct = this.source.replicateAnalysis(analysis, test, hypothesis);
      if (direct) return direct;
      const analyse = estimator.replicateAnalysis?.(analysis, test) ?? termAnalysis(estimator, analysis, term, test);
      return (trial, stream) => {
        const table = this.rowsOf(trial);
        if (Object.values(table.columns)[0].length === 0) throw new FitError("Every participant was lost.");
        return analyse(table, stream);
      };
    };
    const rejectionSide = sides === 2 && !target.isOneSided ? "both" : side === 1 ? "upper" : "lower";
    return {
      planned: {
        label,
        analysis,
        truth: fixedTruth,
        hasNull,
        alpha,
        direction: target.trueSide ?? side,
        rejectionSide,
      },
      analysers: { effect: analysisUnder("effect"), ...(hasNull && { null: analysisUnder("null") }) },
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
