// The scenarios of Lee, Kennedy and Mitra. Times are rounded down, so "alive at t" means an unrounded time of t + 1.
import { estimatorOf } from "../../../src/estimators/registry.ts";
import { expit } from "../../../src/models/glm/links.ts";
import { dot } from "../../../src/numerics/cholesky.ts";
import { normalDensity } from "../../../src/numerics/distributions.ts";
import { exp } from "../../../src/numerics/exp.ts";
import type { Stream } from "../../../src/random/stream.ts";
import { columnsFor } from "../shared/landmark/rows.ts";
import { coreColumns, isAsTreated, type Population, type Truth } from "./population.ts";

/** Slopes are on x1 to x5 and then the hidden confounder. */
interface Setting {
  readonly uptake: readonly number[];
  readonly uptakeIntercept: number;
  readonly hazard: readonly number[];
  readonly effect: number;
  readonly isAdditive?: boolean;
  readonly isContinuous?: boolean;
  /** A time of censoring, or the sign of the logistic model for being uncensored. */
  readonly censoring: ((stream: Stream, death: number) => number) | 1 | -1;
}

const proportional = (onUptake: number, onHazard: number, censoring: Setting["censoring"]): Setting => ({
  uptake: [0.5, 0.5, -1, -1, 1.5, onUptake],
  uptakeIntercept: -0.1,
  hazard: [0.5, 0.5, -0.5, -0.5, -0.5, onHazard],
  effect: 1.5,
  censoring,
});

const additive = (onHazard: number): Setting => ({
  uptake: [0.1, 0.1, -0.2, -0.2, 0.3, 0.3],
  uptakeIntercept: 0.1,
  hazard: [0.01, 0.01, -0.01, -0.01, -0.01, onHazard],
  effect: 0.03,
  isAdditive: true,
  censoring: -1,
});

const settings = {
  "lee-1": proportional(1, 2.5, (stream) => 10 + 90 * stream.uniform()),
  "lee-2": proportional(1, 2.5, (stream, death) => Math.max(0, death - 10 + 60 * stream.uniform())),
  "lee-3": proportional(0, 0.5, () => 20),
  "lee-cox": proportional(-0.3, 0.5, 1),
  "lee-additive": additive(-0.01),
  "lee-continuous": { ...additive(-0.02), isContinuous: true },
} satisfies Record<string, Setting>;

const [linear, quadratic, onInstrument, instrumentSd] = [0.0005, 0.0003, 2, 2];
const instrumentSlopes = { binary: [-0.5, -0.5, 1, -1, -0.7], continuous: [-1, -1, 0, 0, 0, 0] };
const uncensoredSlopes = [0.3, 0.3, -0.3, -0.3, -0.3];

const cube = (x: number): number => x * x * x;

function survivalAt({ isAdditive }: Setting, predictor: number, time: number): number {
  const baseline = linear * time + quadratic * time * time;
  return exp(isAdditive ? -Math.max(0, baseline + predictor * time) : -baseline * exp(predictor));
}

function drawDeath({ isAdditive }: Setting, predictor: number, stream: Stream): number {
  const slope = isAdditive ? linear + predictor : linear;
  const reached = stream.exponential() * (isAdditive ? 1 : exp(-predictor));
  return (Math.sqrt(slope * slope + 4 * quadratic * reached) - slope) / (2 * quadratic);
}

const grid = Array.from({ length: 141 }, (_, index) => ({
  z: index / 10 - 7,
  weight: normalDensity(index / 10 - 7) / 10,
}));

/** The two linear predictors are jointly normal. Gives each value of the hazard's, with its weight of compliers. */
function compliersByRisk(setting: Setting, shift: number): { predictor: number; weight: number; compliers: number }[] {
  const { hazard, isContinuous, uptakeIntercept } = setting;
  const uptake = setting.uptake.map(
    (slope, j) => slope + (isContinuous ? onInstrument * instrumentSlopes.continuous[j] : 0),
  );
  const hazardSd = Math.sqrt(dot(hazard, hazard));
  const shared = dot(uptake, hazard) / hazardSd;
  const ownSd = Math.sqrt(dot(uptake, uptake) - shared ** 2 + (isContinuous ? (onInstrument * instrumentSd) ** 2 : 0));
  const [low, high] = isContinuous ? [-shift, shift] : [0, 1];
  return grid.map(({ z, weight }) => {
    const share = grid.reduce((total, other) => {
      const level = uptakeIntercept + shared * z + ownSd * other.z;
      return total + other.weight * (expit(level + onInstrument * high) - expit(level + onInstrument * low));
    }, 0);
    return { predictor: hazardSd * z, weight, compliers: weight * share };
  });
}

export function leeScenario(name: keyof typeof settings, n: number): Population {
  const setting: Setting = settings[name];
  const [covariates, transformed] = ["x", "w"].map((letter) => [1, 2, 3, 4, 5].map((number) => letter + number));
  const columns = columnsFor(n, [...coreColumns, ...covariates, ...transformed]);
  const { assigned, treatment, time, status } = columns;
  const recorded = [...covariates, ...transformed].map((column) => columns[column]);
  const x = new Float64Array(6);
  return {
    columns,
    options: {
      covariates,
      ...(setting.isAdditive && { survivalModel: "additive" }),
      ...(setting.isContinuous && { shift: 2 }),
    },
    draw(stream, hypothesis) {
      for (let row = 0; row < n; row++) {
        for (let j = 0; j < 6; j++) x[j] = stream.normal();
        const level = setting.isContinuous
          ? dot(instrumentSlopes.continuous, x) + instrumentSd * stream.normal()
          : Number(stream.chance(expit(dot(instrumentSlopes.binary, x))));
        const received = Number(
          stream.chance(expit(setting.uptakeIntercept + dot(setting.uptake, x) + onInstrument * level)),
        );
        const death = drawDeath(
          setting,
          dot(setting.hazard, x) + (hypothesis === "effect" ? setting.effect * received : 0),
          stream,
        );
        if (typeof setting.censoring === "number") {
          const odds = setting.censoring * (dot(uncensoredSlopes, x) + 0.5 * (received - level));
          time[row] = Math.floor(death);
          status[row] = Number(stream.chance(expit(odds)));
        } else {
          const loss = Math.floor(setting.censoring(stream, death));
          time[row] = Math.min(Math.floor(death), loss);
          status[row] = Number(Math.floor(death) < loss);
        }
        assigned[row] = level;
        treatment[row] = received;
        for (let j = 0; j < 5; j++) recorded[j][row] = x[j];
        // Kang and Schafer's transformations, for models that are wrong on purpose.
        recorded[5][row] = exp(x[0] / 2);
        recorded[6][row] = x[1] / (1 + exp(x[0])) + 10;
        recorded[7][row] = cube((x[0] * x[2]) / 25 + 0.6);
        recorded[8][row] = (x[1] + x[3] + 20) ** 2;
        recorded[9][row] = x[4];
      }
    },
    truth(analysis, at): Truth | undefined {
      if (estimatorOf(analysis.method).estimand !== "complier-survival") return undefined;
      const until = Math.floor(at) + 1;
      let [itt, compliance] = [0, 0];
      for (const { predictor, weight, compliers } of compliersByRisk(setting, Number(analysis.shift ?? 0))) {
        const share = isAsTreated(analysis) ? weight : compliers;
        itt += share * (survivalAt(setting, predictor + setting.effect, until) - survivalAt(setting, predictor, until));
        compliance += share;
      }
      return { itt, compliance };
    },
  };
}
