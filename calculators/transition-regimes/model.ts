// A study's model of the transitions, and the exact moments of survival under it.
import { pathMoment, type LogTime } from "../../src/estimators/transition-regimes/moments.ts";
import { regimeOf } from "../../src/estimators/transition-regimes/regimes.ts";
import { normalMean } from "../../src/numerics/quadrature.ts";
import { refuse } from "../../src/study/errors.ts";
import { publishedTransitions, type TransitionRegimes } from "./inputs.ts";

type Coefficients = readonly number[];

export interface Model {
  readonly transitions: Readonly<Record<keyof typeof publishedTransitions, Coefficients>>;
  /** False where everyone is resistant. */
  readonly hasResponse: boolean;
  readonly logSd: number;
  readonly covariateMean: number;
  readonly covariateSd: number;
  readonly attrition: number;
  /** How treatments are given. */
  readonly assignment: "randomized" | "confounded-salvage" | "observational";
}

export function modelOf(study: TransitionRegimes): Model {
  const {
    transitions = publishedTransitions,
    logSd = 0.3,
    covariateMean = 100,
    covariateSd = 10,
    attrition = 0,
  } = study;
  const own = { transitions, hasResponse: true, logSd, covariateMean, covariateSd, attrition };
  if (study.scenario === "xu-4") return { ...own, attrition: 0.15, assignment: "confounded-salvage" };
  if (study.scenario !== "xu-3") return { ...own, assignment: study.confounded ? "confounded-salvage" : "randomized" };
  return {
    ...own,
    transitions: { ...transitions, resistance: [2, 0.005, 0] },
    hasResponse: false,
    covariateMean: 450,
    assignment: "observational",
  };
}

export function withoutEffects(model: Model): Model {
  const { resistance, response, resistantDeath, progression, progressionDeath } = model.transitions;
  const transitions = {
    resistance: resistance.with(2, 0),
    response: response.with(2, 0),
    resistantDeath: resistantDeath.with(2, 0).with(-1, 0),
    progression: progression.with(2, 0),
    progressionDeath: progressionDeath.with(2, 0).with(-1, 0),
  };
  return { ...model, transitions };
}

function moment(order: 1 | 2, model: Model, name: string, nodes: number): number {
  const { transitions, logSd, covariateMean, covariateSd, hasResponse } = model;
  const { frontline, afterResistance, afterProgression } = regimeOf(name);
  return normalMean((z) => {
    const x = covariateMean + covariateSd * z;
    const logTime = (b: Coefficients, earlier: number, salvage = 0): LogTime => ({
      offset: b[0] + b[1] * x + b[2] * frontline + (salvage && b[3 + earlier]),
      first: earlier > 0 ? b[3] : 0,
      second: earlier > 1 ? b[4] : 0,
      sd: logSd,
    });
    const [resistance, response] = [logTime(transitions.resistance, 0), logTime(transitions.response, 0)];
    const resistant = [resistance, logTime(transitions.resistantDeath, 1, afterResistance)];
    if (!hasResponse) return pathMoment(order, resistant);
    const responsive = [
      response,
      logTime(transitions.progression, 1),
      logTime(transitions.progressionDeath, 2, afterProgression),
    ];
    return pathMoment(order, resistant, response) + pathMoment(order, responsive, resistance);
  }, nodes);
}

/** Of survival under a regime. */
export function momentsOf(model: Model, regime: string): { mean: number; sd: number } {
  const [mean, square] = [moment(1, model, regime, 40), moment(2, model, regime, 40)];
  // A coarser rule disagrees when the covariate moves the times by too many orders of magnitude to integrate over.
  if (!(mean > 1e-12 && square < 1e40 && Math.abs(moment(2, model, regime, 30) / square - 1) < 0.01)) {
    refuse(
      "transitions",
      "`transitions` gives survival times too extreme to compute with. Its coefficients act on log time: check them against `covariateMean`, `covariateSd` and `logSd`.",
    );
  }
  return { mean, sd: Math.sqrt(Math.max(square - mean ** 2, 1e-12 * square)) };
}
