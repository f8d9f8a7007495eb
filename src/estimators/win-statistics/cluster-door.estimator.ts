import { tCdf } from "../../numerics/distributions.ts";
import { FitError } from "../../study/errors.ts";
import { choices, type Fields, type Values } from "../../study/fields.ts";
import { counted } from "../../study/format.ts";
import type { Estimate, Warning } from "../../study/results.ts";
import { noEquivalentInR } from "../declaration.ts";
import { analysisKeys } from "../estimator.ts";
import { Door, fewestSplitClusters } from "./door.ts";
import { maximumCriticalValue, maximumTail } from "./maximum.ts";
import { comparisonChoices } from "./measures.ts";
import { estimateOf, termAnalysis, winEstimator, type Term } from "./method.ts";
import { endpointRoles, sharedOptions, testOptions } from "./options.ts";

const fields = {
  ...sharedOptions,
  cluster: analysisKeys.cluster,
  withinWeights: {
    kind: "choice",
    choices: choices({ pairs: "Number of pairs", "inverse-variance": "Inverse variance" }),
    default: "pairs",
    advanced: true,
    label: "Weights of the clusters",
    help: "For the within-cluster estimate. Inverse-variance weights are biased unless clusters are large.",
  },
  withinVariance: {
    kind: "choice",
    choices: choices({ empirical: "From the spread of the clusters", "cluster-wise": "From within each cluster" }),
    default: "empirical",
    advanced: true,
    label: "Within-cluster variance",
    help: "Shao's Types 1 and 3, or Type 2, which needs large clusters. Inverse-variance weights have their own.",
  },
  smallSample: {
    kind: "boolean",
    default: true,
    advanced: true,
    label: "Correct for few clusters",
    help: "Inflates the variances and uses t in place of the normal.",
  },
  term: {
    kind: "choice",
    choices: [...comparisonChoices, { value: "difference", label: "Between minus within" }],
    default: "between",
    defaultText: "the study's comparison",
    advanced: true,
    label: "Comparison to simulate",
    help: "The one that a simulation follows. An analysis reports all that the data allow.",
  },
  ...testOptions,
} as const satisfies Fields;

export type DoorOptions = Values<typeof fields>;

/** The larger Wald statistic: towards `side`, or in absolute value if that is 0. Undefined if a variance is 0. */
function largerStatistic(between: Term, within: Term, side: number): number | undefined {
  if (between.se === 0 || within.se === 0) return undefined;
  const [first, second] = [(between.estimate - 0.5) / between.se, (within.estimate - 0.5) / within.se];
  return side === 0 ? Math.max(Math.abs(first), Math.abs(second)) : Math.max(side * first, side * second);
}

function warningsOf({ clusterCount, splitCount }: Door): Warning[] {
  const warnings: Warning[] = [];
  if (clusterCount < 6) {
    const message = `With ${clusterCount} clusters the between-cluster variance is unreliable. It needs at least 6.`;
    warnings.push({ code: "few-clusters", message, key: "cluster" });
  }
  if (splitCount > 0 && splitCount < fewestSplitClusters) {
    const message = `Both arms are found in only ${counted(splitCount, "cluster")}. A within-cluster estimate needs ${fewestSplitClusters}.`;
    warnings.push({ code: "few-split-clusters", message, key: "cluster" });
  }
  return warnings;
}

export default winEstimator<DoorOptions>({
  id: "cluster-door",
  title: "DOOR probabilities between and within clusters",
  summary: "The win probability from pairs in different clusters, from pairs in one cluster, and from both.",
  reads: { shape: "person", roles: { ...endpointRoles, cluster: "cluster" } },
  estimand: "win-probability",
  traits: ["pairwise", "within-and-between", "arms-within-clusters"],
  inR: noEquivalentInR,
  fields,
  fitSample(sample, options) {
    const { alpha, sides } = options;
    const door = new Door(options);
    const between = door.fitBetween(sample);
    const joint = door.fitJoint(between);
    const estimates: Record<string, Estimate> = { between: estimateOf(between, 0.5, options, "value") };
    const counts = { clusters: door.clusterCount, clustersWithBothArms: door.splitCount };
    if (!joint) return { estimates, details: counts, warnings: warningsOf(door) };

    const { within, combined, difference, correlation, withinWeight } = joint;
    const { df } = combined;
    estimates.within = estimateOf(within, 0.5, options, "value");
    estimates.combined = estimateOf(combined, 0.5, options, "value");
    estimates.difference = estimateOf(difference, 0, options, "difference");
    const larger = largerStatistic(between, within, sides === 2 ? 0 : 1);
    if (larger !== undefined) {
      const p = maximumTail(larger, correlation, df, sides);
      estimates.max = { estimate: larger, ...(Number.isFinite(df) && { df }), p, scale: "value" };
    }
    const criticalValue = maximumCriticalValue(alpha, correlation, df, sides);
    return { estimates, details: { ...counts, correlation, withinWeight, criticalValue }, warnings: warningsOf(door) };
  },
  sampleAnalysis(options, test) {
    const { term, sides } = options;
    const door = new Door(options);
    const analyse = termAnalysis(options, test, term === "difference" ? 0 : 0.5);
    return (sample) => {
      const between = door.fitBetween(sample);
      if (term === "between") return analyse(between);
      const joint = door.fitJoint(between);
      if (!joint) throw new FitError(`Fewer than ${fewestSplitClusters} clusters held both arms.`);
      if (term === "combined") return { rejects: analyse(joint.combined).rejects };
      if (term !== "max") return analyse(joint[term]);

      const larger = largerStatistic(between, joint.within, sides === 2 ? 0 : test.side);
      if (larger === undefined) return { rejects: false };
      // The p-value lies between one statistic's and twice that, which settles most trials without the integral.
      const { df } = joint.combined;
      const single = sides * tCdf(-larger, df);
      if (single >= test.alpha || 2 * single < test.alpha) return { rejects: single < test.alpha };
      return { rejects: maximumTail(larger, joint.correlation, df, sides) < test.alpha };
    };
  },
});
