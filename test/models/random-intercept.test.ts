import { expect, test } from "vitest";
import { allocateCells, collapseCells } from "../../src/models/cells.ts";
import { MixedModel } from "../../src/models/mixed/mixed.ts";
import { expectNear } from "../support/expect.ts";
import { groupBy } from "../support/statistics.ts";

function fitted(outcome) {
  const rows = Array.from({ length: 60 }, (_, i) => {
    const g = Math.floor(Math.sqrt(2 * i));
    return { g, values: [1, g % 2, Math.sin(i), outcome(i, g)] };
  });
  const clusters = groupBy(rows, ({ g }) => g);
  const cells = allocateCells(clusters.length, rows.length, 3);
  cells.size.fill(1);
  cells.means.set(rows.flatMap(({ values }) => values));
  for (const members of clusters) cells.starts[cells.count + 1] = cells.starts[cells.count++] + members.length;
  const model = new MixedModel(allocateCells(clusters.length, clusters.length, 3));
  collapseCells(cells, model.cells);
  model.fit("exchangeable");
  return model;
}

// From lme4's lmer(y ~ a + x + (1 | g)) on the same rows.
test("agrees with lme4 on unequal clusters with a covariate", () => {
  const model = fitted((i, g) => Math.cos(i * i) + 0.5 * Math.sin(i) + 0.3 * (g % 2) + Math.sin(3 * g));
  [-0.53107814, 1.75351891, 0.44138544].forEach((value, j) => expectNear(model.coefficients[j], value, 1e-6));
  expectNear(Math.sqrt(model.variance([0, 1, 0])), 0.19894108, 1e-6);
  expectNear(Math.sqrt(model.variance([0, 0, 1])), 0.12659136, 1e-6);
  expectNear(model.residualVariance, 0.47050557, 1e-6);
  expectNear(model.components.cluster * model.residualVariance, 0.01524957, 1e-6);
});

test("the variance between clusters stops at 0", () => {
  expect(fitted((i) => (-1) ** i).components.cluster).toBe(0);
});
