import { analyze } from "../../index.ts";
import type { BenchCase } from "../case.ts";
import { oneFit } from "../one-fit.ts";

const regimes = { method: "transition-regimes", covariates: ["x"], compare: ["regime100", "regime000"] };

const cases: BenchCase[] = [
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
  oneFit(
    "transition-regimes: one-stage DDP-GP, 5,000 sweeps, n = 100",
    { design: "transition-regimes", scenario: "xu-2", n: 100 },
    { method: "log-survival-effect", covariates: ["x1", "x2"] },
  ),
];

export default cases;
