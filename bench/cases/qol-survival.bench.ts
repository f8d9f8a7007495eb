import { analyze } from "../../src/estimators/analyze.ts";
import type { BenchCase } from "../case.ts";

const deaths = { controlSurvival: 0.7, hazardRatio: 0.8, prognosticHazardRatio: 0.7, attrition: 0.1 };
const scores = { controlMean: 50, difference: 5, sd: 20, baselineCorrelation: 0.6, missing: 0.1 };
const joint = { method: "joint-qol-survival", landmark: 1, threshold: 50, covariates: ["baseline"] };

const cases: BenchCase[] = [
  {
    name: "qol-survival: 600 participants, one-step estimator",
    study: { design: "qol-survival", n: 600, ...deaths, ...scores },
    r: { script: "qol-survival", uses: "survival and glm" },
    estimate: (table) => analyze(joint, table).estimates.joint.estimate,
    target: 20,
  },
];

export default cases;
