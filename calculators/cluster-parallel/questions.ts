// The other ways to state a cluster trial's question: over visits, as equivalence, or with more outcomes or arms.
import { whenIs } from "../../src/study/outcome-keys.ts";
import type { Study } from "../../src/study/results.ts";
import type { Design, Example } from "../core/design.ts";
import { withArms, type ArmsAdded } from "../shared/additions/arms/arms.ts";
import { withEquivalence, type EquivalenceAdded } from "../shared/additions/equivalence.ts";
import type { PartsOf } from "../shared/additions/family/family.ts";
import { withOutcomes, type OutcomesAdded } from "../shared/additions/outcomes/outcomes.ts";
import type { VisitsAdded } from "../shared/additions/visits/keys.ts";
import { withVisits } from "../shared/additions/visits/visits.ts";
import { parallelArms, type ParallelEffect } from "../shared/parallel/arms.ts";
import { sizesOf, type ClusterParallel } from "./inputs.ts";
import { analysedSize, varianceParts } from "./variance.ts";

export type QuestionsAdded = ArmsAdded<ParallelEffect> &
  OutcomesAdded &
  EquivalenceAdded &
  Pick<VisitsAdded, "times" | "contrast" | "correlation" | "retention">;

const threeArms: Example = {
  title: "Three arms of schools",
  about: "An illustration: two programmes against usual teaching, by Dunnett's test.",
  study: {
    arms: [
      { name: "Tutoring", effectSize: 0.6 },
      { name: "Software", effectSize: 0.5 },
    ],
    icc: 0.05,
    clusterSize: 15,
  },
};

const asClusters = (study: Study): ClusterParallel => study as unknown as ClusterParallel;

const partsOf: PartsOf = (study) =>
  varianceParts(asClusters(study)).map(({ between, within }) => ({
    between,
    within: within / analysedSize(asClusters(study)),
  }));

export function withQuestions(plain: Design): Design {
  const single = withEquivalence(withVisits(plain, [], (study) => sizesOf(asClusters(study))));
  const hooks = { ...parallelArms, partsOf, factorial: whenIs("outcome", "continuous") };
  return withArms(withOutcomes(single, partsOf), hooks, [threeArms]);
}
