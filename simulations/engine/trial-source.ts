// Where a run's trials come from: the stages, row by row, or the design's shortcut. The choice is made here alone.
import type { ReplicateAnalysis, TestPlan } from "../../src/estimators/estimator.ts";
import { streamOf, type GeneratorName } from "../../src/random/generators.ts";
import type { Stream } from "../../src/random/stream.ts";
import type { Analysis } from "../../src/study/results.ts";
import type { Table } from "../../src/table/table.ts";
import { Participants } from "../../src/trial/participants.ts";
import { cutter, type Cut, type Progress } from "../../src/trial/looks/cuts.ts";
import { rowsWhere } from "../../src/models/rows.ts";
import { numbersOf } from "../../src/table/columns.ts";
import type { Hypothesis, Stage } from "../../src/trial/stage.ts";
import { stagesOf, type DesignStages, type TrialKeys } from "../../src/trial/stages.ts";
import type { LookShortcut, TrialModel } from "../generators/generator.ts";
import type { Job } from "./job.ts";

export interface TrialSource {
  /** The trial is overwritten by the next draw. */
  draw(replicate: number, hypothesis: Hypothesis): unknown;
  table(trial: unknown, replicate: number, hypothesis: Hypothesis): Table;
  /** What a look sees of the trial that was drawn last. `look` is its place among the plan's. */
  look?(cut: Cut, look: number): { readonly trial: unknown; readonly progress?: Progress };
  /** Why the trial that was drawn last can have no analysis, if it cannot. */
  failure?(): string | undefined;
  /** An analysis that is fed the trial itself. Undefined leaves it to its method, on the table. */
  replicateAnalysis(analysis: Analysis, test: TestPlan, hypothesis: Hypothesis): ReplicateAnalysis<unknown> | undefined;
}

/** These name the random streams. Changing one changes every simulated figure. */
const purposes = {
  effect: { trial: "", rows: "r", analysis: "a" },
  null: { trial: "n", rows: "nr", analysis: "na" },
} as const;

const stageGenerator: GeneratorName = "tychei";

export const streamFor = (
  { seed, generator = "sfc32" }: Job,
  replicate: number,
  hypothesis: Hypothesis,
  use: keyof typeof purposes.effect,
): Stream => streamOf(generator, seed, replicate, purposes[hypothesis][use]);

function byShortcut(job: Job, model: TrialModel<unknown>): TrialSource {
  return {
    draw: (replicate, hypothesis) => model.draw(streamFor(job, replicate, hypothesis, "trial"), hypothesis),
    table: (trial, replicate, hypothesis) => model.table(trial, () => streamFor(job, replicate, hypothesis, "rows")),
    replicateAnalysis: (analysis, test, hypothesis) => model.replicateAnalysis?.(analysis, test, hypothesis),
  };
}

function byLookShortcut(job: Job, model: TrialModel<unknown>, shortcut: LookShortcut<unknown>): TrialSource {
  return {
    ...byShortcut(job, { ...model, ...shortcut }),
    draw: (replicate, hypothesis) => shortcut.start(streamFor(job, replicate, hypothesis, "trial"), hypothesis),
    look: (_, look) => ({ trial: shortcut.at(look), progress: shortcut.progress?.() }),
  };
}

function upToPeriod({ columns }: Table, last: number): Table {
  const period = numbersOf({ columns }, "period");
  const rows = rowsWhere(period.length, (row) => period[row] <= last);
  const kept = Object.keys(columns).map(
    (name) => [name, Float64Array.from(rows, (row) => Number(columns[name][row]))] as const,
  );
  return { columns: Object.fromEntries(kept) };
}

function byStages(job: Job, model: TrialModel<unknown>, design: DesignStages, stages: readonly Stage[]): TrialSource {
  const { seed, generator = "sfc32" } = job;
  const [trial, unused] = [new Participants(), streamOf("sfc32", seed, 0, "")];
  let cut: ReturnType<typeof cutter> | undefined;
  return {
    draw(replicate, hypothesis) {
      for (const stage of stages) {
        const purpose = purposes[hypothesis].trial + stage.name;
        const stream = stage.isDrawless
          ? unused
          : streamOf(stage.drawsOutcomes ? generator : stageGenerator, seed, replicate, purpose);
        stage.run(trial, stream, hypothesis);
      }
      cut = undefined;
      return design.table(trial);
    },
    look(at) {
      const progress = (cut ??= cutter(trial, at.by === "date"))(at);
      return { trial: at.by === "period" ? upToPeriod(design.table(trial), at.period) : design.table(trial), progress };
    },
    table: (table) => table as Table,
    failure: () => stages.reduce<string | undefined>((cause, stage) => cause ?? stage.failure?.(trial), undefined),
    replicateAnalysis: (analysis, test, hypothesis) =>
      model.tableAnalysis?.(analysis, test, hypothesis) as ReplicateAnalysis<unknown> | undefined,
  };
}

/** The shortcut is taken whenever every stage allows it. `cuts` are those that the plan will make of each trial. */
export function trialSource(
  job: Job,
  model: TrialModel<unknown>,
  population: TrialKeys,
  cuts?: readonly Cut[],
): TrialSource {
  if (!model.stages) return byShortcut(job, model);
  const stages = stagesOf(population, model.stages);
  const needsRows = job.byRows || stages.some((stage) => stage.needsRows);
  // Only the recommended analysis is sure to need nothing but summaries.
  const shortcut = cuts && !needsRows && !job.study.analyses ? model.lookShortcut?.(cuts) : undefined;
  if (shortcut) return byLookShortcut(job, model, shortcut);
  // The shortcut for a whole trial knows only even recruitment and a fixed end.
  return needsRows || cuts || model.stages.timetable
    ? byStages(job, model, model.stages, stages)
    : byShortcut(job, model);
}
