import { FitError } from "../../study/errors.ts";
import type { Fields, Values } from "../../study/fields.ts";
import { droppedStrataWarnings, estimateOf, oneArmOnly, termAnalysis, winEstimator, type Term } from "./method.ts";
import { endpointRoles, sharedOptions, strataOption, testOptions } from "./options.ts";
import { Partition } from "./pairs/partition.ts";
import type { Sample } from "./pairs/sample.ts";
import { Scorer } from "./pairs/scorer.ts";

const fields = { ...sharedOptions, strata: strataOption, ...testOptions } as const satisfies Fields;

/** The treated arm's wins minus losses against everyone, with its permutation variance. */
function scoreTest(sample: Sample, scorer: Scorer, groups: Partition): Term & { droppedStrata: number } {
  groups.split(sample, sample.strata);
  scorer.prepare(sample);
  let [estimate, variance, droppedStrata] = [0, 0, 0];
  for (let group = 0; group < groups.count; group++) {
    if (!groups.hasBothArms(group)) {
      droppedStrata++;
      continue;
    }
    const rows = groups.bothArms(group);
    scorer.score(sample, rows, rows);
    let squares = 0;
    for (let at = 0; at < rows.length; at++) {
      const row = rows[at];
      const net = scorer.wins[row] - scorer.losses[row];
      estimate += sample.weights[row] * sample.arms[row] * net;
      squares += sample.weights[row] * net * net;
    }
    const [treated, control] = [groups.sizeOf(group, 1), groups.sizeOf(group, 0)];
    variance += (treated * control * squares) / ((treated + control) * (treated + control - 1));
  }
  if (droppedStrata === groups.count) throw new FitError(sample.strata ? "No stratum holds both arms." : oneArmOnly);
  return { estimate, se: Math.sqrt(variance), df: Infinity, droppedStrata };
}

export default winEstimator<Values<typeof fields>>({
  id: "finkelstein-schoenfeld",
  title: "Finkelstein-Schoenfeld test",
  summary: "A score test on a hierarchy of endpoints. For one ordered outcome it is the Wilcoxon rank-sum test.",
  reads: { shape: "person", roles: { ...endpointRoles, strata: "strata" } },
  estimand: "none",
  traits: ["pairwise"],
  inR: "For one outcome, `wilcox.test(correct = FALSE, exact = FALSE)` gives the test. For a hierarchy it is the test of the winratiosim package, but for the rule at equal times.",
  fields,
  fitSample(sample, options) {
    const term = scoreTest(sample, new Scorer(), new Partition());
    return {
      estimates: { score: estimateOf(term, 0, options, "value") },
      details: { z: term.se > 0 ? term.estimate / term.se : undefined },
      warnings: droppedStrataWarnings(term.droppedStrata),
    };
  },
  sampleAnalysis(options, test) {
    const [scorer, groups, analyse] = [new Scorer(), new Partition(), termAnalysis(options, test, 0)];
    return (sample) => {
      const { rejects, statistic, df } = analyse(scoreTest(sample, scorer, groups));
      return { rejects, statistic, df };
    };
  },
});
