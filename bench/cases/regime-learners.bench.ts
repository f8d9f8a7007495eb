import { exampleModel } from "../../calculators/shared/own-model.ts";
import { analyze } from "../../index.ts";
import type { BenchCase } from "../case.ts";

// R's rivals score no regime, so the cases that have one use the least test population.
const paired = { design: "dynamic-regime", testSize: 1000 } as const;
const alone = { design: "dynamic-regime", testSize: 20_000 } as const;

const linnStages = [1, 2].map((k) => ({
  treatment: `a${k}`,
  main: [`x${k}1`, `x${k}2`],
  contrast: [`x${k}1`, `x${k}2`],
}));
const baseline = ["x11", "x12"];
const dwols = {
  method: "dwols",
  stages: [{ treatment: "a1", main: baseline, contrast: baseline, propensity: baseline }],
};

const cases: BenchCase[] = [
  {
    name: "learners: IQ-learning, n = 250",
    study: { ...paired, scenario: "linn-heteroscedastic", n: 250 },
    r: { script: "iq-learning", uses: "lm" },
    estimate: (table) => Number(analyze({ method: "iq-learning", stages: linnStages }, table).details.estimatedValue),
    target: 30,
  },
  {
    name: "learners: dWOLS, n = 1,000",
    study: { ...paired, scenario: "confounded-outcome", n: 1000, analyses: { dwols: { method: "dwols" } } },
    r: { script: "dwols", uses: "glm and lm" },
    estimate: (table) => analyze(dwols, table).estimates.a1.estimate,
    target: 30,
  },
  {
    name: "learners: dWOLS sensitivity, 100 draws, n = 1,000",
    study: {
      ...paired,
      scenario: "confounded-outcome",
      n: 1000,
      analyses: { drawn: { method: "dwols-sensitivity", resamples: 100 } },
    },
    r: { script: "dwols-sensitivity", uses: "glm and lm" },
    estimate(table) {
      const confounder = { terms: [...baseline, "a1"], coefficients: [-0.264, 0.217, -0.357, 0.528], effect: 2 };
      return analyze({ ...dwols, method: "dwols-sensitivity", confounder, resamples: 0 }, table).estimates.a1.estimate;
    },
    target: 30,
  },
  { name: "learners: robust Q-learning, n = 500", study: { ...alone, scenario: "ertefaie-regular", n: 500 } },
  { name: "learners: choice by 100 splits, n = 500", study: { ...alone, scenario: "wang-tom-trees", n: 500 } },
  { name: "learners: subgroup mixture, n = 400", study: { ...alone, scenario: "yu-prostate", n: 400 } },
  { name: "learners: Q-learning on typed formulas, n = 300", study: { ...alone, model: exampleModel, n: 300 } },
];

export default cases;
