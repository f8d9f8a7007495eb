// What a Cox model estimates when hazards are not proportional (Struthers and Kalbfleisch, 1986).
import { treatedShare } from "../../../../calculators/shared/arms.ts";
import { armLevels } from "../../../../calculators/shared/parallel/effect.ts";
import { integrate } from "../../../../src/numerics/quadrature.ts";
import { findRoot } from "../../../../src/numerics/roots.ts";
import { sumOf } from "../../../../src/numerics/sums.ts";
import type { Warning } from "../../../../src/study/results.ts";
import { asAssigned, hasSwitching } from "../../../../src/trial/adhere.ts";
import { stillFollowed } from "../../../../src/trial/follow.ts";
import type { ParallelPopulation } from "./outcomes.ts";

export const hasVaryingHazardRatio = (study: ParallelPopulation): boolean =>
  study.outcome === "survival" && (Boolean(study.effectDelay) || hasSwitching(study));

const varyingRatio: Warning = {
  code: "hazard-ratio-varies",
  message:
    "Under `truth` the hazard ratio changes over time. The true effect shown is what a Cox model estimates in a large trial, which depends on the length of follow-up.",
  key: "truth",
};

export const hazardWarnings = (study: ParallelPopulation): Warning[] =>
  hasVaryingHazardRatio(study) ? [varyingRatio] : [];

/** The root β of ∫ G (S₀f₁ − e^β S₁f₀)/(w₀S₀ + w₁e^β S₁) dt, where G is the chance of still being followed. */
export function coxLimit(study: ParallelPopulation): number {
  const { effectDelay: delay = 0, accrualTime = 0, followUp = 0, dropoutRate = 0 } = study;
  const [h0, h1] = armLevels(study);
  const w1 = treatedShare(study.allocation);
  function integrand(t: number, ratio: number): number {
    const control = Math.exp(-h0 * t);
    const treated = t < delay ? control : Math.exp(-h0 * delay - h1 * (t - delay));
    const [s0, s1] = asAssigned(study, [control, treated]);
    const [f0, f1] = asAssigned(study, [h0 * control, (t < delay ? h0 : h1) * treated]);
    return (stillFollowed(study, t) * (s0 * f1 - ratio * s1 * f0)) / ((1 - w1) * s0 + w1 * ratio * s1) || 0;
  }
  // Past the second limit nobody is left. A split at each arm's own scale keeps its events from being missed.
  const end = Math.min(accrualTime + followUp, delay + 40 / (Math.min(h0, h1) + dropoutRate));
  const inner = [delay, followUp, 20 / h0, delay + 20 / h1].filter((time) => time < end);
  const splits = [0, ...inner, end].sort((a, b) => a - b);
  const score = (beta: number): number =>
    sumOf(splits.slice(1), (to, at) => integrate((t) => integrand(t, Math.exp(beta)), splits[at], to));
  const reach = Math.abs(Math.log(h1 / h0)) + 1;
  const limit = findRoot(score, -reach, reach, 1e-12);
  return Math.abs(limit) < 1e-10 ? 0 : limit;
}
