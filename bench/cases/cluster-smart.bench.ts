import type { BenchCase } from "../case.ts";

const cases: BenchCase[] = [
  {
    name: "cluster-smart: 60 clusters of 10",
    study: { design: "cluster-smart", clusters: 60, clusterSize: 10, icc: 0.05, effectSize: 0.3, responseRate: 0.3 },
    r: { script: "cluster-smart", uses: "geepack" },
    target: 100,
  },
];

export default cases;
