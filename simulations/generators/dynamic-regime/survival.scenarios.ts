// Rose (2019), section 3.3: in each of three stages an event, censoring and the next decision compete as Weibull times.
import type { DynamicRegime } from "../../../calculators/dynamic-regime/inputs.ts";
import type { Rule } from "../../../src/estimators/regime/rules.ts";
import type { RegimeOptions } from "../../../src/estimators/regime/stage-keys.ts";
import { Stream } from "../../../src/random/stream.ts";
import { ensured } from "../../../src/study/validate.ts";
import { learnerOf, type RegimeAnalysis } from "../shared/regime/analyses.ts";
import { playOut, trialDrawer, type Mechanism, type People } from "../shared/regime/mechanism.ts";
import type { Population } from "../shared/regime/population.ts";
import { lazily, type OwnScoring, type Scenario, type ScenarioContext } from "../shared/regime/scenario.ts";
import type { ScenarioMakers } from "./makers.ts";

const columns = ["x1", "t1", "a1", "x2", "t2", "a2", "x3", "t3", "a3", "time", "status"] as const;
type Name = (typeof columns)[number];

const weibull = (stream: Stream, shape: number, scale: number): number =>
  Math.max(1, scale) * stream.exponential() ** (1 / shape);

/** `censoringScales` has one for each stage. Without it nobody is censored. */
function mechanismOf(study: DynamicRegime, censoringScales?: readonly number[]): Mechanism<Name> {
  const [eventScale, eventShape, decisionScale, tailoring] = [
    study.eventScale,
    study.eventShape,
    study.decisionScale,
    study.tailoringStrength,
  ].map(ensured);
  const effects = ensured(study.treatmentEffects);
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
    const event = weibull(stream, eventShape, eventScale + sum + effect);
    const censoring = censoringScales ? weibull(stream, 5, censoringScales[stage] + sum) : Infinity;
    const decision = stage < 2 ? weibull(stream, 10, decisionScale + sum) : Infinity;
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
          if (Number.isNaN((people.t2[row] = race(people, row, stream, 0, 0, x1, a1 * (tailoring * x1 + effects[0])))))
            return false;
          people.x2[row] = 0.25 * x1 + a1 * (0.25 - x1) + stream.normal();
          return true;
        },
      },
      {
        treatment: "a3",
        observe(people, row, stream) {
          const [x1, a1, x2, a2] = [people.x1[row], people.a1[row], people.x2[row], people.a2[row]];
          const sum = x1 + a1 + x2;
          if (
            Number.isNaN(
              (people.t3[row] = race(people, row, stream, 1, people.t2[row], sum, a2 * (tailoring * sum + effects[1]))),
            )
          )
            return false;
          people.x3[row] = 0.25 * sum + a2 * (0.25 + 0.25 * x1 + 0.25 * a1 - x2) + stream.normal();
          return true;
        },
      },
    ],
    finish(people, row, stream) {
      const { x1, a1, x2, a2, x3, t3, a3 } = people;
      const sum = x1[row] + a1[row] + x2[row] + a2[row] + x3[row];
      race(people, row, stream, 2, t3[row], sum, a3[row] * (tailoring * (sum + a2[row] + x3[row]) + effects[2]));
    },
  };
}

const histories = [["x1"], ["x1", "a1", "x2"], ["x1", "a1", "x2", "a2", "x3"]];

/** The method's rules from a trial of this size stand in for the best that it can learn. */
const limitSize = 50_000;

/** A search asks for the same limit at every size. */
let latest: { readonly key: string; readonly limit: number } | undefined;

function survival(context: ScenarioContext, study: DynamicRegime): Scenario {
  const populations = new Map<number, Population>();
  function population(_: readonly string[], horizon = Infinity): Population {
    const found =
      populations.get(horizon) ??
      playOut(mechanismOf(study), { payoff: ({ time }, row) => Math.min(time[row], horizon) }, context);
    populations.set(horizon, found);
    return found;
  }
  /** The best regime has no closed form here, so a tolerance is measured from the method's own limit, without censoring. */
  function scoring(given: RegimeOptions): OwnScoring {
    const analysis = given as RegimeAnalysis;
    const valueOf = (rules: readonly Rule[]): number => population([], analysis.horizon).score(rules).value;
    const limit = lazily(() => {
      const { n, ...model } = study;
      const key = JSON.stringify([model, analysis, context]);
      if (latest?.key === key) return latest.limit;
      const trial = trialDrawer(mechanismOf(study))(new Stream(context.seed, 0, "l"), limitSize, "effect");
      latest = {
        key,
        limit: valueOf(learnerOf(analysis).learn(trial, analysis, () => new Stream(context.seed)).rules),
      };
      return latest.limit;
    });
    return {
      figures(rules, tolerance = 0) {
        const value = valueOf(rules);
        return { value, withinTolerance: Number(limit() - value <= tolerance) };
      },
      details: () => ({ limitValue: limit() }),
    };
  }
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
    draw: trialDrawer(mechanismOf(study, study.censoringScales)),
    population,
    ...(study.valueTolerance !== undefined && { scoring }),
  };
}

const makers: ScenarioMakers = {
  "rose-survival-low": survival,
  "rose-survival-medium": survival,
  "rose-survival-high": survival,
};

export default makers;
