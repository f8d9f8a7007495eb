// The smallest size at which simulated shares reach their targets.
import { normalCdf, normalQuantile } from "../../src/numerics/distributions.ts";
import { fitCurve, probitOf, type FittedCurve } from "./fitted-curve.ts";
import type { Share } from "../engine/verdicts.ts";
import type { SizeRange } from "./sizing.ts";

export interface SearchPlan {
  readonly range: SizeRange;
  readonly start: number;
  readonly targets: readonly number[];
  /** The search spends about four times this many trials, and more while the range that it leaves is too wide. */
  readonly replicates: number;
  /** Runs fresh trials at a size, and gives a share for each target. */
  readonly measure: (size: number, trials: number) => Promise<readonly Share[]>;
}

export interface SearchResult {
  /** Undefined if the largest size falls short. */
  readonly value?: number;
  /** The sizes that a 95% band about the fitted curve leaves open. */
  readonly lower: number;
  readonly upper: number;
  /** For each target, at `value` or else at the largest size. */
  readonly fitted: readonly number[];
  readonly points: readonly { readonly size: number; readonly shares: readonly Share[] }[];
}

/** In probits. Pairs of sizes lie this far either side of the target: about 6 points of power at 80%. */
const reach = 0.22;

/** A pair lies within this factor of the centre: a flat curve is also a bent one, and a long chord would miss it. */
const widest = 1.25;

/** The share of `replicates` that each size of a pair gets, round by round. */
const rounds = [0.2, 0.35, 0.55, 0.75];

/** Rounds that are taken while the range is too wide to plan on. */
const furtherRounds = [2, 4, 8, 16];

export const searchCost = 4;

/** A range of sizes is of use if it is within about a sixth of its lower end, or two steps. */
export const isUseful = ({ lower, upper }: Pick<SearchResult, "lower" | "upper">, step: number): boolean =>
  upper - lower <= Math.max(2 * step, 0.16 * lower);

class Search {
  private readonly seen = new Map<number, Share[]>();
  private readonly wanted: readonly number[];
  private readonly largest: number;

  constructor(private readonly plan: SearchPlan) {
    const { least, most, step } = plan.range;
    this.wanted = plan.targets.map(normalQuantile);
    this.largest = least + step * Math.floor((most - least) / step);
  }

  async run(): Promise<SearchResult> {
    const { range, replicates } = this.plan;
    let pair = await this.approach();
    const further = [...furtherRounds];
    for (let round = 0, share = rounds[0]; ;) {
      const trials = Math.max(10, Math.ceil(replicates * share));
      for (const size of new Set(pair)) await this.measure(size, trials);
      const [below, above] = pair;
      const margin = 0.6 * (Math.sqrt(above) - Math.sqrt(below));
      const curves = this.curvesBetween(Math.max(0, Math.sqrt(below) - margin) ** 2, (Math.sqrt(above) + margin) ** 2);
      const [from, to] = [
        this.allowed(Math.min(below / 2, below - range.step)),
        this.allowed(Math.max(2 * above, above + range.step)),
      ];
      const centre = this.crossing(curves, from, to);
      const isInside = centre <= above && (centre > below || centre === range.least);
      pair = [
        this.allowed(Math.min(centre - range.step, Math.max(centre / widest, this.crossing(curves, from, to, -reach)))),
        this.allowed(
          Math.max(
            centre,
            range.least + range.step,
            Math.min(widest * centre, this.crossing(curves, from, to, reach) - range.step),
          ),
        ),
      ];
      // It goes on while the answer lies outside the sizes just tried, where the line is not to be trusted.
      if (++round < rounds.length || (!isInside && round < 12)) {
        share = rounds[round] ?? 0.5;
        continue;
      }
      const result = this.resultAt(centre, curves);
      // Short of the largest size, a target that is not reached is chance, and more trials will find it.
      const isSettled = result.value === undefined ? centre === this.largest : isUseful(result, range.step);
      const more = isSettled ? undefined : further.shift();
      if (more === undefined) return result;
      share = more;
    }
  }

  private resultAt(centre: number, curves: readonly FittedCurve[]): SearchResult {
    const isReached = this.isEnough(curves, centre, 0, 0);
    return {
      value: isReached ? centre : undefined,
      lower: this.crossing(curves, this.allowed(centre / 2), centre, 0, 1.96),
      upper: Math.max(...curves.map((_, goal) => this.surelyEnough(curves, goal, centre))),
      fitted: curves.map((curve) => normalCdf(curve(centre))),
      points: [...this.seen].sort(([a], [b]) => a - b).map(([size, shares]) => ({ size, shares })),
    };
  }

  /** Small batches that close in on the target, as a Wald test's power would. Gives two sizes about it. */
  private async approach(): Promise<[number, number]> {
    const { start, range, replicates } = this.plan;
    let [short, enough] = [0, Infinity];
    let size = this.allowed(start);
    for (let attempt = 0; attempt < 20; attempt++) {
      const shares = await this.measure(size, Math.max(20, Math.ceil(replicates / 12)));
      const ratios = shares.map(
        (share, goal) => (Math.max(0.5, this.wanted[goal] + 2) / Math.max(0.1, probitOf(share).probit + 2)) ** 2,
      );
      const ratio = Math.max(...ratios);
      if (Math.abs(Math.log(ratio)) < 0.2) {
        size *= ratio;
        break;
      }
      if (ratio > 1) short = size;
      else enough = size;
      const isAllHits = shares.every(({ hits, trials }) => hits === trials);
      const guess = size * (isAllHits ? 0.3 : Math.min(4, ratio));
      const next = this.allowed(guess > short && guess < enough ? guess : Math.sqrt(short * enough));
      if (this.seen.has(next)) break;
      size = next;
    }
    const below = this.allowed(Math.min(0.85 * size, size - range.step / 2));
    return [below, this.allowed(Math.max(1.17 * size, below + range.step))];
  }

  private async measure(size: number, trials: number): Promise<readonly Share[]> {
    const earlier = this.seen.get(size);
    const fresh = await this.plan.measure(size, trials);
    const pooled = fresh.map((share, goal) => ({
      hits: share.hits + (earlier?.[goal].hits ?? 0),
      trials: share.trials + (earlier?.[goal].trials ?? 0),
    }));
    this.seen.set(size, pooled);
    return pooled;
  }

  private allowed(size: number): number {
    const { least, step } = this.plan.range;
    return Math.min(this.largest, least + step * Math.max(0, Math.round((size - least) / step)));
  }

  private curvesBetween(from: number, to: number): FittedCurve[] {
    const near = [...this.seen].filter(([size]) => size > from - 0.5 && size < to + 0.5);
    return this.wanted.map((_, goal) => fitCurve(near.map(([size, shares]) => ({ size, ...shares[goal] }))));
  }

  private isEnough(curves: readonly FittedCurve[], size: number, shift: number, errors: number): boolean {
    return curves.every((curve, goal) => curve(size, errors) >= this.wanted[goal] + shift);
  }

  /**
   * The first size from `centre` up at which the band lies above one goal's target. It steps outward, since far from
   * the sizes tried the band widens again, though a share that has reached its target stays there.
   */
  private surelyEnough(curves: readonly FittedCurve[], goal: number, centre: number): number {
    const alone = curves.map((curve, other) => (other === goal ? curve : (): number => Infinity));
    let [from, to] = [centre, centre];
    while (to < this.largest && !this.isEnough(alone, to, 0, -1.96)) {
      [from, to] = [to, this.allowed(Math.max(1.2 * to, to + this.plan.range.step))];
    }
    return this.crossing(alone, from, to, 0, -1.96);
  }

  /** The first size in a stretch where every curve is `shift` above its target; the stretch's end if there is none. */
  private crossing(curves: readonly FittedCurve[], from: number, to: number, shift = 0, errors = 0): number {
    const { step } = this.plan.range;
    let [short, enough] = [from - step, to];
    while (enough - short > step) {
      const middle = short + step * Math.floor((enough - short) / (2 * step));
      if (this.isEnough(curves, middle, shift, errors)) enough = middle;
      else short = middle;
    }
    return enough;
  }
}

export const searchSize = (plan: SearchPlan): Promise<SearchResult> => new Search(plan).run();
