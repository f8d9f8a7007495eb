import { analyze } from "../../index.ts";
import type { BenchCase } from "../case.ts";
import { oneFit } from "../one-fit.ts";

const lifetime = { method: "quality-adjusted-lifetime", covariates: ["z1", "z2"], horizon: 26 };
const lengths = { design: "treatment-length", n: 500 };

const cases: BenchCase[] = [
  {
    name: "treatment-length: a rule against never treating, n = 500",
    study: lengths,
    r: { script: "treatment-length", uses: "glm" },
    estimate: (table) =>
      analyze({ ...lifetime, rule: [1, -1, -1], comparator: [-1, 0, 0] }, table).estimates.difference.estimate,
  },
  oneFit("treatment-length: the best rule with lasso weights, n = 500", lengths, {
    ...lifetime,
    smooth: true,
    weightModel: "hal",
  }),
];

export default cases;
