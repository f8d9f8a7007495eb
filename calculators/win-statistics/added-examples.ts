// These follow the plain design's examples. A page needs none of them for its first answer.
import type { Example } from "../core/design.ts";
import { fiveCategories, heartFailure } from "./examples.ts";

export const addedExamples: readonly Example[] = [
  {
    title: "Heart failure: death, admissions, then a walk test",
    about: "An illustration, with times in years and the walk in metres. The share of ties follows from the endpoints.",
    study: heartFailure,
  },
  {
    title: "A known win ratio and share of ties",
    about: "An illustration of Yu and Ganju's formula.",
    study: { winRatio: 1.5, tieProbability: 0.1, power: 0.9 },
  },
  {
    title: "HF-ACTION: death, then first admission",
    about: "The control arm of the WR package's sample-size example, in years, with hazard ratios of 0.8 and 0.7.",
    study: {
      endpoints: [
        { name: "death", type: "survival", controlRate: 0.1088785, hazardRatio: 0.8, terminal: true },
        { name: "admission", type: "survival", controlRate: 0.679698, hazardRatio: 0.7 },
      ],
      copula: "gumbel",
      kendallTau: 0.48065,
      accrualTime: 3,
      followUp: 1,
      dropoutRate: 0.05,
    },
  },
  {
    title: "Hospitals randomised whole",
    about: "An illustration: a win ratio in a cluster trial, with a rank ICC.",
    study: { assignment: "cluster", winRatio: 1.4, tieProbability: 0.3, clusterSize: 30, icc: 0.05 },
  },
  {
    title: "Both arms in every hospital",
    about: "An illustration: patients are compared with others in their own hospital.",
    study: {
      assignment: "within-cluster",
      controlProbabilities: fiveCategories,
      oddsRatio: 1.5,
      clusterSize: 24,
      icc: 0.1,
    },
  },
  {
    title: "Twins: some pairs split between the arms",
    about: "An illustration: half of the pairs get one treatment each, and both kinds of comparison are combined.",
    study: { assignment: "mixed", controlProbabilities: fiveCategories, oddsRatio: 1.6, clusterSize: 2, icc: 0.3 },
  },
];
