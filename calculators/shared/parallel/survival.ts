// Exponential times with uniform entry and exponential dropout, joined within a cluster by a Clayton copula.
import type { ByArm } from "../../../src/models/glm/restricted-risks.ts";
import { integrateSmooth } from "../../../src/numerics/quadrature.ts";
import { mostUncertainStudies, remembering } from "../../core/memory.ts";
import { armLevels } from "./effect.ts";
import type { Parallel } from "./inputs.ts";

export const mostTau = 0.8;

function armEventProbability({ accrualTime = 0, followUp = 0, dropoutRate = 0 }: Parallel, hazard: number): number {
  const leaving = hazard + dropoutRate;
  const span = leaving * accrualTime;
  const duringEntry = span < 1e-5 ? span / 2 - (span * span) / 6 : 1 + Math.expm1(-span) / span;
  return (hazard / leaving) * (-Math.expm1(-leaving * followUp) + Math.exp(-leaving * followUp) * duringEntry);
}

function overArms(study: Parallel, [control, treated]: ByArm, figure: (hazard: number) => number): number {
  const hazards = armLevels(study);
  return (control * figure(hazards[0]) + treated * figure(hazards[1])) / (control + treated);
}

/** The chance that a participant's event is observed, in arms of these relative sizes. */
export const eventProbability = (study: Parallel, arms: ByArm): number =>
  overArms(study, arms, (hazard) => armEventProbability(study, hazard));

export const claytonParameter = (tau: number): number => (2 * tau) / (1 - tau);

/** Taken over s < t and doubled, which puts the ridge along s = t where the nodes are densest. */
function residualCovariance(study: Parallel, hazard: number, alpha: number): number {
  const { accrualTime = 0, followUp = 0, dropoutRate = 0 } = study;
  const uncensored = (t: number): number =>
    Math.exp(-dropoutRate * t) * (t <= followUp ? 1 : (accrualTime + followUp - t) / accrualTime);
  const upTo = (end: number, f: (t: number) => number): number =>
    integrateSmooth(f, 0, Math.min(end, followUp), 32) + (end > followUp ? integrateSmooth(f, followUp, end, 32) : 0);
  const inner = (t: number): number => {
    // X, 1 and D are each divided by Y, the largest, so that none overflows.
    const one = Math.exp(-alpha * hazard * t);
    return upTo(t, (s) => {
      const excess = Math.exp(alpha * hazard * (s - t)) - one;
      const [x, d] = [excess + one, 1 + excess];
      const joint = Math.exp(-hazard * t - Math.log1p(excess) / alpha);
      return uncensored(s) * joint * (((1 + alpha) * x) / (d * d) - (x + 1) / d + 1);
    });
  };
  const end = Math.min(accrualTime + followUp, 25 / (hazard + dropoutRate));
  return 2 * hazard * hazard * upTo(end, (t) => uncensored(t) * inner(t));
}

const covarianceOf = remembering(
  ([study, hazard, tau]: readonly [Parallel, number, number]) =>
    residualCovariance(study, hazard, claytonParameter(tau)),
  2 * mostUncertainStudies,
  ([{ accrualTime, followUp, dropoutRate }, ...rest]) => [accrualTime, followUp, dropoutRate, ...rest],
);

/** The correlation of two martingale residuals in a cluster. */
export function martingaleIcc(study: Parallel, arms: ByArm, tau: number): number {
  if (tau < 1e-9) return 0;
  const covariance = (hazard: number): number => covarianceOf([study, hazard, tau]);
  return Math.min(1, overArms(study, arms, covariance) / eventProbability(study, arms));
}
