// The eight settings of Rose (2019), section 2.3. Their values come from quadrature, and a test checks each by simulation.
import type { Stage } from "../../src/estimators/regime/stage-keys.ts";

export interface Setting {
  /** Of the generator: m and b for the normal scenario, b and c for the heavy-tailed one. */
  readonly parameters: readonly [number, number];
  readonly optimalValue: number;
  /** The value of the regime that Q-learning with the scenario's stages converges to. */
  readonly limitValue: number;
  /** The outcome's mean and variance under the best regime that treats everyone alike. */
  readonly fixedValue: number;
  readonly fixedVariance: number;
  /** σ*: measured by simulation or, where t₃ leaves it infinite, the figure that Rose's sizes imply. */
  readonly valueSd: number;
}

const setting = (
  parameters: Setting["parameters"],
  ...[optimalValue, limitValue, fixedValue, fixedVariance, valueSd]: number[]
): Setting => ({
  parameters,
  optimalValue,
  limitValue,
  fixedValue,
  fixedVariance,
  valueSd,
});

export const scenarios = {
  "rose-normal": {
    stages: [
      { treatment: "a1", main: ["x10"], contrast: ["x11"], nextMain: ["x12"], nextContrast: ["x13"] },
      { treatment: "a2", main: ["x10", "a1", "x20"], contrast: ["x12", "a1", "x21"] },
    ],
    settings: [
      setting([4, 0.5], 7.6, 7.6, 7.6, 8.5, 3.67),
      setting([-4, -0.9], 5.9041, 5.6816, 5.4, 12.91, 3.66),
      setting([-4, -1.75], 6.3804, 6.0013, 5.4, 17.5, 3.83),
      setting([-4, -3.25], 7.3765, 6.8054, 5.4, 29.125, 4.3),
    ],
  },
  "rose-heavy-tail": {
    stages: [
      { treatment: "a1", main: ["x1"], contrast: ["x1"] },
      { treatment: "a2", main: ["x1", "a1", "x1:a1", "x2"], contrast: ["a1", "x2"] },
    ],
    settings: [
      setting([0.5, 0], 7.2501, 7.2501, 7.25, 15.86, 5.5),
      setting([0.5, 0.55], 6.4288, 6.3835, 5.875, 7.977, 5.153),
      setting([1, 0.65], 6.6544, 6.6542, 5.625, 8.653, 5.873),
      setting([2.3, 0.71], 7.4789, 7.4705, 5.475, 14.84, 6.887),
    ],
  },
} satisfies Record<string, { stages: Stage[]; settings: Setting[] }>;

export type ScenarioId = keyof typeof scenarios;

export const settingOf = ({
  scenario,
  setting = 1,
}: {
  readonly scenario?: ScenarioId;
  readonly setting?: number;
}): Setting | undefined => scenario && scenarios[scenario].settings[setting - 1];
