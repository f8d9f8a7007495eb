import { InputError } from "../../src/study/errors.ts";
import type { Draft, Values } from "../../src/study/fields.ts";
import { plain } from "../../src/study/results.ts";
import type { WorkerPool } from "../engine/worker-pool.ts";
import type { RunOptions } from "../engine/options.ts";
import { Run } from "../engine/run.ts";
import { cellInputs, type GridCell, type gridFields, type Sensitivity, type Varied } from "./grid.ts";

type GridOptions = RunOptions & { readonly vary: Varied; readonly fixedSize?: boolean };

/**
 * Runs one stretch of replicates in every cell. All cells share the seed, so that their differences owe less to chance.
 * A cell that is refused does not stop the others.
 */
export async function eachCell<Kept>(
  pool: WorkerPool,
  study: Draft,
  { vary, fixedSize, seed, generator, data, onProgress }: GridOptions,
  [first, end]: readonly [number, number],
  keep: (run: Run) => Kept | Promise<Kept>,
): Promise<(Pick<GridCell, "inputs" | "problems"> & Partial<Kept>)[]> {
  const all = cellInputs(vary);
  const cells = [];
  for (const [index, inputs] of all.entries()) {
    try {
      const run = await Run.start(pool, { study, changes: inputs, keepsPlan: fixedSize, seed, generator, data });
      await run.add(first, end, () =>
        onProgress?.({ done: index * (end - first) + run.done, total: all.length * (end - first), analyses: {} }),
      );
      cells.push({ inputs, ...(await keep(run)) });
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      cells.push({ inputs, problems: error.problems, ...({} as Partial<Kept>) });
    }
  }
  return cells;
}

async function byFormula(
  pool: WorkerPool,
  study: Draft,
  { vary, fixedSize: keepsPlan, data, onProgress }: GridOptions,
): Promise<GridCell[]> {
  const inputs = cellInputs(vary);
  const all: GridCell[] = [];
  let done = 0;
  await pool.share(0, inputs.length, async (worker, from, to) => {
    const { cells, milliseconds } = await worker.call("cells", {
      study,
      data,
      keepsPlan,
      inputs: inputs.slice(from, to),
    });
    cells.forEach((cell, offset) => (all[from + offset] = cell));
    done += to - from;
    onProgress?.({ done, total: inputs.length, analyses: {} });
    return milliseconds;
  });
  return all;
}

export async function runSensitivity(
  pool: WorkerPool,
  input: Draft,
  options: RunOptions & Values<typeof gridFields>,
): Promise<Sensitivity> {
  const { vary, fixedSize, data, replicates } = options;
  const { base, study, hasFormula } = await pool.call("grid", { study: input, vary, fixedSize, data });
  const by = options.by ?? (hasFormula ? "formula" : "simulation");
  const cells =
    by === "formula"
      ? await byFormula(pool, base, options)
      : await eachCell(pool, base, options, [0, replicates], async (run) => ({ simulation: await run.result() }));
  return plain({ study, by, fixedSize, vary, cells });
}
