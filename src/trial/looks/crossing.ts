// The chances that a statistic first crosses a bound at each look (Armitage, McPherson and Rowe 1969).
// Z√t has independent normal steps, so its density over the region where the trial goes on is carried from look to look.
// There is no drift here: to give Z a mean, take that mean from the bounds.
import { normalCdf, normalDensity } from "../../numerics/distributions.ts";
import { gaussLegendre } from "../../numerics/quadrature.ts";
import { findRoot } from "../../numerics/roots.ts";

/** In standard deviations. Beyond this there is no chance worth carrying. */
const reach = 8.5;

/** Each panel of the grid has this many nodes, and spans at most this many standard deviations of a step. */
const [nodesInPanel, panelWidth] = [8, 3];

/** The trials that are still going on, just before one look. */
export class Continuing {
  private look = 0;
  private points: number[] = [0];
  private masses: number[] = [1];

  /** The shares of the information rise to 1. */
  constructor(private readonly shares: readonly number[]) {}

  /** The chance of reaching this look and having Z above a bound, or with a `side` of −1 below it. */
  beyond(bound: number, side: 1 | -1 = 1): number {
    const { points, masses } = this;
    const [score, sd] = [bound * Math.sqrt(this.shares[this.look]), this.stepSd(this.look)];
    let chance = 0;
    for (let at = 0; at < points.length; at++) chance += masses[at] * normalCdf((side * (points[at] - score)) / sd);
    return chance;
  }

  /** The bound beyond which that chance lies. It is infinite where the chance is negligible, or more than is left. */
  boundFor(chance: number, side: 1 | -1 = 1): number {
    if (chance < 1e-15) return side * Infinity;
    if (this.beyond(-side * reach, side) <= chance) return -side * Infinity;
    const excess = (bound: number): number => Math.log(Math.max(1e-300, this.beyond(bound, side)) / chance);
    return findRoot(excess, -side * reach, side * 2 * reach, 1e-10);
  }

  /** Passes this look, keeping the trials whose Z lies between the bounds. */
  advance(lower: number, upper: number): void {
    const { points, masses, look, shares } = this;
    const [scale, sd] = [Math.sqrt(shares[look]), this.stepSd(look)];
    const [from, to] = [Math.max(lower, -reach) * scale, Math.min(upper, reach) * scale];
    const panels =
      to > from ? Math.min(200, Math.ceil((to - from) / (panelWidth * Math.min(sd, this.stepSd(look + 1))))) : 0;
    const [{ nodes, weights }, half] = [gaussLegendre(nodesInPanel), (to - from) / panels / 2];
    [this.points, this.masses] = [[], []];
    for (let panel = 0; panel < panels; panel++) {
      for (let node = 0; node < nodesInPanel; node++) {
        const point = from + half * (2 * panel + 1 + nodes[node]);
        let density = 0;
        for (let at = 0; at < points.length; at++) {
          const step = (point - points[at]) / sd;
          if (Math.abs(step) < reach) density += masses[at] * normalDensity(step);
        }
        this.points.push(point);
        this.masses.push((density * half * weights[node]) / sd);
      }
    }
    this.look++;
  }

  private stepSd(look: number): number {
    return Math.sqrt((this.shares[look] ?? Infinity) - (this.shares[look - 1] ?? 0));
  }
}

export interface Crossing {
  readonly above: number;
  readonly below: number;
}

/** For each look. An infinite bound is one that does not exist. */
export function crossingChances(
  shares: readonly number[],
  lower: readonly number[],
  upper: readonly number[],
): Crossing[] {
  const trials = new Continuing(shares);
  return shares.map((_, look) => {
    const crossing = {
      above: trials.beyond(upper[look]),
      below: trials.beyond(Math.min(lower[look], upper[look]), -1),
    };
    if (look < shares.length - 1) trials.advance(lower[look], upper[look]);
    return crossing;
  });
}
