import { analyze } from "../../src/estimators/analyze.ts";
import type { BenchCase } from "../case.ts";

const deaths = { controlSurvival: 0.7, hazardRatio: 0.8, prognosticHazardRatio: 0.7, attrition: 0.1 };
const scores = { controlMean: 50, difference: 5, sd: 20, baselineCorrelation: 0.6, missing: 0.1 };
const joint = { method: "joint-qol-survival", landmark: 1, threshold: 50, covariates: ["baseline"] };
const refusals = { neverTakers: 0.2, alwaysTakers: 0.1, attrition: 0.15 };
const compliers = { design: "noncompliance-survival", n: 848, controlSurvival: 0.6, hazardRatio: 0.6, ...refusals };

const cases: BenchCase[] = [
  {
    name: "qol-survival: 600 participants, one-step estimator",
    study: { design: "qol-survival", n: 600, ...deaths, ...scores },
    r: { script: "qol-survival", uses: "survival and glm" },
    estimate: (table) => analyze(joint, table).estimates.joint.estimate,
    target: 20,
  },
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
