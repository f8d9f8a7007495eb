import { expect, test } from "vitest";
import { generate } from "../../index.ts";
import { readGridOf } from "../../src/estimators/stepped-wedge/data.ts";
import { Regression } from "../../src/estimators/stepped-wedge/regression.ts";
import { MixedCriterion } from "../../src/models/mixed/criterion.ts";
import { MixedModel } from "../../src/models/mixed/mixed.ts";
import { minimiseSimplex } from "../../src/numerics/minimise.ts";

test.each(["nested", "decay"])("no other search finds a better %s fit, on or off the boundary", (correlation) => {
  const missed = [];
  for (let seed = 1; seed <= 96; seed++) {
    const [icc, cac, clusterSize] = [[0, 0.02, 0.1, 0.7][seed % 4], [0, 0.7, 1][seed % 3], seed % 5 < 3 ? 6 : 80];
    const iac = seed % 5 === 0 ? 0.5 : 0;
    const study = {
      design: "stepped-wedge",
      sequences: 3,
      clusters: 9,
      effectSize: 0.3,
      clusterSizeCv: seed % 7 < 3 ? 0.6 : 0,
    };
    const table = generate({ ...study, icc, cac, clusterSize, correlation, sampling: "closed-cohort", iac }, { seed });
    const { grid } = readGridOf(table, {
      outcome: "y",
      treatment: "treatment",
      cluster: "cluster",
      period: "period",
      id: iac ? "id" : undefined,
    });
    const regression = new Regression({ timeModel: "categorical", correlation }, true);
    regression.fill(grid);
    const model = new MixedModel(regression.cells);
    model.fit(correlation, regression.people(grid));

    const criterion = new MixedCriterion(regression.cells);
    criterion.prepare(regression.people(grid), true);
    const at = ([a, b, c = 0]) =>
      criterion.evaluate({
        cluster: a * a,
        person: c * c,
        ...(correlation === "decay" ? { cell: 0, decay: Math.sin(b) ** 2 } : { cell: b * b, decay: 1 }),
      });
    const least = Math.min(
      ...[0.1, 1.4].map((b) => minimiseSimplex(at, iac ? [0.2, b, 1] : [0.2, b], { step: 0.1, tolerance: 1e-5 }).value),
    );
    if (!(model.criterion < least + 1e-4)) missed.push({ seed, ours: model.criterion, least });
  }
  expect(missed).toEqual([]);
});
