import { calculate } from "../../calculators/core/calculate.ts";
import { optimise } from "../../simulations/plan.ts";
import type { BenchCase } from "../case.ts";
import { formatTime, timeOf } from "../timing.ts";

const wedge = { design: "stepped-wedge", sequences: 4, clusters: 24, clusterSize: 50, icc: 0.05, cac: 0.8 };
const long = { design: "stepped-wedge", sequences: 20, effectSize: 0.1, icc: 0.05, cac: 0.9, correlation: "decay" };

const risks = { outcome: "binary", controlRisk: 0.3, treatedRisk: 0.22 };

/** The layout of the ADVANCE TRAUMA protocol. */
const batched = {
  design: "stepped-wedge",
  ...{ sequences: 5, baselinePeriods: 4, transitionPeriods: 1, finalPeriods: 4 },
  ...{ batches: 6, batchOffset: 7, batchPeriodEffects: "calendar", clusters: 60, clusterSize: 12 },
  ...{ outcome: "binary", controlRisk: 0.2, treatedRisk: 0.15, icc: 0.02, cac: 0.9, correlation: "decay" },
};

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
    name: "stepped-wedge: 16 clusters × 5 periods × 50, logistic mixed model",
    study: { ...wedge, ...risks, clusters: 16, formula: "conditional", icc: undefined, clusterSd: 0.45 },
    r: { script: "stepped-wedge-glmm", uses: "lme4" },
    tolerance: 1e-3,
    target: 150,
  },
  {
    name: "stepped-wedge: 60 clusters in six batches over 48 periods, GEE with decay (the aim is under 5 ms)",
    study: batched,
  },
  {
    name: "stepped-wedge: the best layouts of 24 clusters",
    async measure() {
      const lines: string[] = [];
      for (const periods of [9, 13]) {
        const [study, start] = [{ ...wedge, sequences: undefined, periods, effectSize: 0.2 }, performance.now()];
        await optimise(study, { stress: false });
        lines.push(`${periods} periods: ${formatTime(performance.now() - start)}`);
      }
      return lines;
    },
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
