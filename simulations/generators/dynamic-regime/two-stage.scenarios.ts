// Chakraborty and Moodie (2013): the nine examples of chapter 8, and scenarios B and C of chapter 3.
import { expit } from "../../../src/models/glm/links.ts";
import { playOut, trialDrawer, type Mechanism } from "../shared/regime/mechanism.ts";
import { Population } from "../shared/regime/population.ts";
import { lazily, type Scenario, type ScenarioContext } from "../shared/regime/scenario.ts";
import type { ScenarioMakers } from "./makers.ts";
import { StateGroups } from "../shared/regime/state-groups.ts";

/** γ₃, γ₅, γ₆, γ₇, δ₁, δ₂. */
const examples = {
  1: [0, 0, 0, 0, 0.5, 0.5],
  2: [0, 0.01, 0, 0, 0.5, 0.5],
  3: [-0.5, 0.5, 0, 0.5, 0.5, 0.5],
  4: [-0.5, 0.5, 0, 0.49, 0.5, 0.5],
  5: [-0.5, 1, 0.5, 0.5, 1, 0],
  6: [-0.5, 0.25, 0.5, 0.5, 0.1, 0.1],
  a: [-0.25, 0.75, 0.5, 0.5, 0.1, 0.1],
  b: [0, 0.25, 0, 0.25, 0, 0],
  c: [0, 0.25, 0, 0.24, 0, 0],
};

const signs = [-1, 1];
const states = ["o1", "a1", "o2", "a2"] as const;
type State = (typeof states)[number];

class Model {
  readonly optimalValue: number;
  private readonly chances: readonly number[];

  constructor(private readonly parameters: readonly number[]) {
    this.chances = signs.flatMap((o1) => signs.map((a1) => expit(parameters[4] * o1 + parameters[5] * a1)));
    this.optimalValue = signs.reduce((total, o1) => total + Math.max(this.q1(o1, 1), this.q1(o1, -1)) / 2, 0);
  }

  /** P(o2 = 1). */
  chance(o1: number, a1: number): number {
    return this.chances[o1 + 1 + (a1 + 1) / 2];
  }

  secondEffect(a1: number, o2: number): number {
    return this.parameters[1] + this.parameters[2] * o2 + this.parameters[3] * a1;
  }

  firstEffect(o1: number): number {
    return (this.q1(o1, 1) - this.q1(o1, -1)) / 2;
  }

  mean(a1: number, o2: number, a2: number): number {
    return this.parameters[0] * a1 + a2 * this.secondEffect(a1, o2);
  }

  /** Every state with its chance, so that values are exact. */
  population(shift: number): Population {
    const paths = signs.flatMap((o1) => signs.flatMap((a1) => signs.map((o2) => ({ o1, a1, o2 }))));
    const column = (read: (path: (typeof paths)[number]) => number): Float64Array => Float64Array.from(paths, read);
    const first = {
      people: { columns: { o1: Float64Array.from(signs) } },
      weights: Float64Array.of(0.5, 0.5),
      effects: Float64Array.from(signs, (o1) => this.firstEffect(o1)),
    };
    const second = {
      people: { columns: { o1: column(({ o1 }) => o1), a1: column(({ a1 }) => a1), o2: column(({ o2 }) => o2) } },
      weights: column(({ o1, a1, o2 }) => (o2 === 1 ? this.chance(o1, a1) : 1 - this.chance(o1, a1)) / 2),
      parents: Int32Array.from(paths, ({ o1 }) => (o1 + 1) / 2),
      arms: Uint8Array.from(paths, ({ a1 }) => (a1 + 1) / 2),
      effects: column(({ a1, o2 }) => this.secondEffect(a1, o2)),
    };
    return new Population([first, second], this.optimalValue + shift);
  }

  private q1(o1: number, a1: number): number {
    const chance = this.chance(o1, a1);
    return (
      this.parameters[0] * a1 +
      chance * Math.abs(this.secondEffect(a1, 1)) +
      (1 - chance) * Math.abs(this.secondEffect(a1, -1))
    );
  }
}

const mechanismOf = (model: Model): Mechanism<State | "y"> => ({
  columns: [...states, "y"],
  decisions: [
    {
      treatment: "a1",
      observe: ({ o1 }, row, stream) => void (o1[row] = 2 * +stream.chance(0.5) - 1),
      effect: ({ o1 }, row) => model.firstEffect(o1[row]),
    },
    {
      treatment: "a2",
      observe: ({ o1, a1, o2 }, row, stream) => void (o2[row] = 2 * +stream.chance(model.chance(o1[row], a1[row])) - 1),
      effect: ({ a1, o2 }, row) => model.secondEffect(a1[row], o2[row]),
    },
  ],
  finish({ a1, o2, a2, y }, row, stream, hypothesis) {
    y[row] = (hypothesis === "effect" ? model.mean(a1[row], o2[row], a2[row]) : 0) + stream.normal();
  },
});

const first = { treatment: "a1", main: ["o1"], contrast: ["o1"] };
const second = { treatment: "a2", main: ["o1", "a1", "o1:a1"], contrast: ["o2", "a1"] };

function example(parameters: readonly number[]): Scenario {
  const model = new Model(parameters);
  const paths = signs.flatMap((o1) =>
    signs.flatMap((a1) => signs.flatMap((o2) => signs.map((a2) => ({ o1, a1, o2, a2 })))),
  );
  const groups = new StateGroups(
    paths.map((values) => {
      const { o1, a1, o2, a2 } = values;
      return {
        values,
        chance: (o2 === 1 ? model.chance(o1, a1) : 1 - model.chance(o1, a1)) / 8,
        mean: model.mean(a1, o2, a2),
      };
    }),
  );
  return {
    columns: [...states, "y"],
    stages: [first, second].map((stage) => ({ ...stage, probability: 0.5 })),
    hasNull: true,
    groups,
    draw: (stream, size, hypothesis) => groups.draw(stream, size, hypothesis),
    population: lazily(() => model.population(0)),
  };
}

function withCovariates(isConfounded: boolean, context: ScenarioContext): Scenario {
  const model = new Model(examples[6]);
  const plain = mechanismOf(model);
  const covariates = ["c1", "c2"] as const;
  const mechanism: Mechanism<State | "c1" | "c2" | "y"> = {
    columns: ["o1", "c1", "a1", "o2", "c2", "a2", "y"],
    decisions: plain.decisions.map((decision, index) => ({
      ...decision,
      observe(people, row, stream, hypothesis) {
        decision.observe(people, row, stream, hypothesis);
        people[covariates[index]][row] = (index === 0 ? 0 : -0.5 + 0.5 * people.c1[row]) + stream.normal();
      },
      logOdds: isConfounded ? (people, row) => -0.8 + 1.25 * people[covariates[index]][row] : undefined,
    })),
    finish(people, row, stream, hypothesis) {
      plain.finish(people, row, stream, hypothesis);
      people.y[row] += people.c1[row] + people.c2[row];
    },
  };
  const meanOfCovariates = -0.5;
  const exact = lazily(() => model.population(meanOfCovariates));
  const sampled = lazily(() => playOut(mechanism, { optimalValue: model.optimalValue + meanOfCovariates }, context));
  // Under confounding, a projection that leaves out a true modifier depends on the covariates' distribution.
  const isExact = (columns: readonly string[]): boolean =>
    !columns.some((name) => name === "c1" || name === "c2") &&
    (!isConfounded || second.contrast.every((name) => columns.includes(name)));
  return {
    columns: mechanism.columns,
    stages: [first, second].map((stage, index) => ({
      ...stage,
      main: [...stage.main, ...covariates.slice(0, index + 1)],
      ...(isConfounded ? { propensity: [covariates[index]] } : { probability: 0.5 }),
    })),
    hasNull: true,
    draw: trialDrawer(mechanism),
    population: (columns) => (isExact(columns) ? exact() : sampled()),
  };
}

const makers: ScenarioMakers = {
  ...Object.fromEntries(
    Object.entries(examples).map(([name, parameters]) => [`book-${name}`, () => example(parameters)]),
  ),
  "book-prognostic": (context) => withCovariates(false, context),
  "book-confounded": (context) => withCovariates(true, context),
};

export default makers;
