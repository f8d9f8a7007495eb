// The other ways to state a two-arm trial's question: by an exact test, over visits, as equivalence, or with more outcomes or arms.
import { whenIs } from "../../src/study/outcome-keys.ts";
import type { Design, Example } from "../core/design.ts";
import { withArms, type ArmsAdded } from "../shared/additions/arms/arms.ts";
import { withEquivalence, type EquivalenceAdded } from "../shared/additions/equivalence.ts";
import type { PartsOf } from "../shared/additions/family/family.ts";
import { withOutcomes, type OutcomesAdded } from "../shared/additions/outcomes/outcomes.ts";
import type { VisitsAdded } from "../shared/additions/visits/keys.ts";
import { withVisits } from "../shared/additions/visits/visits.ts";
import { parallelArms, type ParallelEffect } from "../shared/parallel/arms.ts";
import { armLevels } from "../shared/parallel/effect.ts";
import { withExactRisks } from "./exact.ts";
import { countVariance } from "./formula.ts";
import { residualVariances, type TwoArm } from "./inputs.ts";

export type QuestionsAdded = ArmsAdded<ParallelEffect> & OutcomesAdded & VisitsAdded & EquivalenceAdded;

const examples = {
  visits: {
    title: "Four visits, with dropout",
    about: "An illustration, in weeks: the difference at the last visit, by which 30% have left.",
    study: { times: [0, 4, 8, 12], difference: 4, sd: 6, iac: 0.7, correlation: "ar1", attrition: 0.3 },
  },
  equivalence: {
    title: "Equivalence of two means",
    about: "An illustration: the 90% interval is to lie within 5 points either way.",
    study: { difference: 1, sd: 10, margin: [-5, 5], sides: 1 },
  },
  outcomes: {
    title: "Two outcomes that must both succeed",
    about: "An illustration: a score that rises, and relapses that fall.",
    study: {
      outcomes: [
        { name: "Function", difference: 6, sd: 10 },
        { name: "Relapse", outcome: "binary", controlRisk: 0.5, treatedRisk: 0.25 },
      ],
      endpointCorrelation: 0.5,
    },
  },
  arms: {
    title: "Two doses against one control",
    about: "An illustration: Dunnett's test, with 80% power for the weaker dose.",
    study: {
      sd: 10,
      arms: [
        { name: "Low dose", difference: 7 },
        { name: "High dose", difference: 9 },
      ],
    },
  },
} satisfies Record<string, Example>;

const partsOf: PartsOf = (given) => {
  const study = given as unknown as TwoArm;
  const ofLevel = (level: number): number =>
    study.outcome === "binary" ? level * (1 - level) : countVariance(study, level);
  const variances = study.outcome === "continuous" ? residualVariances(study) : armLevels(study).map(ofLevel);
  return variances.map((within) => ({ between: 0, within }));
};

export function withQuestions(plain: Design): Design {
  const single = withEquivalence(withVisits(withExactRisks(plain), [examples.visits]), [examples.equivalence]);
  const hooks = { ...parallelArms, partsOf, factorial: whenIs("outcome", "continuous", "binary") };
  return withArms(withOutcomes(single, partsOf, [examples.outcomes]), hooks, [examples.arms]);
}
