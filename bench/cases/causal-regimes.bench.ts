import { analyze, generate } from "../../index.ts";
import type { Analysis, StudyInput } from "../../index.ts";
import type { BenchCase } from "../case.ts";

const regimes = { method: "transition-regimes", covariates: ["x"], compare: ["regime100", "regime000"] };
const lifetime = { method: "quality-adjusted-lifetime", covariates: ["z1", "z2"], horizon: 26 };
const lengths = { design: "treatment-length", n: 500 };

const oneFit = (name: string, study: StudyInput, analysis: Analysis): BenchCase => ({
  name,
  measure() {
    const table = generate(study);
    const start = performance.now();
    analyze(analysis, table);
    return [`${((performance.now() - start) / 1000).toFixed(2)} s for one fit`];
  },
});

const cases: BenchCase[] = [
  {
    name: "treatment-length: a rule against never treating, n = 500",
    study: lengths,
    r: { script: "treatment-length", uses: "glm" },
    estimate: (table) =>
      analyze({ ...lifetime, rule: [1, -1, -1], comparator: [-1, 0, 0] }, table).estimates.difference.estimate,
  },
  {
    name: "transition-regimes: weighting, confounded and censored, n = 200",
    study: { design: "transition-regimes", scenario: "xu-4", n: 200 },
    r: { script: "transition-regimes", uses: "glm and survival" },
    estimate: (table) => analyze(regimes, table).estimates.difference.estimate,
  },
  {
    name: "transition-regimes: weighting, randomised, n = 200",
    study: { design: "transition-regimes", n: 200 },
    r: { script: "transition-randomised", uses: "stats" },
    estimate: (table) => analyze({ ...regimes, propensityModel: "known" }, table).estimates.difference.estimate,
  },
  oneFit("treatment-length: the best rule with lasso weights, n = 500", lengths, {
    ...lifetime,
    smooth: true,
    weightModel: "hal",
  }),
  oneFit(
    "transition-regimes: one-stage DDP-GP, 5,000 sweeps, n = 100",
    { design: "transition-regimes", scenario: "xu-2", n: 100 },
    { method: "log-survival-effect", covariates: ["x1", "x2"] },
  ),
];

export default cases;
