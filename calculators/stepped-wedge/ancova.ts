// The variance of Chen and Li's estimators, which compare the arms within each period and never within a cluster.
import type { Estimand } from "../../src/estimators/stepped-wedge/keys.ts";
import { quadraticForm } from "../../src/numerics/matrices.ts";
import { sum, sumOf } from "../../src/numerics/sums.ts";
import { ensured } from "../../src/study/validate.ts";
import type { Precision } from "./gls.ts";
import type { Wedge } from "./inputs.ts";
import { effectSpread, effectUnit, meanVariance } from "./outcome.ts";
import { cellCovariance, cellLossSpread, cellsByPeriod, longestExposure, personVariance, type Group } from "./plan.ts";

/** For each group and period, the weight of one cluster's cell mean in the estimate. Arms are compared within a batch. */
export function cellWeights(groups: readonly Group[], estimand: Estimand): number[][] {
  const weightOf = ({ sizes }: Group, period: number): number => (estimand === "cell" ? 1 : sizes[period]);
  const periods = cellsByPeriod(groups).map((cells) => {
    const arms = [0, 1].map((arm) =>
      sumOf(cells, ([group, period]) => (group.row[period] === arm ? group.count * weightOf(group, period) : 0)),
    );
    return { cells, arms, share: arms.includes(0) ? 0 : estimand === "period" ? 1 : sum(arms) };
  });
  const whole = sumOf(periods, ({ share }) => share);
  const weights = new Map(groups.map((group) => [group, group.row.map(() => 0)]));
  for (const { cells, arms, share } of periods) {
    for (const [group, period] of share > 0 ? cells : []) {
      const arm = group.row[period];
      if (arm === 0 || arm === 1)
        ensured(weights.get(group))[period] = ((2 * arm - 1) * share * weightOf(group, period)) / (whole * arms[arm]);
    }
  }
  return [...weights.values()];
}

export function ancovaPrecision(study: Wedge, groups: readonly Group[]): Precision {
  const { estimand = "individual", clusterSizeCv: cv = 0 } = study;
  const allWeights = cellWeights(groups, estimand);
  const outcomeVariance = meanVariance(study, groups, (group, period) => allWeights[group][period] !== 0);
  // An effect that grows with size varies between clusters as gamma sizes do, weighted as the estimand weights them.
  const bySize = ((study.sizeEffect ?? 0) * effectUnit(study) * cv) ** 2 * (estimand === "cell" ? 1 : 1 + 3 * cv * cv);
  const spread = (effectSpread(study) ** 2 + bySize) / outcomeVariance;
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
