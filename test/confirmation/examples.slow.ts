import { expect, test } from "vitest";
import { designs } from "../../calculators/core/registry.ts";
import { calculate } from "../../index.ts";
import { localWorker } from "../../simulations/engine/local-worker.ts";
import { readRunOptions } from "../../simulations/engine/options.ts";
import { withPool, WorkerPool } from "../../simulations/engine/worker-pool.ts";
import { runCheck } from "../../simulations/planning/check.ts";
import { unlessRefused } from "../../src/study/errors.ts";

const promising = [...designs.values()].flatMap((design) =>
  design.examples.flatMap(({ title, study, data }) => {
    // A size from a pilot is judged over many pilots, and not on the one that the example has.
    const result =
      data || study.pilotSize ? undefined : unlessRefused(() => calculate({ design: design.id, ...study }));
    return result?.power ? [[`${design.id}: ${title}`, result]] : [];
  }),
);

test.each(promising)(
  "%s passes its own check",
  async (_, { study, power }) => {
    const options = readRunOptions({ replicates: 1000, workers: 1 });
    const check = await withPool(new WorkerPool(localWorker, options), (pool) => runCheck(pool, study, power, options));
    expect(check.power).not.toBe("lower");
    expect(check.level).not.toBe("exceeded");
    expect(check.failsTooOften).toBe(false);
  },
  300_000,
);
