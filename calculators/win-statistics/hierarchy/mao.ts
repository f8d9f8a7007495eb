// Mao, Kim and Miao's model: death, then a non-fatal event, with exponential margins joined by a Gumbel copula.
import type { Chances } from "../../../src/estimators/win-statistics/measures.ts";
import { integrate } from "../../../src/numerics/quadrature.ts";
import { ensured } from "../../../src/study/validate.ts";
import type { WinStudy } from "../inputs.ts";
import { remembering } from "../../core/memory.ts";
import type { Hierarchy } from "./population.ts";

type Hazards = readonly [death: number, event: number];

export const fitsMao = ({ endpoints = [], copula }: WinStudy): boolean =>
  copula === "gumbel" &&
  endpoints.length === 2 &&
  endpoints.every(
    ({ type, terminal, threshold }, at) => type === "survival" && terminal === (at === 0) && threshold === 0,
  );

/** Past this many mean lifetimes nothing is left to integrate. */
const lifetimes = 40;

/** The chance that a participant with the first hazards beats one with the second. */
function winChance(
  { accrualTime, followUp, dropoutRate, kendallTau = 0 }: Hierarchy,
  winner: Hazards,
  loser: Hazards,
): number {
  const [kappa, end] = [1 / (1 - kendallTau), accrualTime + followUp];
  const jointHazard = ([death, event]: Hazards, s: number, t: number): number => {
    const [larger, smaller] = [Math.max(death * s, event * t), Math.min(death * s, event * t)];
    return larger * (1 + (smaller / larger) ** kappa) ** (1 / kappa);
  };
  // Both outlive the shared follow-up c, and the loser has the other event first.
  const onEvent = (c: number): number => {
    const density = (t: number): number => {
      const own = jointHazard(loser, c, t);
      return Math.exp(-jointHazard(winner, c, t) - own) * loser[1] * ((loser[1] * t) / own) ** (kappa - 1);
    };
    return integrate(density, 0, Math.min(c, lifetimes / loser[1]), 1e-11);
  };
  const integrand = (c: number): number => {
    const enrolled = c < followUp ? 1 : (end - c) / accrualTime;
    const retained = Math.exp(-2 * dropoutRate * c);
    const endingHere = 2 * enrolled * retained * (dropoutRate * enrolled + (c < followUp ? 0 : 1 / accrualTime));
    const onDeath = enrolled ** 2 * retained * loser[0] * Math.exp(-(winner[0] + loser[0]) * c);
    return onDeath + (endingHere > 0 ? endingHere * onEvent(c) : 0);
  };
  const reach = lifetimes / (loser[0] + dropoutRate);
  const over = (from: number, to: number): number =>
    from < Math.min(to, reach) ? integrate(integrand, from, Math.min(to, reach), 1e-10) : 0;
  return (
    over(0, followUp) + over(followUp, end) + (accrualTime === 0 ? Math.exp(-2 * dropoutRate * end) * onEvent(end) : 0)
  );
}

export function maoChances(hierarchy: Hierarchy, hazardRatios: readonly number[]): Chances {
  const [death, event] = hierarchy.endpoints.map(({ controlRate }) => ensured(controlRate));
  const [control, treated]: Hazards[] = [
    [death, event],
    [death * hazardRatios[0], event * hazardRatios[1]],
  ];
  return { win: winChance(hierarchy, treated, control), loss: winChance(hierarchy, control, treated) };
}

/** δ: how fast the net benefit falls with each log hazard ratio, at no effect. */
export const maoSlopes = remembering((hierarchy: Hierarchy): number[] =>
  [0, 1].map((endpoint) => {
    const step = 0.001;
    const [before, after] = [-step, step].map((shift) => {
      const { win, loss } = maoChances(hierarchy, [1, 1].with(endpoint, Math.exp(shift)));
      return win - loss;
    });
    return (before - after) / (2 * step);
  }),
);
