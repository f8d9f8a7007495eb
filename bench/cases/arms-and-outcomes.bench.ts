import { calculate } from "../../index.ts";
import type { BenchCase } from "../case.ts";

const fourDoses = (at: number): { design: string; [key: string]: unknown } => ({
  design: "two-arm",
  // Each run has effects of its own, so that nothing is remembered from the one before.
  arms: [0.3, 0.35, 0.4, 0.5].map((effect) => ({ effectSize: effect + at / 1000 })),
  multiplicity: "holm",
});

const cases: BenchCase[] = [
  {
    name: "two-arm: 96 participants at four visits, MMRM",
    study: {
      design: "two-arm",
      n: 96,
      times: [0, 4, 8, 12],
      difference: 4,
      sd: 6,
      iac: 0.7,
      correlation: "ar1",
      attrition: 0.3,
    },
    r: { script: "visits-gls", uses: "nlme" },
    tolerance: 1e-4,
    target: 200,
  },
  {
    name: "two-arm: the size for four doses by Holm's procedure",
    measure() {
      const times = Array.from({ length: 10 }, (_, at) => {
        const start = process.cpuUsage();
        calculate(fourDoses(at));
        const { user, system } = process.cpuUsage(start);
        return (user + system) / 1000;
      });
      const median = times.toSorted((a, b) => a - b)[5];
      return [
        `${median.toFixed(1)} ms of CPU time, and ${times[0].toFixed(0)} ms the first time; the aim is under 100 ms`,
      ];
    },
  },
];

export default cases;
