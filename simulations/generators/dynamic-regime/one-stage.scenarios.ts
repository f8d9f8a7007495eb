// Chakraborty and Moodie (2013), Table 4.1: one confounded decision, with a linear or a curved baseline.
import { integrateSmooth } from "../../../src/numerics/quadrature.ts";
import { playOut, trialDrawer, type Mechanism } from "../shared/regime/mechanism.ts";
import { lazily, type Scenario, type ScenarioContext } from "../shared/regime/scenario.ts";
import type { ScenarioMakers } from "./makers.ts";

const [least, most] = [-0.5, 3];
const gain = (o1: number): number => 5 + 2 * o1;

function oneStage(baseline: (o1: number) => number, context: ScenarioContext): Scenario {
  const mechanism: Mechanism<"o1" | "a1" | "y"> = {
    columns: ["o1", "a1", "y"],
    decisions: [
      {
        treatment: "a1",
        observe: ({ o1 }, row, stream) => void (o1[row] = least + (most - least) * stream.uniform()),
        logOdds: ({ o1 }, row) => -2 + 1.8 * o1[row],
        effect: ({ o1 }, row) => gain(o1[row]) / 2,
      },
    ],
    finish({ o1, a1, y }, row, stream, hypothesis) {
      y[row] = baseline(o1[row]) + (hypothesis === "effect" && a1[row] === 1 ? gain(o1[row]) : 0) + stream.normal();
    },
  };
  const optimalValue = integrateSmooth((o1) => baseline(o1) + gain(o1), least, most) / (most - least);
  return {
    columns: mechanism.columns,
    stages: [{ treatment: "a1", main: ["o1"], contrast: ["o1"], propensity: ["o1"] }],
    hasNull: true,
    draw: trialDrawer(mechanism),
    population: lazily(() => playOut(mechanism, { optimalValue }, context)),
  };
}

const makers: ScenarioMakers = {
  "book-one-stage-linear": (context) => oneStage((o1) => -1.4 + 0.8 * o1, context),
  "book-one-stage-curved": (context) => oneStage((o1) => -1.4 * o1 * o1 * o1 + Math.exp(o1), context),
};

export default makers;
