import type { BenchCase } from "../case.ts";

const trial = { design: "smart", n: 300, responseRate: 0.4 };

const cases: BenchCase[] = [
  {
    name: "smart: 300 people, continuous",
    study: { ...trial, effectSize: 0.4 },
    r: { script: "smart", uses: "geepack" },
  },
  {
    name: "smart: 300 people, binary",
    study: { ...trial, outcome: "binary", treatedRisk: 0.6, controlRisk: 0.4 },
    r: { script: "smart-binary", uses: "geepack" },
  },
  {
    name: "smart: 300 people, 3 visits",
    study: { ...trial, effectSize: 0.4, times: [0, 1, 2], iac: 0.5 },
    r: { script: "smart-longitudinal", uses: "geepack" },
    // The rival's working correlation is fixed at the true value, and ours is estimated.
    tolerance: 0.02,
  },
  {
    name: "smart: 300 people, survival",
    study: { ...trial, outcome: "survival", hazardRatio: 0.6, eventProbability: 0.6 },
    r: { script: "smart-cox", uses: "survival" },
  },
];

export default cases;
