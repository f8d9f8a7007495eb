// Where a run's trials come from: the stages, row by row, or the design's shortcut. The choice is made here alone.
import type { ReplicateAnalysis, TestPlan } from "../../src/estimators/estimator.ts";
import { streamOf, type GeneratorName } from "../../src/random/generators.ts";
import type { Stream } from "../../src/random/stream.ts";
import type { Analysis } from "../../src/study/results.ts";
import type { Table } from "../../src/table/table.ts";
import { Participants } from "../../src/trial/participants.ts";
import type { Hypothesis, Stage } from "../../src/trial/stage.ts";
import { stagesOf, type DesignStages, type TrialKeys } from "../../src/trial/stages.ts";
import type { TrialModel } from "../generators/generator.ts";
import type { Job } from "./job.ts";

export interface TrialSource {
  /** The trial is overwritten by the next draw. */
  draw(replicate: number, hypothesis: Hypothesis): unknown;
  table(trial: unknown, replicate: number, hypothesis: Hypothesis): Table;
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

function byStages(job: Job, model: TrialModel<unknown>, design: DesignStages, stages: readonly Stage[]): TrialSource {
  const { seed, generator = "sfc32" } = job;
  const trial = new Participants();
  return {
    draw(replicate, hypothesis) {
      for (const stage of stages) {
        const purpose = purposes[hypothesis].trial + stage.name;
        const stream = streamOf(stage.drawsOutcomes ? generator : stageGenerator, seed, replicate, purpose);
        stage.run(trial, stream, hypothesis);
      }
      return design.table(trial);
    },
    table: (table) => table as Table,
    failure: () => stages.reduce<string | undefined>((cause, stage) => cause ?? stage.failure?.(trial), undefined),
    replicateAnalysis: (analysis, test, hypothesis) =>
      model.tableAnalysis?.(analysis, test, hypothesis) as ReplicateAnalysis<unknown> | undefined,
  };
}

/** The shortcut is taken whenever every stage allows it. */
export function trialSource(job: Job, model: TrialModel<unknown>, population: TrialKeys): TrialSource {
  if (!model.stages) return byShortcut(job, model);
  const stages = stagesOf(population, model.stages);
  const needsRows = job.byRows || stages.some((stage) => stage.needsRows);
  return needsRows ? byStages(job, model, model.stages, stages) : byShortcut(job, model);
}
