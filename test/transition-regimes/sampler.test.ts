import { expect, test } from "vitest";
import { analyze, generate } from "../../index.ts";
import { loadMethodFigures } from "../../reports/figures/catalogue.ts";
import { Chain, Process } from "../../src/estimators/transition-regimes/ddp-gp.ts";
import { toModelMatrix } from "../../src/models/linear/least-squares.ts";
import { factorCholesky } from "../../src/numerics/cholesky.ts";
import { convergenceOf } from "../../src/numerics/convergence.ts";
import { chiSquareQuantile } from "../../src/numerics/distributions.ts";
import { Stream } from "../../src/random/stream.ts";
import { expectNear } from "../support/expect.ts";

// Simulation-based calibration: if the data come from the prior, the truth's rank among the draws is uniform.
test("the sampler is calibrated, with censoring and at a new point", () => {
  const [xs, components, draws, trials] = [[-1, -0.6, 0, 0.2, 0.9, 1.5, 0.5], 3, 9, 500];
  const prior = { coefficients: Float64Array.of(0.5, 1), variances: Float64Array.of(0.3, 0.2), shape: 4, rate: 1 };
  const factor = Float64Array.from(
    xs.flatMap((a, j) => xs.map((b, k) => Math.exp(-((a - b) ** 2)) + (j === k ? 0.01 : 0))),
  );
  factorCholesky(factor, xs.length);
  const stream = new Stream(1);
  const counts = [0, 1, 2, 3].map(() => Array(draws + 1).fill(0));

  for (let trial = 0; trial < trials; trial++) {
    const [concentration, sd] = [stream.exponential(), 1 / Math.sqrt(stream.gamma(4))];
    const [v1, v2] = [stream.beta(1, concentration), stream.beta(1, concentration)];
    const weights = [v1, (1 - v1) * v2, (1 - v1) * (1 - v2)];
    const curves = weights.map(() => {
      const [intercept, slope] = [0, 1].map(
        (k) => prior.coefficients[k] + Math.sqrt(prior.variances[k]) * stream.normal(),
      );
      const noise = xs.map(() => stream.normal());
      return xs.map((x, j) =>
        noise.slice(0, j + 1).reduce((total, z, k) => total + factor[j * xs.length + k] * z, intercept + slope * x),
      );
    });
    const seenAt = Float64Array.from(xs.slice(0, -1));
    const latent = seenAt.map(
      (_, row) => curves[stream.chance(v1) ? 0 : stream.chance(v2) ? 1 : 2][row] + sd * stream.normal(),
    );
    const sample = {
      x: toModelMatrix([seenAt.map(() => 1), seenAt]),
      y: latent.map((y) => Math.min(y, 1.2)),
      seen: latent.map((y) => Number(y < 1.2)),
    };
    const process = new Process(sample, prior);
    const site = process.siteAt(Float64Array.of(1, xs.at(-1)));
    const truths = [
      concentration,
      sd,
      Math.max(...weights),
      weights.reduce((total, weight, h) => total + weight * curves[h].at(-1), 0),
    ];

    const chain = new Chain(process, components, stream);
    const ranks = [0, 0, 0, 0];
    for (let draw = -2; draw < draws; draw++) {
      for (let sweep = 0; sweep < 20; sweep++) chain.sweep();
      if (draw < 0) continue;
      const { mixture } = chain;
      const level = mixture.weights.reduce(
        (total, weight, h) => total + weight * (mixture.meanAt(site, h) + Math.sqrt(site.variance) * stream.normal()),
        0,
      );
      [chain.concentration, mixture.sd, Math.max(...mixture.weights), level].forEach(
        (value, k) => (ranks[k] += Number(value < truths[k])),
      );
    }
    ranks.forEach((rank, k) => counts[k][rank]++);
  }
  const expected = trials / (draws + 1);
  for (const bins of counts) {
    expect(
      bins.reduce((total, count) => total + (count - expected) ** 2 / expected, 0),
      String(bins),
    ).toBeLessThan(chiSquareQuantile(0.999, draws));
  }
});

test("the diagnostics give an autoregression's known efficiency, and see a drift", () => {
  const stream = new Stream(1);
  let value = 0;
  const chain = Float64Array.from({ length: 20_000 }, () => (value = 0.8 * value + stream.normal()));
  const { rHat, effectiveDraws } = convergenceOf([chain]);
  expectNear(rHat, 1, 0.01);
  expectNear(effectiveDraws / 20_000, 0.2 / 1.8, 0.02);
  expect(convergenceOf([chain.map((each, step) => each + step / 5000)]).rHat).toBeGreaterThan(1.1);
});

test("a short run over several stages agrees with the lognormal fit, reports progress, warns and is drawn", async () => {
  const transitions = {
    resistance: [0.9, 0, 0],
    response: [0.7, 0, 0],
    resistantDeath: [1.6, 0, 0, 0, 0],
    progression: [2.5, 0, 0.5, 0],
    progressionDeath: [1.8, 0, 0, 0, 0, 0],
  };
  const trial = generate({ design: "transition-regimes", transitions, n: 120, attrition: 0.1 }, { seed: 1 });
  const shared = { method: "transition-regimes", compare: ["regime100", "regime000"] };
  const steps = [];
  const result = analyze({ ...shared, estimator: "ddp-gp", iterations: 100, burnIn: 40, thin: 2, chains: 2 }, trial, {
    onProgress: (step) => steps.push(step),
  });
  const parametric = analyze({ ...shared, estimator: "lognormal", resamples: 0 }, trial).estimates;
  for (const [term, { estimate, se }] of Object.entries(result.estimates))
    expectNear(estimate, parametric[term].estimate, 2 * se, term);
  expect(steps.at(-1)).toEqual({ done: 200, total: 200 });
  expect(steps.length).toBeGreaterThan(4);
  expect(result.warnings.map(({ code }) => code)).toContain("not-converged");
  const [figure] = (await loadMethodFigures(shared.method))(result);
  expect(figure.grid.rows).toHaveLength(30);
  expect(JSON.stringify(figure.draw(300))).not.toMatch(/NaN|null/);
});
