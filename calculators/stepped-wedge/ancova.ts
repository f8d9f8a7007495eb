// The variance of Chen and Li's estimators, which compare the arms within each period and never within a cluster.
import type { Estimand } from "../../src/estimators/stepped-wedge/keys.ts";
import { quadraticForm } from "../../src/numerics/matrices.ts";
import { sum, sumOf } from "../../src/numerics/sums.ts";
import type { Precision } from "./gls.ts";
import type { Wedge } from "./inputs.ts";
import { effectSpread, meanVariance } from "./outcome.ts";
import { cellCovariance, cellLossSpread, longestExposure, personVariance, type Group } from "./plan.ts";

/** For each group and period, the weight of one cluster's cell mean in the estimate. */
export function cellWeights(groups: readonly Group[], estimand: Estimand): number[][] {
  const weightOf = ({ sizes }: Group, period: number): number => (estimand === "cell" ? 1 : sizes[period]);
  const arms = groups[0].row.map((_, period) =>
    [0, 1].map((arm) =>
      sumOf(groups, (group) => (group.row[period] === arm ? group.count * weightOf(group, period) : 0)),
    ),
  );
  const shares = arms.map(([control, treated]) =>
    control * treated === 0 ? 0 : estimand === "period" ? 1 : control + treated,
  );
  const whole = sum(shares);
  return groups.map((group) =>
    group.row.map((arm, period) =>
      (arm !== 0 && arm !== 1) || shares[period] === 0
        ? 0
        : ((2 * arm - 1) * shares[period] * weightOf(group, period)) / (whole * arms[period][arm]),
    ),
  );
}

export function ancovaPrecision(study: Wedge, groups: readonly Group[]): Precision {
  const { estimand = "individual", clusterSizeCv: cv = 0 } = study;
  const allWeights = cellWeights(groups, estimand);
  const outcomeVariance = meanVariance(study, groups, (group, period) => allWeights[group][period] !== 0);
  const spread = effectSpread(study) ** 2 / outcomeVariance;
  // Weighting by size inflates the clusters' part; weighting cells equally, the people's.
  const [between, within] = estimand === "cell" ? [1, 1 / (1 - cv * cv)] : [1 + cv * cv, 1];
  const exposureWeights = new Array<number>(longestExposure(groups)).fill(0);
  const variance = sumOf(allWeights, (weights, index) => {
    const group = groups[index];
    group.exposure.forEach((time, period) => time && (exposureWeights[time - 1] += group.count * weights[period]));
    const own = group.measured.map((period) => weights[period]);
    // Losses make the cells unequal afresh in each period, which inflates the same part.
    const byLoss = sumOf(group.measured, (period) => {
      const size = group.sizes[period];
      const part = estimand === "cell" ? personVariance(study) / size : study.icc * (1 - (study.r2Cluster ?? 0));
      return weights[period] ** 2 * cellLossSpread(study, size) * part;
    });
    const covariance = cellCovariance(study, group, spread, between, within);
    return group.count * outcomeVariance * (quadraticForm(covariance, own) + byLoss);
  });
  return { variance, exposureWeights };
}
