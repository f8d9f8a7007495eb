import { analyze } from "../../index.ts";
import type { BenchCase } from "../case.ts";

const frailty = { method: "competing-frailty", correlated: false, covariates: ["x"] };
const mixture = { method: "competing-mixture", cluster: "cluster", censoringStrata: "treatment", resamples: 0 };
const centres = {
  design: "multicentre-competing-risks",
  clusters: 20,
  clusterSize: 30,
  hazardRatio: 1.5,
  rates: [0.3, 0.15],
  followUp: 2,
};

const cases: BenchCase[] = [
  {
    // survival estimates the centres' variance a little differently.
    name: "multicentre-competing-risks: 20 centres of 30, independent centre effects",
    study: { ...centres, analyses: { primary: frailty } },
    r: { script: "centre-frailty", uses: "survival" },
    estimate: (table) => analyze(frailty, table).estimates.treatment1.estimate,
    tolerance: 0.005,
  },
  {
    name: "multicentre-competing-risks: the same, correlated",
    study: centres,
    r: { script: "centre-correlated", uses: "by matrices, with no package" },
    estimate: (table) => analyze({ ...frailty, correlated: true }, table).estimates.treatment1.estimate,
  },
  {
    name: "competing-mixture: 100 clusters, 100 refits",
    study: { design: "competing-mixture", scenario: "dharmarajan-2" },
    r: { script: "competing-mixture", uses: "by matrices, with no package" },
    estimate: (table) => analyze(mixture, table).estimates.cause.estimate,
    // Both sides stop once a step is below 1e-5.
    tolerance: 1e-4,
  },
];

export default cases;
