// Exact moments of a sum of lognormal transition times, given baseline covariates and a regime.
import { normalCdf } from "../../numerics/distributions.ts";
import { exp } from "../../numerics/exp.ts";

/** A normal log time, whose mean is `offset` plus `first` and `second` times the earlier log times. */
export interface LogTime {
  readonly offset: number;
  readonly first: number;
  readonly second: number;
  readonly sd: number;
}

/** E[exp(power × U); U < V]. */
function firstStage(power: number, own: LogTime, rival?: LogTime): number {
  const whole = exp(power * own.offset + (power * own.sd) ** 2 / 2);
  return rival
    ? whole * normalCdf((rival.offset - own.offset - power * own.sd ** 2) / Math.hypot(own.sd, rival.sd))
    : whole;
}

/** The mean of a product of powers of a path's times, on the event that the path is taken. */
function productMoment(path: readonly LogTime[], rival: LogTime | undefined, powers: number[]): number {
  let exponent = 0;
  for (let stage = path.length - 1; stage > 0; stage--) {
    const { offset, first, second, sd } = path[stage];
    const power = powers[stage];
    exponent += power * offset + (power * sd) ** 2 / 2;
    powers[0] += power * first;
    if (stage === 2) powers[1] += power * second;
  }
  return exp(exponent) * firstStage(powers[0], path[0], rival);
}

/** One path's part of E[T] or E[T²]. `rival` competes with its first transition. */
export function pathMoment(order: 1 | 2, path: readonly LogTime[], rival?: LogTime): number {
  let total = 0;
  for (let stage = 0; stage < path.length; stage++) {
    for (let other = 0; other < (order === 1 ? 1 : path.length); other++) {
      const powers = [0, 0, 0];
      powers[stage]++;
      if (order === 2) powers[other]++;
      total += productMoment(path, rival, powers);
    }
  }
  return total;
}
