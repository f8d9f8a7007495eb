// Rose, Moodie and Shortreed (2023), section 3: a hidden normal variable drives both the treatments and the outcome.
import type { Prior } from "../../../src/estimators/regime/confounder.ts";
import { expit } from "../../../src/models/links.ts";
import { meanAbsolute } from "../../../src/numerics/folded-normal.ts";
import { playOut, trialDrawer, type Decision, type Mechanism, type People } from "../regime-core/mechanism.ts";
import { lazily } from "../regime-core/scenario.ts";
import type { ScenarioMakers } from "./makers.ts";

type Name = "u" | "x11" | "x12" | "a1" | "x2" | "a2" | "y";

const baseline = ["x11", "x12"];
const stages = [
  { treatment: "a1", main: baseline, contrast: baseline, propensity: baseline },
  {
    treatment: "a2",
    main: [...baseline, "a1", "x11:a1", "x12:a1", "x2"],
    contrast: [...baseline, "x2"],
    propensity: [...baseline, "a1", "x2"],
  },
];

/** The regression of u on an intercept and every observed column but the outcome, for one stage and for two. */
const projections = [
  [-0.264, 0.217, -0.357, 0.528],
  [-0.453, 0.161, -0.352, 0.359, -0.039, 0.507],
];

/** The mean of the positive part of a normal contrast whose mean is −1. */
const gain = (variance: number): number => (meanAbsolute(-1, Math.sqrt(variance)) - 1) / 2;

const secondContrast = ({ x11, x12, x2 }: People<Name>, row: number): number =>
  -1 + 0.5 * (x11[row] + x12[row] + x2[row]);

const second: Decision<Name> = {
  treatment: "a2",
  observe: ({ x11, x12, x2 }, row, stream) => void (x2[row] = x11[row] + x12[row] + stream.normal()),
  chance: ({ u, x11, x12, a1, x2 }, row) => expit(x11[row] + x12[row] + a1[row] + x2[row] + 3 * u[row]),
  effect: (people, row) => secondContrast(people, row) / 2,
};

const makers: ScenarioMakers = {
  "confounded-outcome"(context, { stageCount = 1, confounderEffect = 2, priorVariance = 0.1, priorShift = 0 }) {
    const isSingle = stageCount === 1;
    const firstContrast = ({ x11, x12 }: People<Name>, row: number): number =>
      -1 + (isSingle ? 0.5 : 1) * (x11[row] + x12[row]);
    const first: Decision<Name> = {
      treatment: "a1",
      observe({ u, x11, x12 }, row, stream) {
        u[row] = stream.normal();
        x11[row] = u[row] + stream.normal();
        x12[row] = -u[row] + stream.normal();
      },
      chance: ({ u, x11, x12 }, row) => expit(x11[row] + x12[row] + 2 * u[row]),
      effect: (people, row) => firstContrast(people, row) / 2,
    };
    const columns: Name[] = isSingle ? ["x11", "x12", "a1", "y"] : ["x11", "x12", "a1", "x2", "a2", "y"];
    const mechanism: Mechanism<Name> = {
      columns: ["u", ...columns],
      hidden: ["u"],
      untreated: 0,
      decisions: isSingle ? [first] : [first, second],
      finish(people, row, stream, world) {
        const { u, x11, x12, a1, x2, a2, y } = people;
        const effects = a1[row] * firstContrast(people, row) + (isSingle ? 0 : a2[row] * secondContrast(people, row));
        const level = 1 + x12[row] + (isSingle ? x11[row] : x2[row] - x11[row]) + confounderEffect * u[row];
        y[row] = level + (world === "effect" ? effects : 0) + stream.normal();
      },
    };
    const optimalValue = 1 + (isSingle ? gain(0.5) : gain(2) + gain(2.25));
    const prior = (truth: number): Prior => ({ mean: truth + priorShift, sd: Math.sqrt(priorVariance) });
    return {
      columns,
      stages: stages.slice(0, stageCount),
      options: {
        confounder: {
          terms: columns.slice(0, -1),
          coefficients: projections[stageCount - 1].map(prior),
          effect: prior(confounderEffect),
        },
      },
      scales: [2, 2],
      hasNull: true,
      draw: trialDrawer(mechanism),
      population: lazily(() => playOut(mechanism, { optimalValue }, context)),
    };
  },
};

export default makers;
