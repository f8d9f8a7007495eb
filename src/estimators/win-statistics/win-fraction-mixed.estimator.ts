import { allocateCells } from "../../models/cells.ts";
import { expit } from "../../models/glm/links.ts";
import { MixedModel } from "../../models/mixed/mixed.ts";
import { FitError } from "../../study/errors.ts";
import type { Fields, Values } from "../../study/fields.ts";
import { analysisKeys } from "../estimator.ts";
import { ClusterScores } from "./cluster-scores.ts";
import { estimateOf, oneArmOnly, standardErrorOf, termAnalysis, winEstimator, type Term } from "./method.ts";
import { endpointRoles, sharedOptions, testOptions } from "./options.ts";
import { Partition } from "./pairs/partition.ts";
import { floats, type Sample } from "./pairs/sample.ts";
import { Scorer } from "./pairs/scorer.ts";

const fields = { ...sharedOptions, cluster: analysisKeys.cluster, ...testOptions } as const satisfies Fields;

const slope = [0, 1];

/** Regresses each participant's share of wins, plus half that of ties, on treatment. Reuses its buffers between fits. */
class WinFractions {
  icc = 0;
  private model = new MixedModel(allocateCells(0, 0, 2));
  private readonly scorer = new Scorer();
  private readonly groups = new Partition();
  private readonly clusters = new ClusterScores();
  private fractions: Float64Array = new Float64Array(0);

  fit(sample: Sample): Term {
    const { scorer, groups, clusters } = this;
    groups.split(sample);
    if (!groups.hasBothArms(0)) throw new FitError(oneArmOnly);
    scorer.prepare(sample);
    scorer.scoreArms(sample, groups.rowsOf(0, 1), groups.rowsOf(0, 0));
    // Measured from ½, which changes only the intercept.
    const fractions = (this.fractions = floats(this.fractions, sample.size));
    for (let row = 0; row < sample.size; row++) {
      fractions[row] = (scorer.wins[row] - scorer.losses[row]) / (2 * groups.sizeOf(0, 1 - sample.arms[row]));
    }
    clusters.gather(sample, fractions);

    const df = clusters.count - 2;
    const room = clusters.sizes.length;
    if (this.model.cells.size.length < room) this.model = new MixedModel(allocateCells(room, room, 2));
    const { model } = this;
    const { starts, size, means, scatter } = model.cells;
    const firstMeans = [NaN, NaN];
    let stray = 0;
    for (let cluster = 0; cluster < clusters.count; cluster++) {
      const mean = clusters.sums[cluster] / (size[cluster] = clusters.sizes[cluster]);
      const arm = clusters.arms[cluster];
      starts[cluster + 1] = cluster + 1;
      means[3 * cluster] = 1;
      means[3 * cluster + 1] = arm;
      means[3 * cluster + 2] = mean;
      scatter[9 * cluster + 8] = Math.max(0, clusters.squares[cluster] - mean * clusters.sums[cluster]);
      if (Number.isNaN(firstMeans[arm])) firstMeans[arm] = mean;
      stray += scatter[9 * cluster + 8] + (mean - firstMeans[arm]) ** 2;
    }
    // When one arm wins every pair, or all tie, there is an estimate but no variance to fit.
    this.icc = 0;
    if (stray < 1e-12) return { estimate: (firstMeans[1] - firstMeans[0] + 1) / 2, se: 0, df };
    model.cells.count = clusters.count;
    model.fit("exchangeable");
    this.icc = model.components.cluster / (1 + model.components.cluster);
    // The slope's own standard error, not half of it: each arm's fractions carry only that arm's part of the noise.
    return { estimate: (model.coefficients[1] + 1) / 2, se: standardErrorOf(model.variance(slope)), df };
  }
}

/** A probability of 0 or 1 has no logit, and so no test. */
function onLogitScale({ estimate, se, df }: Term): Term {
  const spread = estimate * (1 - estimate);
  return spread > 0
    ? { estimate: Math.log(estimate / (1 - estimate)), se: se / spread, df }
    : { estimate: 0, se: 0, df };
}

export default winEstimator<Values<typeof fields>>({
  id: "win-fraction-mixed",
  title: "Mixed model of win fractions",
  summary: "The win probability in a cluster trial, from a linear mixed model of each participant's share of wins.",
  reads: { shape: "person", roles: { ...endpointRoles, cluster: "cluster" } },
  estimand: "win-probability",
  traits: ["pairwise", "mixed-model"],
  inR: "`nlme::lme` by REML on the participants' win fractions gives the same fit.",
  fields,
  fitSample(sample, options) {
    const fractions = new WinFractions();
    const term = fractions.fit(sample);
    const tested = estimateOf(onLogitScale(term), 0, options, "value", expit);
    return {
      estimates: { winProbability: { ...tested, estimate: term.estimate, se: term.se } },
      details: { icc: fractions.icc },
      warnings: [],
    };
  },
  sampleAnalysis(options, test) {
    const [fractions, analyse] = [new WinFractions(), termAnalysis(options, test, 0)];
    return (sample) => {
      const { estimate, se, df } = fractions.fit(sample);
      const logit = onLogitScale({ estimate, se, df });
      const { lower = 0, upper = 0, rejects } = analyse(logit);
      return logit.se > 0
        ? { estimate, se, lower: expit(lower), upper: expit(upper), rejects }
        : { estimate, se, rejects };
    };
  },
});
