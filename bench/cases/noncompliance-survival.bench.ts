import type { BenchCase } from "../case.ts";

const refusals = { neverTakers: 0.2, alwaysTakers: 0.1, attrition: 0.15 };
const compliers = { design: "noncompliance-survival", n: 848, controlSurvival: 0.6, hazardRatio: 0.6, ...refusals };

const cases: BenchCase[] = [
  {
    name: "noncompliance-survival: 848 participants, survival among compliers",
    study: compliers,
    r: { script: "noncompliance-survival", uses: "survival" },
    target: 20,
  },
  {
    name: "noncompliance-survival: the same, restricted mean",
    study: { ...compliers, estimand: "rmst" },
    r: { script: "noncompliance-rmst", uses: "survival" },
  },
  {
    name: "noncompliance-survival: Lee's scenario (i), 1,000 participants, five covariates",
    study: { design: "noncompliance-survival", scenario: "lee-1", n: 1000 },
  },
];

export default cases;
