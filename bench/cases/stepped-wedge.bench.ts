import { calculate } from "../../calculators/core/calculate.ts";
import type { BenchCase } from "../case.ts";
import { formatTime, timeOf } from "../timing.ts";

const wedge = { design: "stepped-wedge", sequences: 4, clusters: 24, clusterSize: 50, icc: 0.05, cac: 0.8 };
const long = { design: "stepped-wedge", sequences: 20, effectSize: 0.1, icc: 0.05, cac: 0.9, correlation: "decay" };

const cases: BenchCase[] = [
  {
    name: "stepped-wedge: 24 clusters × 5 periods × 50, nested mixed model",
    study: { ...wedge, effectSize: 0.2 },
    r: { script: "stepped-wedge-mixed", uses: "lme4" },
    tolerance: 1e-4,
    target: 200,
  },
  {
    name: "stepped-wedge: the same, binary, cluster-period GEE",
    study: { ...wedge, outcome: "binary", controlRisk: 0.2, treatedRisk: 0.14 },
  },
  {
    name: "stepped-wedge: the same, ANCOVA III",
    study: { ...wedge, effectSize: 0.2, formula: "ancova", r2Cluster: 0.5, r2Individual: 0.3 },
  },
  {
    name: "stepped-wedge: formula for 20 sequences and 21 periods (a frame is 16.7 ms)",
    measure: () =>
      Object.entries({
        Power: { clusters: 40, clusterSize: 20 },
        "Number of clusters": { clusterSize: 20 },
        "Cluster size": { clusters: 200, solveFor: "clusterSize" },
      }).map(([unknown, sizes]) => `${unknown}: ${formatTime(timeOf(() => calculate({ ...long, ...sizes })))}`),
  },
];

export default cases;
