// Rose (2019), section 3.3: in each of three stages an event, censoring and the next decision compete as Weibull times.
import type { Stream } from "../../../src/random/stream.ts";
import { playOut, trialDrawer, type Mechanism, type People } from "../shared/regime/mechanism.ts";
import type { Population } from "../shared/regime/population.ts";
import type { Scenario, ScenarioContext } from "../shared/regime/scenario.ts";
import type { ScenarioMakers } from "./makers.ts";

const columns = ["x1", "t1", "a1", "x2", "t2", "a2", "x3", "t3", "a3", "time", "status"] as const;
type Name = (typeof columns)[number];

const weibull = (stream: Stream, shape: number, scale: number): number =>
  Math.max(1, scale) * stream.exponential() ** (1 / shape);

/** `censoringScales` has one for each stage. Without it nobody is censored. */
function mechanismOf(censoringScales?: readonly number[]): Mechanism<Name> {
  /** Runs a stage whose history sums to `sum`. It gives the time of the next decision, or NaN if the story ends. */
  function race(
    { time, status }: People<Name>,
    row: number,
    stream: Stream,
    stage: number,
    start: number,
    sum: number,
    effect: number,
  ): number {
    const event = weibull(stream, 5, 7 + sum + effect);
    const censoring = censoringScales ? weibull(stream, 5, censoringScales[stage] + sum) : Infinity;
    const decision = stage < 2 ? weibull(stream, 10, 3 + sum) : Infinity;
    if (decision < Math.min(event, censoring)) return start + decision;
    time[row] = start + Math.min(event, censoring);
    status[row] = Number(event <= censoring);
    return NaN;
  }
  return {
    columns,
    decisions: [
      {
        treatment: "a1",
        observe({ x1, t1 }, row, stream) {
          x1[row] = stream.normal();
          t1[row] = 0;
        },
      },
      {
        treatment: "a2",
        observe(people, row, stream) {
          const [x1, a1] = [people.x1[row], people.a1[row]];
          if (Number.isNaN((people.t2[row] = race(people, row, stream, 0, 0, x1, a1 * (x1 - 3))))) return false;
          people.x2[row] = 0.25 * x1 + a1 * (0.25 - x1) + stream.normal();
          return true;
        },
      },
      {
        treatment: "a3",
        observe(people, row, stream) {
          const [x1, a1, x2, a2] = [people.x1[row], people.a1[row], people.x2[row], people.a2[row]];
          const sum = x1 + a1 + x2;
          if (Number.isNaN((people.t3[row] = race(people, row, stream, 1, people.t2[row], sum, a2 * sum))))
            return false;
          people.x3[row] = 0.25 * sum + a2 * (0.25 + 0.25 * x1 + 0.25 * a1 - x2) + stream.normal();
          return true;
        },
      },
    ],
    finish(people, row, stream) {
      const { x1, a1, x2, a2, x3, t3, a3 } = people;
      const sum = x1[row] + a1[row] + x2[row] + a2[row] + x3[row];
      race(people, row, stream, 2, t3[row], sum, a3[row] * (sum + a2[row] + x3[row] - 3));
    },
  };
}

const histories = [["x1"], ["x1", "a1", "x2"], ["x1", "a1", "x2", "a2", "x3"]];

function survival(censoringScales: readonly number[], context: ScenarioContext): Scenario {
  const populations = new Map<number, Population>();
  return {
    columns,
    stages: histories.map((history, index) => {
      const treatment = `a${index + 1}`;
      return {
        treatment,
        start: `t${index + 1}`,
        main: history,
        contrast: history,
        censoring: [...history, treatment],
      };
    }),
    hasNull: false,
    draw: trialDrawer(mechanismOf(censoringScales)),
    population(_, horizon = Infinity) {
      const population =
        populations.get(horizon) ??
        playOut(mechanismOf(), { payoff: ({ time }, row) => Math.min(time[row], horizon) }, context);
      populations.set(horizon, population);
      return population;
    },
  };
}

const makers: ScenarioMakers = {
  "rose-survival-low": (context) => survival([7, 8, 12], context),
  "rose-survival-medium": (context) => survival([5, 6, 10], context),
  "rose-survival-high": (context) => survival([4, 5, 9], context),
};

export default makers;
