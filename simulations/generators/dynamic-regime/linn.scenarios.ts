// Linn, Laber and Stefanski: one first treatment widens the interim measures, so the best mean is not the best quantile.
import type { IqOptions } from "../../../src/estimators/regime/iq/keys.ts";
import type { Rule } from "../../../src/estimators/regime/rules.ts";
import { chiSquareQuantile, normalCdf, normalQuantile } from "../../../src/numerics/distributions.ts";
import { findRoot } from "../../../src/numerics/roots.ts";
import { sum } from "../../../src/numerics/sums.ts";
import type { Stream } from "../../../src/random/stream.ts";
import { termValues } from "../../../src/table/terms.ts";
import { playOut, trialDrawer, type Mechanism } from "../shared/regime/mechanism.ts";
import type { Population } from "../shared/regime/population.ts";
import { lazily, type OwnScoring } from "../shared/regime/scenario.ts";
import type { ScenarioMakers } from "./makers.ts";

const columns = ["x11", "x12", "a1", "x21", "x22", "a2", "y"] as const;

const levelOf = (x21: number, x22: number): number => 0.25 - x21 + 0.5 * x22;
const effectOf = (x21: number, x22: number): number => 1 - 0.5 * x21 - 0.25 * x22;

/** The means of the two interim measures, and the scale of their noise. */
type Interim = (x11: number, x12: number, arm: number) => readonly [number, number, number];

/** The best first rule is tabulated this far either side of the covariates' mean of 1, and interpolated. */
const grid = { reach: 4, step: 0.25, side: 33 };
const noiseNodes = 24;

/** The first rule that makes the mean of `utility` largest, where its argument is the mean outcome given the interim. */
function bestFirstRule(interim: Interim, noise: readonly number[], utility: (mean: number) => number): Rule {
  const { reach, step, side } = grid;
  const gains = new Float64Array(side * side).map((_, at) => {
    let gain = 0;
    for (const arm of [1, -1]) {
      const [first, second, scale] = interim(
        1 - reach + step * Math.floor(at / side),
        1 - reach + step * (at % side),
        arm,
      );
      for (const e1 of noise) {
        for (const e2 of noise) {
          const x21 = first + scale * e1;
          const x22 = second + scale * e2;
          gain += arm * utility(levelOf(x21, x22) + Math.abs(effectOf(x21, x22)));
        }
      }
    }
    return gain;
  });
  const position = (x: number): number => Math.max(0, Math.min(side - 1.001, (x - 1 + reach) / step));
  return {
    treatment: "a1",
    terms: ["x11", "x12"],
    score(people, into) {
      const [across, down] = this.terms.map((term) => termValues(people, term).map(position));
      across.forEach((x, row) => {
        const y = down[row];
        const at = side * Math.floor(x) + Math.floor(y);
        const edge = (from: number): number => gains[from] + (y % 1) * (gains[from + 1] - gains[from]);
        into[row] = edge(at) + (x % 1) * (edge(at + side) - edge(at));
      });
    },
  };
}

const bestSecondRule: Rule = {
  treatment: "a2",
  terms: ["x21", "x22"],
  score(people, into) {
    const [x21, x22] = this.terms.map((term) => termValues(people, term));
    for (let row = 0; row < into.length; row++) into[row] = effectOf(x21[row], x22[row]);
  },
};

/** The outcome's noise is standard normal. */
function exceedance(means: Float64Array, threshold: number): number {
  let total = 0;
  for (let row = 0; row < means.length; row++) total += normalCdf(means[row] - threshold);
  return total / means.length;
}

const quantileOf = (means: Float64Array, share: number): number =>
  findRoot((threshold) => 1 - exceedance(means, threshold) - share, -30, 1000, 1e-6);

function scoringOf(
  population: Population,
  interim: Interim,
  noise: readonly number[],
  options: Partial<IqOptions>,
): OwnScoring {
  const [first, second] = population.levels;
  const [firstScores, secondScores, means] = [first, second, first].map(
    ({ weights }) => new Float64Array(weights.length),
  );
  /** Each person's mean outcome under some rules. Person i has the rows 2i and 2i + 1 of the second level. */
  function meansUnder(rules: readonly Rule[]): Float64Array {
    const [untreated, treated] = second.payoffs ?? [means, means];
    rules[0].score(first.people, firstScores);
    rules[1].score(second.people, secondScores);
    for (let person = 0; person < means.length; person++) {
      const row = 2 * person + Number(firstScores[person] > 0);
      means[person] = secondScores[row] > 0 ? treated[row] : untreated[row];
    }
    return means;
  }
  const bestMeans = (utility: (mean: number) => number): Float64Array =>
    meansUnder([bestFirstRule(interim, noise, utility), bestSecondRule]);
  const bestPast = (threshold: number): Float64Array => bestMeans((mean) => normalCdf(mean - threshold));
  const { target = "mean", threshold, quantile } = options;
  const optimalValue = lazily(() => sum(bestMeans((mean) => mean)) / means.length);
  const optimum = lazily(() => {
    if (target === "mean") return optimalValue();
    if (target === "threshold") return exceedance(bestPast(threshold ?? 0), threshold ?? 0);
    // The rule for the threshold at a quantile has a quantile at least as good, so this climbs to the best.
    let reached = quantileOf(
      bestMeans((mean) => mean),
      quantile ?? 0.5,
    );
    for (let round = 0; round < 3; round++) reached = quantileOf(bestPast(reached), quantile ?? 0.5);
    return reached;
  });
  const scale = ({ mean: "value", threshold: "exceedance", quantile: "quantileValue" } as const)[target];
  return {
    figures(rules, tolerance) {
      const means = meansUnder(rules);
      let total = 0;
      for (let person = 0; person < means.length; person++) total += means[person];
      const figures: Record<string, number> = { value: total / means.length };
      if (threshold !== undefined) figures.exceedance = exceedance(means, threshold);
      if (quantile !== undefined) figures.quantileValue = quantileOf(means, quantile);
      if (tolerance !== undefined) figures.withinTolerance = Number(optimum() - figures[scale] <= tolerance);
      return figures;
    },
    details: (value) => ({
      optimalValue: optimalValue(),
      regret: value === undefined ? undefined : Math.max(0, optimalValue() - value),
      ...(target !== "mean" && { [target === "threshold" ? "optimalExceedance" : "optimalQuantile"]: optimum() }),
    }),
  };
}

const makers: ScenarioMakers = {
  "linn-heteroscedastic"(context, { heteroscedasticity = 0.5, skewDf }) {
    const standardised = (chiSquare: number, df: number): number => (chiSquare - df) / Math.sqrt(2 * df);
    const drawNoise = (stream: Stream): number =>
      skewDf ? standardised(stream.chiSquare(skewDf), skewDf) : stream.normal();
    const noiseQuantile = (share: number): number =>
      skewDf ? standardised(chiSquareQuantile(share, skewDf), skewDf) : normalQuantile(share);
    /** The means of equal slices of the noise. */
    const noise = lazily(() =>
      Array.from(
        { length: noiseNodes },
        (_, slice) =>
          sum(Array.from({ length: 40 }, (_, at) => noiseQuantile((slice + (at + 0.5) / 40) / noiseNodes))) / 40,
      ),
    );
    const interim: Interim = (x11, x12, arm) =>
      arm === 1
        ? [-0.1 * (x11 + x12), 0.1 * (x11 + x12), 1]
        : [0.5 * x11 - 0.1 * x12, -0.1 * x11 + 0.5 * x12, Math.exp(heteroscedasticity * (1 + 0.5 * x11))];
    const mechanism: Mechanism<(typeof columns)[number]> = {
      columns,
      decisions: [
        {
          treatment: "a1",
          observe({ x11, x12 }, row, stream) {
            x11[row] = 1 + stream.normal();
            x12[row] = 1 + 0.5 * (x11[row] - 1) + Math.sqrt(0.75) * stream.normal();
          },
        },
        {
          treatment: "a2",
          observe({ x11, x12, a1, x21, x22 }, row, stream, hypothesis) {
            const law = interim(x11[row], x12[row], hypothesis === "effect" ? a1[row] : 1);
            x21[row] = law[0] + law[2] * drawNoise(stream);
            x22[row] = law[1] + law[2] * drawNoise(stream);
          },
          effect: ({ x21, x22 }, row) => effectOf(x21[row], x22[row]),
        },
      ],
      finish({ x21, x22, a2, y }, row, stream, hypothesis) {
        y[row] =
          levelOf(x21[row], x22[row]) +
          (hypothesis === "effect" ? a2[row] * effectOf(x21[row], x22[row]) : 0) +
          stream.normal();
      },
    };
    const population = lazily(() =>
      playOut(
        mechanism,
        { payoff: ({ x21, x22, a2 }, row) => levelOf(x21[row], x22[row]) + a2[row] * effectOf(x21[row], x22[row]) },
        context,
      ),
    );
    return {
      columns,
      stages: [1, 2].map((stage) => ({
        treatment: `a${stage}`,
        main: [`x${stage}1`, `x${stage}2`],
        contrast: [`x${stage}1`, `x${stage}2`],
        probability: 0.5,
      })),
      hasNull: true,
      draw: trialDrawer(mechanism),
      population,
      scoring: (analysis) => scoringOf(population(), interim, noise(), analysis),
    };
  },
};

export default makers;
