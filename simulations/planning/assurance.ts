// Power averaged over what is not known about the inputs.
import { sumOf } from "../../src/numerics/sums.ts";
import { refuse, show } from "../../src/study/errors.ts";
import { isRecord, type Draft, type Fields, type Values } from "../../src/study/fields.ts";
import { formatChance, formatInput, formatShare } from "../../src/study/format.ts";
import { plain, type Study, type Warning } from "../../src/study/results.ts";
import type { WorkerPool } from "../engine/worker-pool.ts";
import type { RunOptions } from "../engine/options.ts";
import { Run } from "../engine/run.ts";
import type { AssuranceFigures, UncertainStudy } from "./assurance-tasks.ts";
import { calibrationFields, searchRange, shareIn } from "./calibration.ts";
import type { Share } from "../engine/verdicts.ts";
import { byField } from "./grid.ts";
import { searchCost, searchSize } from "./search.ts";

const validUncertainty = 'one to three inputs with their ranges, such as { "icc": { "lower": 0.01, "upper": 0.1 } }';

function readUncertainty(value: unknown): Draft {
  if (isRecord(value) && Object.keys(value).length >= 1 && Object.keys(value).length <= 3) return value;
  return refuse("uncertainty", `\`uncertainty\` is ${show(value)}, but must be ${validUncertainty}.`);
}

export const assuranceFields = {
  uncertainty: {
    kind: "custom",
    valid: validUncertainty,
    read: readUncertainty,
    required: true,
    label: "Uncertainty",
    help: "What is not known.",
  },
  target: {
    ...calibrationFields.target,
    defaultText: "the target power",
    label: "Target assurance",
    help: "The overall chance of success to size for.",
  },
  by: byField,
  largest: calibrationFields.largest,
} as const satisfies Fields;

type Options = RunOptions & Values<typeof assuranceFields>;

export interface Assurance extends Omit<AssuranceFigures, "limit"> {
  /** With the size that `power` and `assurance` are for. */
  readonly study: Study;
  readonly by: "formula" | "simulation";
  /** Each uncertain input's distribution, in words. */
  readonly distributions: Readonly<Record<string, string>>;
  readonly target: number;
  readonly warnings: readonly Warning[];
}

async function bySimulation(
  pool: WorkerPool,
  { study, points }: UncertainStudy,
  target: number,
  options: Options,
): Promise<AssuranceFigures> {
  const { replicates, seed, generator, data, largest, onProgress } = options;
  const sizing = await pool.call("sizing", { study, data });
  const key = sizing.study.solveFor;
  let spent = 0;

  async function runAt(changes: Draft, trials: number): Promise<Share & { direction: number }> {
    const run = await Run.start(pool, {
      study: { ...study, solveFor: "power" },
      changes,
      keepsPlan: true,
      seed,
      generator,
      data,
      isSearch: true,
    });
    await run.add(spent, spent + trials, () => {
      const done = spent + run.done;
      onProgress?.({ done, total: Math.max(done + 1, (searchCost + 2) * replicates), analyses: {} });
    });
    spent += trials;
    return { ...shareIn(run.tallies[0].effect, "power"), direction: run.plan.analyses[0].direction };
  }

  const assumed = await runAt({}, replicates);
  async function measure(size: number, trials: number): Promise<Share[]> {
    const each = Math.ceil(trials / points.length);
    const runs = [];
    for (const { inputs } of points) runs.push(await runAt({ ...inputs, [key]: size }, each));
    const share = sumOf(runs, (run) => (run.direction === assumed.direction ? run.hits / run.trials : 0)) / runs.length;
    return [{ hits: share * each * runs.length, trials: each * runs.length }];
  }

  const start = Number(study[key]);
  const [own] = await measure(start, replicates);
  const assurance = own.hits / own.trials;
  const range = searchRange({ ...sizing, start }, largest);
  const {
    value = null,
    lower,
    upper,
    fitted,
    points: tried,
  } = await searchSize({ range, start, replicates, targets: [target], measure });
  return {
    power: assumed.hits / assumed.trials,
    assurance,
    assuranceMcse: Math.sqrt((assurance * (1 - assurance)) / own.trials),
    solved: { key, value, ...(value !== null && { lower, upper }) },
    curve: tried.map(({ size, shares: [{ hits, trials }] }) => [size, hits / trials]),
    limit: value === null ? [tried[tried.length - 1].size, fitted[0]] : undefined,
  };
}

export async function runAssurance(pool: WorkerPool, input: Draft, options: Options): Promise<Assurance> {
  const { uncertainty, data } = options;
  const uncertain = await pool.call("uncertainty", { study: input, data, uncertainty });
  const { study, descriptions } = uncertain;
  const { target = study.power, by = uncertain.hasQuickFormula ? "formula" : "simulation" } = options;
  const { limit, ...figures } =
    by === "formula"
      ? await pool.call("assurance", { study, data, uncertainty, target })
      : await bySimulation(pool, uncertain, target, options);
  const warnings: Warning[] = [];
  if (limit) {
    const message = `No value of \`${figures.solved?.key}\` gives ${formatShare(target)} assurance: at ${formatInput(limit[0])} it is ${formatChance(limit[1])}. Too much of the uncertainty lies on trials that size alone cannot save.`;
    warnings.push({ code: "assurance-out-of-reach", message, key: "target" });
  }
  return plain({ study, by, distributions: descriptions, target, ...figures, warnings });
}
