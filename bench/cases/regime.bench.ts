import { readFileSync } from "node:fs";
import { scenarios } from "../../calculators/optimal-regime/scenarios.ts";
import { analyze, calculate, readTable } from "../../index.ts";
import type { BenchCase } from "../case.ts";

const { stages } = scenarios["rose-normal"];
const bookStages = [
  { treatment: "a1", main: ["o1"], contrast: ["o1"] },
  { treatment: "a2", main: ["o1", "a1", "o1:a1"], contrast: ["o2", "a1"] },
];

const cases: BenchCase[] = [
  {
    name: "dynamic-regime: two-stage Q-learning, n = 300",
    study: { design: "dynamic-regime", scenario: "book-6", n: 300 },
    r: { script: "dynamic-regime", uses: "lm" },
    estimate: (table) => analyze({ method: "q-learning", stages: bookStages }, table).estimates.a1.estimate,
    target: 50,
  },
  {
    name: "optimal-regime: normality-based test, n = 300",
    study: { design: "optimal-regime", scenario: "rose-normal", setting: 2, n: 300 },
    r: { script: "optimal-regime", uses: "lm" },
    estimate: (table) =>
      analyze({ method: "normal-value-test", stages, standardCareMean: 0, average: "empirical" }, table).estimates.value
        .estimate,
  },
  {
    name: "optimal-regime: projection sizing of a 60-row pilot",
    async measure() {
      const data = await readTable(readFileSync("test/reference/data/optimal-regime-pilot.csv"));
      const study = {
        design: "optimal-regime",
        procedure: "projection",
        stages,
        difference: 1,
        standardCareMean: 4.4,
        sides: 1,
        power: 0.9,
      };
      const start = performance.now();
      const { solved } = calculate(study, { data });
      return [
        `${((performance.now() - start) / 1000).toFixed(1)} s on one core for n = ${solved.value}, with the range over other pilots (target: about 5 s)`,
      ];
    },
  },
];

export default cases;
