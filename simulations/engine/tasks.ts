// All the work that can be handed to a thread. Inputs and outputs are plain data.
import type { CalculationProgress, Curve } from "../../calculators/design.ts";
import { evaluate } from "../../calculators/evaluate.ts";
import { readStudy } from "../../calculators/read-study.ts";
import { designOf } from "../../calculators/registry.ts";
import type { Draft } from "../../src/study/fields.ts";
import type { Calculation, Simulation } from "../../src/study/results.ts";
import type { Table } from "../../src/table/table.ts";
import { generatorOf } from "../generators/registry.ts";
import type { Job, Plan } from "./job.ts";
import { Runner } from "./runner.ts";
import { summarise } from "./summary.ts";
import type { AnalysisTally } from "./tally.ts";

export interface StudyRequest {
  readonly study: Draft;
  readonly data?: Table;
}

/** Checks a study and, if the key that it solves for is absent, fills that in by formula. */
export function jobFor({ study: input, data }: StudyRequest, seed: number): Job {
  const design = designOf(input);
  const study = readStudy(design, input);
  const isSized = study[study.solveFor] !== undefined || generatorOf(design.id).runsUnsized?.(study);
  return { study: isSized ? study : evaluate(design, study, { data }).result.study, seed, data };
}

/** One thread's tasks. It keeps its last runner, and with it the buffers, for as long as the same `key` comes back. */
export class Tasks {
  private last?: { readonly key: number; readonly runner: Runner };

  calculate(
    { study, data }: StudyRequest,
    onProgress?: (progress: CalculationProgress) => void,
  ): { result: Calculation; curve?: Curve } {
    const design = designOf(study);
    const { result, curve } = evaluate(design, readStudy(design, study), { data, onProgress });
    return { result, curve: curve() };
  }

  plan({ key, seed, ...request }: StudyRequest & { key: number; seed: number }): Plan {
    return this.runnerFor(key, jobFor(request, seed)).plan;
  }

  run({ key, job, from, to }: { key: number; job: Job; from: number; to: number }): {
    tallies: AnalysisTally[];
    milliseconds: number;
  } {
    const runner = this.runnerFor(key, job);
    const start = performance.now();
    return { tallies: runner.run(from, to), milliseconds: performance.now() - start };
  }

  summarise({ key, job, tallies }: { key: number; job: Job; tallies: readonly AnalysisTally[] }): Simulation {
    return summarise(this.runnerFor(key, job), tallies);
  }

  private runnerFor(key: number, job: Job): Runner {
    if (this.last?.key !== key) this.last = { key, runner: new Runner(job) };
    return this.last.runner;
  }
}
