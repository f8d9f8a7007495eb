// The planned trial, run as planned and then under each departure alone.
import { InputError, refuse, show, type Problem } from "../../src/study/errors.ts";
import { isRecord, type Draft, type Fields, type Values } from "../../src/study/fields.ts";
import { plain, type Performance, type Study, type Warning } from "../../src/study/results.ts";
import type { RunOptions } from "../engine/options.ts";
import { Run } from "../engine/run.ts";
import type { WorkerPool } from "../engine/worker-pool.ts";
import type { Departure } from "./departure.ts";

const validDepartures =
  'a list of 1 to 50 objects such as { "label": "Fewer recruits", "truth": { "recruitedShare": 0.8 } }';

function readDepartures(value: unknown, path: string): readonly Departure[] {
  const isDeparture = (row: unknown): boolean => isRecord(row) && typeof row.label === "string" && isRecord(row.truth);
  if (Array.isArray(value) && value.length >= 1 && value.length <= 50 && value.every(isDeparture))
    return value.map(({ label, truth }: Departure) => ({ label, truth }));
  return refuse(path, `\`${path}\` is ${show(value)}, but must be ${validDepartures}.`);
}

export const stressFields = {
  departures: {
    kind: "custom",
    valid: validDepartures,
    read: readDepartures,
    defaultText: "the design's standard ones",
    label: "Departures",
    help: "The ways in which the plan may be wrong. Each is run alone.",
  },
} as const satisfies Fields;

type Rates = "power" | "powerMcse" | "unconditionalPower" | "unconditionalPowerMcse" | "typeIError" | "typeIErrorMcse";

/** How the planned analysis did under one departure. A departure that was refused has `problems` and no figures. */
export interface StressRow extends Departure, Partial<Pick<Performance, Rates | "bias" | "coverage" | "failed">> {
  /** The true effect, on the analysis's scale. */
  readonly estimand?: number;
  /** Its power, with failed fits counted as no rejection, is over 0.1 below the plan's. */
  readonly losesPower?: boolean;
  /** The 95% Monte Carlo interval of its type I error lies above 1.2 times the level. */
  readonly losesLevel?: boolean;
  readonly problems?: readonly Problem[];
}

export interface Stress {
  /** The plan, with its size and without any `truth`. */
  readonly study: Study;
  readonly seed: number;
  readonly generator?: string;
  readonly replicates: number;
  /** The type I error that the planned test should have. */
  readonly level: number;
  /** The plan itself, and then each departure. */
  readonly rows: readonly StressRow[];
  readonly warnings: readonly Warning[];
}

function rowOf(departure: Departure, performance: Performance, level: number, planned = performance): StressRow {
  const { analysis, truth, details, biasMcse, empiricalSe, modelSe, coverageMcse, ...figures } = performance;
  const { unconditionalPower = 0, typeIError = 0, typeIErrorMcse = 0 } = performance;
  return {
    ...departure,
    ...figures,
    estimand: truth,
    losesPower: unconditionalPower < (planned.unconditionalPower ?? 0) - 0.1,
    losesLevel: typeIError - 1.96 * typeIErrorMcse > 1.2 * level,
  };
}

export async function runStress(
  pool: WorkerPool,
  input: Draft,
  options: RunOptions & Values<typeof stressFields>,
): Promise<Stress> {
  const { replicates, seed, generator, data, onProgress } = options;
  const { study, standard } = await pool.call("departures", { study: input, data });
  const departures = options.departures ?? standard;
  // Only the planned analysis, which is the first, is put to the test.
  const analyses = study.analyses && Object.fromEntries(Object.entries(study.analyses).slice(0, 1));
  const total = (departures.length + 1) * replicates;
  async function runUnder(truth: Draft | undefined, index: number): Promise<Run> {
    const run = await Run.start(pool, { study: { ...study, analyses, truth }, seed, generator, data });
    await run.add(0, replicates, () => onProgress?.({ done: index * replicates + run.done, total, analyses: {} }));
    return run;
  }

  const asPlanned = await runUnder(undefined, 0);
  const [[planned], [{ alpha: level }]] = [Object.values(asPlanned.analyses), asPlanned.plan.analyses];
  const rows = [rowOf({ label: "As planned", truth: {} }, planned, level)];
  for (const [index, departure] of departures.entries()) {
    try {
      const [performance] = Object.values((await runUnder(departure.truth, index + 1)).analyses);
      rows.push(rowOf(departure, performance, level, planned));
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      rows.push({ ...departure, problems: error.problems });
    }
  }
  const { warnings } = await asPlanned.result();
  return plain({ study, seed, generator, replicates, level, rows, warnings });
}
