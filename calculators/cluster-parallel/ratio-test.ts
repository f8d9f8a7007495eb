// The recommended analyses of risks, rates and hazards test a log ratio, while the published formulas are for a
// difference, or for a ratio near 1. This is the ratio's own test, by the delta method.
import { logit } from "../../src/models/glm/links.ts";
import type { Statistic } from "../shared/own-test.ts";
import { armLevels, distanceFromNull } from "../shared/parallel/effect.ts";
import { eventProbability } from "../shared/parallel/survival.ts";
import { analysesOf } from "./analyses.ts";
import type { ClusterParallel } from "./inputs.ts";
import { armShares, unitVariance, varianceParts, type Analysed } from "./variance.ts";

/** How an arm's variance carries over to the log scale, and how fast it there falls as the arm's own level rises. */
interface Scale {
  readonly factor: number;
  readonly fall: number;
}

function scalesOf(study: ClusterParallel, { cv, arms }: Analysed): Scale[] {
  const levels = armLevels(study);
  if (study.outcome === "binary")
    return levels.map((risk) => ({ factor: (risk * (1 - risk)) ** -2, fall: 1 - 2 * risk }));
  if (study.outcome === "count")
    return levels.map((rate, arm) => ({ factor: (rate * (arm === 0 ? (study.margin ?? 1) : 1)) ** -2, fall: 1 }));
  const overall = eventProbability(study, armShares(study));
  // The correction for unequal sizes costs each arm about one cluster, of the size that a participant finds.
  const spent = Object.values(analysesOf(study))[0].variance === "kcmr" ? 1 + cv * cv : 0;
  return arms.map((clusters, arm) => {
    const own = eventProbability(study, [1 - arm, arm]);
    return { factor: overall / own / Math.max(0.1, 1 - spent / clusters), fall: 1 - own };
  });
}

export function ratioStatistic(study: ClusterParallel, analysed: Analysed): Statistic {
  const levels = armLevels(study);
  const effect = study.outcome === "binary" ? logit(levels[1]) - logit(levels[0]) : distanceFromNull(study);
  const [parts, scales] = [varianceParts(study), scalesOf(study, analysed)];
  const variances = parts.map((own, a) => (scales[a].factor * unitVariance(study, analysed, own)) / analysed.arms[a]);
  const total = variances[0] + variances[1];
  // The estimated variance moves with each arm's estimate, mostly through its part within clusters.
  const [control, treated] = parts.map(({ between, within }, a) => {
    const [share, withinShare] = [variances[a] / total, 1 / (1 + (between * analysed.mean) / within)];
    // The rest follows from the third moment of a beta risk, and matters only when the ICC is high.
    const ρ = study.outcome === "binary" ? between / (between + within) : 0;
    const moving = withinShare + ((1 - withinShare) * 2 * ρ) / (1 + ρ);
    return share * (2 * a - 1 + (effect * share * moving * scales[a].fall) / 2) ** 2;
  });
  return { mean: Math.abs(effect) / Math.sqrt(total), sd: Math.sqrt(control + treated) };
}
