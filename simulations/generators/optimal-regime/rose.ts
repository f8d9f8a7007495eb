// The two generating models of Rose (2019), section 2.3.
import { scenarios, type ScenarioId, type Setting } from "../../../calculators/optimal-regime/scenarios.ts";
import { meanAbsolute } from "../../../src/numerics/folded-normal.ts";
import { playOut, trialDrawer, type Mechanism } from "../shared/regime/mechanism.ts";
import { lazily, type Scenario, type ScenarioContext } from "../shared/regime/scenario.ts";

/** The outcome is shift + scale × Rose's. Where lower is better, the table holds minus that. */
export interface Rescaling {
  readonly shift: number;
  readonly scale: number;
  readonly direction: 1 | -1;
}

/** The SD that is left of a normal variable whose correlation with the one before it is 0.5. */
const innovation = Math.sqrt(0.75);

function normalMechanism(
  [m, b]: Setting["parameters"],
  { shift, scale, direction }: Rescaling,
): Mechanism<"x10" | "x11" | "x12" | "x13" | "a1" | "x20" | "x21" | "a2" | "y"> {
  return {
    columns: ["x10", "x11", "x12", "x13", "a1", "x20", "x21", "a2", "y"],
    decisions: [
      {
        treatment: "a1",
        observe({ x10, x11, x12, x13 }, row, stream) {
          x10[row] = stream.normal();
          x11[row] = 0.5 * x10[row] + innovation * stream.normal();
          x12[row] = 0.5 * x11[row] + innovation * stream.normal();
          x13[row] = 0.5 * x12[row] + innovation * stream.normal();
        },
        effect({ x11, x12, x13 }, row) {
          const [middle, swing] = [0.6 + (b - 1) * x12[row], m + 0.5 + x13[row]];
          return scale * (3 + x11[row] + (meanAbsolute(middle + swing, 1) - meanAbsolute(middle - swing, 1)) / 2);
        },
      },
      {
        treatment: "a2",
        observe({ x10, x11, x12, x13, a1, x20, x21 }, row, stream) {
          x20[row] = -1 + x10[row] + a1[row] * (4 + x11[row]) + stream.normal();
          x21[row] = -0.4 - x12[row] + a1[row] * (m + x13[row]) + stream.normal();
        },
        effect: ({ x12, a1, x21 }, row) => scale * (1 + b * x12[row] + 0.5 * a1[row] + x21[row]),
      },
    ],
    finish({ x10, x12, a1, x20, x21, a2, y }, row, stream) {
      const effect = 1 + b * x12[row] + 0.5 * a1[row] + x21[row];
      y[row] =
        direction * (shift + scale * (0.5 + 0.5 * x10[row] - a1[row] + x20[row] + a2[row] * effect + stream.normal()));
    },
  };
}

/** E|m + t₃|. */
function meanAbsoluteT3(m: number): number {
  const x = m / Math.sqrt(3);
  return (2 * m * (x / (1 + x * x) + Math.atan(x)) + (2 * Math.sqrt(3)) / (1 + x * x)) / Math.PI;
}

function heavyMechanism([b, c]: Setting["parameters"]): Mechanism<"x1" | "a1" | "x2" | "a2" | "y"> {
  const centre = (x1: number, a1: number): number => 1 + 0.5 * x1 + 0.5 * a1 + 0.1 * a1 * x1 + x1 * x1;
  const level = (x1: number, a1: number, x2: number): number => 1 + 0.5 * x1 + 0.5 * a1 + b * a1 * x1 + 1.5 * x2;
  const effect = (a1: number, x2: number): number => -1 - a1 + c * x2;
  const q1 = (x1: number, a1: number): number => {
    const x2 = centre(x1, a1);
    return level(x1, a1, x2) + (c === 0 ? Math.abs(effect(a1, x2)) : c * meanAbsoluteT3(effect(a1, x2) / c));
  };
  return {
    columns: ["x1", "a1", "x2", "a2", "y"],
    decisions: [
      {
        treatment: "a1",
        observe: ({ x1 }, row, stream) => void (x1[row] = stream.normal()),
        effect: ({ x1 }, row) => (q1(x1[row], 1) - q1(x1[row], -1)) / 2,
      },
      {
        treatment: "a2",
        observe: ({ x1, a1, x2 }, row, stream) =>
          void (x2[row] = centre(x1[row], a1[row]) + stream.normal() / Math.sqrt(stream.chiSquare(3) / 3)),
        effect: ({ a1, x2 }, row) => effect(a1[row], x2[row]),
      },
    ],
    finish({ x1, a1, x2, a2, y }, row, stream) {
      y[row] = level(x1[row], a1[row], x2[row]) + a2[row] * effect(a1[row], x2[row]) + stream.normal();
    },
  };
}

/** Only the normal scenario can be rescaled. */
export function roseScenario(
  id: ScenarioId,
  setting: Setting,
  context: ScenarioContext,
  rescaling: Rescaling = { shift: 0, scale: 1, direction: 1 },
): Scenario {
  const mechanism: Mechanism<string> =
    id === "rose-normal" ? normalMechanism(setting.parameters, rescaling) : heavyMechanism(setting.parameters);
  const optimalValue = rescaling.shift + rescaling.scale * setting.optimalValue;
  return {
    columns: mechanism.columns,
    stages: scenarios[id].stages.map((stage) => ({ ...stage, probability: 0.5 })),
    scales: [rescaling.direction, rescaling.direction],
    hasNull: false,
    draw: trialDrawer(mechanism),
    population: lazily(() => playOut(mechanism, { optimalValue }, context)),
  };
}
