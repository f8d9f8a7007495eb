// Ertefaie et al. (2022), section 5: five covariates a stage, and a second decision for half of the people.
import type { DynamicRegime } from "../../../calculators/dynamic-regime/inputs.ts";
import { expit } from "../../../src/models/glm/links.ts";
import { Stream } from "../../../src/random/stream.ts";
import { playOut, trialDrawer, type Mechanism, type People } from "../shared/regime/mechanism.ts";
import { lazily, type Scenario, type ScenarioContext } from "../shared/regime/scenario.ts";
import type { ScenarioMakers } from "./makers.ts";

const first = ["x11", "x12", "x13", "x14", "x15"] as const;
const second = ["x21", "x22", "x23", "x24", "x25"] as const;
const columns = [...first, "a1", ...second, "r", "a2", "y"] as const;
type Name = (typeof columns)[number];

type OfFive = (v1: number, v2: number, v3: number, v4: number, v5: number) => number;

const quadratic: OfFive = (v1, v2, v3, v4, v5) =>
  1.4 * (v1 * v1 + v2 * v2 + 0.6 * v3 * v3 + 0.5 * v4 * v4 + 0.5 * v5 * v5 - 1.1);
const treatmentLogits = {
  randomized: () => 0,
  linear: (v1, v2, v3, v4, v5) => 2 * v1 + 2 * v2 + v3 + 0.1 * (v4 + v5),
  quadratic,
  interquad: (v1, v2, ...rest) => quadratic(v1, v2, ...rest) + 1.4 * v1 * v2,
} satisfies Record<string, OfFive>;

const linear: OfFive = (v1, v2, v3, v4, v5) => v1 + 0.1 * (v2 + v3 + v4 + v5);
const curved: OfFive = (v1, v2, v3, v4) =>
  -1.5 + Math.sin(Math.PI * v1 * v2) + 2 * (v3 - 0.5) ** 2 + v4 + 2 * v1 * (v2 + v3);
/** Its mean is 0 by symmetry, and its variance infinite, so the optimal value leaves it out. */
const spike: OfFive = (v1, v2, v3) => (1.5 * v1) / (Math.abs(v2) + Math.abs(v3));

const atFirst = (f: OfFive, { x11, x12, x13, x14, x15 }: People<Name>, row: number): number =>
  f(x11[row], x12[row], x13[row], x14[row], x15[row]);
const atSecond = (f: OfFive, { x21, x22, x23, x24, x25 }: People<Name>, row: number): number =>
  f(x21[row], x22[row], x23[row], x24[row], x25[row]);
const noise = (stream: Stream): number => stream.uniform() - 0.5;

function ertefaie(isRegular: boolean, context: ScenarioContext, study: DynamicRegime): Scenario {
  const { treatmentModel = "randomized", outcomeModel, secondStageEffect = 2 } = study;
  const isLinear = outcomeModel !== "fgs";
  const logit: OfFive = treatmentLogits[treatmentModel];
  const total = (f: OfFive, people: People<Name>, row: number): number =>
    atFirst(f, people, row) + (isLinear || isRegular ? atSecond(f, people, row) : 0);
  function contrast({ x21, x22, r }: People<Name>, row: number): number {
    if (!isRegular) return r[row] * secondStageEffect * x21[row];
    return (
      r[row] *
      (isLinear ? x21[row] + x22[row] : 2 * Math.sin(Math.PI * x21[row] * x22[row]) + 2 * (x22[row] - 0.5) ** 2)
    );
  }
  const mechanism: Mechanism<Name> = {
    columns,
    untreated: 0,
    decisions: [
      {
        treatment: "a1",
        observe({ x11, x12, x13, x14, x15 }, row, stream) {
          for (const column of [x11, x12, x13, x14, x15]) column[row] = noise(stream);
        },
        logOdds: (people, row) => atFirst(logit, people, row),
        effect: () => 0,
      },
      {
        treatment: "a2",
        eligible: "r",
        observe({ x11, x12, x13, x15, x21, x22, x23, x24, x25, r }, row, stream) {
          x21[row] = isRegular ? x11[row] + noise(stream) : +stream.chance(expit(2 * x11[row] + 2 * x12[row] - 1));
          x22[row] = isRegular ? x12[row] + noise(stream) : +stream.chance(expit(2 * x12[row] + x21[row] - 1));
          x23[row] = (isRegular ? x13[row] : 0) + noise(stream);
          x24[row] = 0.35 * x15[row] + noise(stream);
          x25[row] = noise(stream);
          r[row] = Number(x24[row] < 0);
        },
        logOdds: (people, row) => (people.r[row] === 1 ? atSecond(logit, people, row) : -Infinity),
        effect: (people, row) => contrast(people, row) / 2,
      },
    ],
    finish(people, row, stream, hypothesis) {
      const baseline = isLinear ? total(linear, people, row) : total(curved, people, row) + total(spike, people, row);
      people.y[row] =
        baseline + (hypothesis === "effect" ? people.a2[row] * contrast(people, row) : 0) + 0.5 * stream.normal();
    },
  };
  function optimalValue(): number {
    if (isRegular && isLinear) return 7 / 60;
    const people = trialDrawer(mechanism)(new Stream(context.seed, 0, "o"), context.testSize, "effect")
      .columns as People<Name>;
    const best = (row: number): number =>
      total(isLinear ? linear : curved, people, row) + Math.max(0, contrast(people, row));
    return people.y.reduce((sum, _, row) => sum + best(row), 0) / context.testSize;
  }
  return {
    columns,
    stages: [
      { treatment: "a1", main: first, contrast: first.slice(0, 2), propensity: first },
      {
        treatment: "a2",
        eligible: "r",
        main: [...first, "a1", ...second],
        contrast: second.slice(0, 3),
        propensity: second,
      },
    ],
    // Logistic regression is then the right model of treatment, and far quicker than the stack.
    ...((treatmentModel === "randomized" || treatmentModel === "linear") && { options: { learner: "glm" } }),
    scales: [2, 2],
    hasNull: true,
    draw: trialDrawer(mechanism),
    population: lazily(() => playOut(mechanism, { optimalValue: optimalValue() }, context)),
  };
}

const makers: ScenarioMakers = {
  "ertefaie-regular": (context, study) => ertefaie(true, context, study),
  "ertefaie-nonregular": (context, study) => ertefaie(false, context, study),
};

export default makers;
