// Wang and Tom (2025), section 3: effects that run from nearly linear to nearly a step.
import { expit } from "../../../src/models/glm/links.ts";
import type { Stream } from "../../../src/random/stream.ts";
import { ensured } from "../../../src/study/validate.ts";
import { playOut, trialDrawer, type Decision, type Mechanism, type People } from "../shared/regime/mechanism.ts";
import { lazily } from "../shared/regime/scenario.ts";
import type { ScenarioMakers } from "./makers.ts";

type Name = "w" | "x11" | "x12" | "a1" | "x21" | "x22" | "a2" | "y";

function truncatedNormal(stream: Stream, mean: number, sd: number, least: number, most: number): number {
  for (;;) {
    const value = mean + sd * stream.normal();
    if (value > least && value < most) return value;
  }
}

const covariates = [
  ["x11", "x12"],
  ["x21", "x22"],
] as const;
const optimalValue = 100;

const makers: ScenarioMakers = {
  "wang-tom-trees"(context, study) {
    const shapes = ensured(study.contrasts);
    const reach = shapes.length === 1 ? Infinity : 1;
    function contrast(people: People<Name>, row: number, stage: number): number {
      const { scale, steepness, shift } = shapes[stage];
      const [v1, v2] = covariates[stage];
      return (
        scale * (1 - expit(-steepness * (people[v1][row] - 20)) * expit(-steepness * (people[v2][row] - 12)) - shift)
      );
    }
    const both: Decision<Name>[] = [
      {
        treatment: "a1",
        observe({ w, x11, x12 }, row, stream) {
          w[row] = truncatedNormal(stream, 45, 10, 10, 80 * reach);
          x11[row] = truncatedNormal(stream, 20, 5, 0, 40 * reach);
          x12[row] = truncatedNormal(stream, 10, 3, 0, 30 * reach);
        },
        logOdds: ({ w }, row) => -2 + 0.05 * w[row],
        effect: (people, row) => contrast(people, row, 0) / 2,
      },
      {
        treatment: "a2",
        observe({ x11, x12, x21, x22 }, row, stream) {
          x21[row] = x11[row] + 3 * stream.normal();
          x22[row] = x12[row] + 2 * stream.normal();
        },
        logOdds: ({ x21, x22 }, row) => -1 + 0.04 * (x21[row] + x22[row]),
        effect: (people, row) => contrast(people, row, 1) / 2,
      },
    ];
    const decisions = both.slice(0, shapes.length);
    const mechanism: Mechanism<Name> = {
      columns: ["w", ...decisions.flatMap(({ treatment }, stage) => [...covariates[stage], treatment]), "y"],
      untreated: 0,
      decisions,
      finish(people, row, stream, hypothesis) {
        people.y[row] = optimalValue + 2 * stream.normal();
        for (let stage = 0; hypothesis === "effect" && stage < decisions.length; stage++) {
          const effect = contrast(people, row, stage);
          people.y[row] -= (Number(effect > 0) - people[decisions[stage].treatment][row]) * effect;
        }
      },
    };
    return {
      columns: mechanism.columns,
      stages: decisions.map(({ treatment }, stage) => ({
        treatment,
        main: covariates[stage],
        contrast: covariates[stage],
        propensity: stage === 0 ? ["w"] : covariates[stage],
      })),
      scales: [2, 2],
      hasNull: true,
      draw: trialDrawer(mechanism),
      population: lazily(() => playOut(mechanism, { optimalValue }, context)),
    };
  },
};

export default makers;
