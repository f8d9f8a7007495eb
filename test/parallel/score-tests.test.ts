import { expect, test } from "vitest";
import { analyze } from "../../index.ts";
import { satterthwaiteDf } from "../../src/estimators/parallel/satterthwaite.ts";
import { Stream } from "../../src/random/stream.ts";
import { expectNear } from "../support/expect.ts";

test("the log-rank method's hazard ratio is the Cox model's, with tied times", () => {
  for (let seed = 0; seed < 30; seed++) {
    const stream = new Stream(seed);
    const treatment = Array.from({ length: 40 }, (_, row) => Number(row % 4 === 0));
    const time = treatment.map((arm) => Math.ceil((4 * stream.exponential()) / (1 + 2 * arm)));
    const table = { columns: { treatment, time, status: time.map(() => Number(stream.chance(0.8))) } };
    const [logRank, cox] = ["log-rank", "cox"].map((method) => analyze({ method }, table).estimates.effect);
    expectNear(logRank.estimate, cox.estimate, 1e-7);
    expectNear(logRank.se, cox.se, 1e-7);
  }
});

test("the log-rank test refuses data in which the arms are never compared", () => {
  const table = { columns: { treatment: [0, 0, 1, 1], time: [3, 4, 1, 2], status: [1, 1, 0, 0] } };
  expect(() => analyze({ method: "log-rank" }, table)).toThrow("both arms are at risk");
});

test("Satterthwaite's degrees of freedom are those of the variance's own quadratic form", () => {
  const [weights, arms] = [
    [1, 4, 2.5, 9, 3, 3, 0.5, 7, 2],
    [0, 0, 0, 1, 1, 1, 1, 1, 1],
  ];
  const total = (arm) => weights.reduce((sum, weight, i) => sum + (arms[i] === arm ? weight : 0), 0);
  const leverage = weights.map((weight, i) => weight / total(arms[i]));
  // The covariance of the residuals, each scaled as the Kauermann-Carroll variance scales it.
  const covariance = weights.map((weight, i) =>
    weights.map((_, j) => {
      const residual = arms[i] === arms[j] ? Number(i === j) / weight - 1 / total(arms[i]) : 0;
      return (residual * leverage[i] * leverage[j]) / Math.sqrt((1 - leverage[i]) * (1 - leverage[j]));
    }),
  );
  const trace = covariance.reduce((sum, row, i) => sum + row[i], 0);
  expectNear(
    satterthwaiteDf(weights, arms, 0),
    trace ** 2 / covariance.flat().reduce((sum, x) => sum + x * x, 0),
    0.05,
  );
  expect(satterthwaiteDf([2, 2, 2, 2, 2, 2], [0, 0, 0, 1, 1, 1], 0)).toBe(4);
});
