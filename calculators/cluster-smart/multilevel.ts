// Clusters draw the first treatment, and their people respond and are randomised again. The variance is that of a SMART
// of people over the cluster size, and what a cluster's people share then adds to every regime of its arm alike:
//
//   V = V_people/m + b (1 + CV² − 1/m) Σ_arms T² σ²/π.
import { comparedResponse, contrastOf } from "../../src/estimators/smart/aims.ts";
import { structureOf } from "../../src/estimators/smart/structure.ts";
import { sumOf } from "../../src/numerics/sums.ts";
import { ensured } from "../../src/study/validate.ts";
import type { Units } from "../shared/smart/formula.ts";
import { regimeMeans, type SmartPlan } from "../shared/smart/plan.ts";
import { cellMoments, signalOf } from "../shared/smart/signal.ts";
import { isBinary, scaleOf } from "../shared/smart/study.ts";
import { bernoulliVariance, contrastsOf, type Signal } from "../shared/smart/variance.ts";
import { clusters, explainedShare, sizesLeft } from "./formula.ts";
import type { ClusterSmart } from "./inputs.ts";

/** The average of each arm's regimes. */
export function armMeans(plan: SmartPlan, cellMeans: readonly number[]): number[] {
  const [{ arms, regimes }, means] = [structureOf(plan), regimeMeans(plan, cellMeans)];
  return arms.map((_, arm) => {
    const own = means.filter((_, d) => regimes[d].arm === arm);
    return sumOf(own, (mean) => mean) / own.length;
  });
}

function signal(study: ClusterSmart): Signal {
  const person = { ...clusters.unit(study), variance: 1 - explainedShare(study) };
  const [{ mean: m, cv }, { effect, variance }] = [sizesLeft(study), signalOf(study, person)];
  // Options are compared within clusters, so what a cluster's people share cancels.
  if (comparedResponse(study) !== undefined) return { effect, variance: variance / m };
  const [{ arms, regimes }, moments] = [structureOf(study), cellMoments(study, person)];
  const [loadings] = contrastsOf(study, moments, [contrastOf(study)], scaleOf(study)).loadings;
  const shared = sumOf(armMeans(study, moments.means), (mean, arm) => {
    const total = sumOf(regimes, (regime, d) => (regime.arm === arm ? loadings[d] : 0));
    return (total ** 2 * (isBinary(study) ? bernoulliVariance(mean) : 1)) / arms[arm].chance;
  });
  const between = ensured(study.icc) - explainedShare(study);
  return { effect, variance: variance / m + between * Math.max(0, 1 + cv ** 2 - 1 / m) * shared };
}

export const clustersOfPeople: Units<ClusterSmart> = {
  ...clusters,
  signal,
  onPaths: (study) => clusters.analysed(study) * clusters.people(study),
};
