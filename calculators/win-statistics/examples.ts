import type { Example } from "../core/design.ts";

export const fiveCategories = [0.1, 0.2, 0.3, 0.25, 0.15];

export const heartFailure = {
  endpoints: [
    { name: "death", type: "survival", controlRate: 0.1, hazardRatio: 0.75, terminal: true },
    { name: "admissions", type: "count", controlRate: 0.5, treatedRate: 0.35, dispersion: 0.8 },
    { name: "walk", type: "continuous", difference: 20, sd: 60, threshold: 30 },
  ],
  endpointCorrelation: 0.4,
  accrualTime: 1,
  followUp: 2,
  dropoutRate: 0.05,
};

export const examples: readonly Example[] = [
  {
    title: "A ranked outcome (DOOR) with five categories",
    about:
      "The control arm's shares are those that Shao, Hamasaki, Evans and Diao simulate. The effect is an illustration.",
    study: { controlProbabilities: fiveCategories, treatedProbabilities: [0.16, 0.24, 0.3, 0.2, 0.1] },
  },
];
