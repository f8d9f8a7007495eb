import type { ReplicateCase } from "../case.ts";

const trial = { design: "cluster-parallel", clusters: 20, clusterSize: 50 };
const survival = { ...trial, outcome: "survival", hazardRatio: 0.7, controlRate: 1, followUp: 1, kendallTau: 0.05 };

const cases: ReplicateCase[] = [
  {
    name: "two-arm: 128 participants, t test",
    study: { design: "two-arm", n: 128, effectSize: 0.5 },
    r: { script: "two-arm", uses: "t.test" },
  },
  {
    name: "cluster-parallel: 20 clusters × 50, linear mixed model",
    study: { ...trial, effectSize: 0.3, icc: 0.05 },
    r: { script: "parallel-mixed", uses: "lme4" },
  },
  {
    name: "cluster-parallel: 20 clusters × 50, binary, exchangeable GEE",
    study: { ...trial, outcome: "binary", controlRisk: 0.3, treatedRisk: 0.45, icc: 0.05 },
    r: { script: "parallel-gee", uses: "geepack" },
    target: 500,
  },
  {
    name: "cluster-parallel: 20 clusters × 50, marginal Cox, robust variance",
    study: { ...survival, analyses: { robust: { method: "marginal-cox", variance: "robust" } } },
    r: { script: "parallel-cox", uses: "survival" },
    target: 20,
  },
  { name: "cluster-parallel: the same, marginal Cox, Mancl-DeRouen variance", study: survival },
  {
    name: "cluster-parallel: 14 clusters × 15, constrained, with its permutation test",
    study: {
      ...{ design: "cluster-parallel", clusters: 14, clusterSize: 15, effectSize: 0.6, icc: 0.05 },
      ...{ randomisation: "constrained", clusterCovariates: 3, r2Cluster: 0.4 },
      analyses: { permutation: { method: "permutation" } },
    },
  },
];

const byRows = cases
  .slice(0, 4)
  .map((each) => ({ ...each, name: `${each.name}, row by row`, byRows: true, target: 30 }));

export default [...cases, ...byRows];
