import type { Example } from "../../core/design.ts";

export const addedExamples: readonly Example[] = [
  {
    title: "Hospitals start in three batches",
    about: "An illustration: the batches overlap, and the sequences are filled one hospital at a time.",
    study: {
      sequences: 3,
      batches: 3,
      batchOffset: 2,
      fill: "near-equal",
      effectSize: 0.3,
      clusterSize: 20,
      icc: 0.05,
      cac: 0.8,
    },
  },
  {
    title: "Analysed by a logistic mixed model",
    about: "An illustration: the odds ratio is within a cluster, and the risks and the ICC are the population's.",
    study: {
      sequences: 4,
      outcome: "binary",
      formula: "conditional",
      controlRisk: 0.3,
      treatedRisk: 0.235,
      clusterSize: 50,
      icc: 0.04,
      cac: 0.8,
    },
  },
  {
    title: "Wards within hospitals",
    about: "An illustration: hospitals are randomised, and patients of one ward are more alike than those of two.",
    study: {
      sequences: 4,
      effectSize: 0.35,
      subclusters: 3,
      clusterSize: 12,
      icc: 0.02,
      subclusterIcc: 0.1,
      cac: 0.8,
    },
  },
  {
    title: "Time to the removal of a catheter",
    about: "An illustration: each period's new patients are followed for 14 to 30 days, and analysed by a Cox model.",
    study: {
      sequences: 3,
      outcome: "survival",
      hazardRatio: 1.5,
      controlMedian: 7,
      followUp: 14,
      accrualTime: 16,
      clusterSize: 8,
      kendallTau: 0.02,
      cac: 0.5,
    },
  },
];
