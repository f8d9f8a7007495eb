import { expect, test } from "vitest";
import { allocateMoments, RandomIntercept } from "../../src/models/random-intercept.ts";
import { expectNear } from "../support/expect.ts";
import { groupBy, mean } from "../support/statistics.ts";

function fitted(outcome) {
  const rows = Array.from({ length: 60 }, (_, i) => {
    const g = Math.floor(Math.sqrt(2 * i));
    return { g, values: [1, g % 2, Math.sin(i), outcome(i, g)] };
  });
  const clusters = groupBy(rows, ({ g }) => g);
  const moments = allocateMoments(clusters.length, 3);
  for (const members of clusters) {
    const means = [0, 1, 2, 3].map((j) => mean(members.map(({ values }) => values[j])));
    moments.means.set(means, 4 * moments.count);
    moments.sizes[moments.count++] = members.length;
    for (const { values } of members) {
      for (let cell = 0; cell < 16; cell++) {
        moments.scatter[cell] += (values[cell >> 2] - means[cell >> 2]) * (values[cell & 3] - means[cell & 3]);
      }
    }
  }
  const model = new RandomIntercept(3);
  model.fit(moments);
  return model;
}

// From lme4's lmer(y ~ a + x + (1 | g)) on the same rows.
test("agrees with lme4 on unequal clusters with a covariate", () => {
  const model = fitted((i, g) => Math.cos(i * i) + 0.5 * Math.sin(i) + 0.3 * (g % 2) + Math.sin(3 * g));
  [-0.53107814, 1.75351891, 0.44138544].forEach((value, j) => expectNear(model.coefficients[j], value, 1e-6));
  expectNear(model.standardError([0, 1, 0]), 0.19894108, 1e-6);
  expectNear(model.standardError([0, 0, 1]), 0.12659136, 1e-6);
  expectNear(model.residualVariance, 0.47050557, 1e-6);
  expectNear(model.varianceRatio * model.residualVariance, 0.01524957, 1e-6);
});

test("the variance between clusters stops at 0", () => {
  expect(fitted((i) => (-1) ** i).icc).toBe(0);
});
