// The bounds of a group sequential test (Jennison and Turnbull 2000). They know no design: only shares, rules and levels.
import { normalQuantile } from "../../numerics/distributions.ts";
import { findRoot } from "../../numerics/roots.ts";
import { sumOf } from "../../numerics/sums.ts";
import { refuse } from "../../study/errors.ts";
import { formatNumber } from "../../study/format.ts";
import { Continuing, crossingChances } from "./crossing.ts";
import { spendingOf, type Efficacy, type Futility } from "./rules.ts";

export interface SequentialTest {
  /** Of the final information, ending with 1. */
  readonly shares: readonly number[];
  readonly efficacy: Efficacy;
  readonly futility: Futility;
  /** α′, on one side. */
  readonly level: number;
  readonly power: number;
  /** Whether the trial also stops, and rejects, at the mirror image of each efficacy bound. */
  readonly isTwoSided: boolean;
}

/** On the z scale, positive toward the assumed effect. A bound that does not exist is infinite. */
export interface Bounds {
  readonly efficacy: readonly number[];
  readonly futility: readonly number[];
  /** The information that the looks need, over that of a single analysis. */
  readonly inflation: number;
}

const spentAt = (spending: (share: number) => number, shares: readonly number[], look: number): number =>
  spending(shares[look]) - (look === 0 ? 0 : spending(shares[look - 1]));

const efficacySpending = ({ efficacy, level }: SequentialTest): ((share: number) => number) | undefined =>
  efficacy.rule === "none" ? (share) => (share < 1 ? 0 : level) : spendingOf(efficacy, level);

const mirrored = ({ isTwoSided }: SequentialTest, bound: number): number => (isTwoSided ? -bound : -Infinity);

function levelOf(test: SequentialTest, bounds: readonly number[]): number {
  const lower = bounds.map((bound) => mirrored(test, bound));
  return sumOf(crossingChances(test.shares, lower, bounds), ({ above }) => above);
}

/** With no futility in force. */
function efficacyBounds(test: SequentialTest): number[] {
  const { shares, efficacy, level } = test;
  const spending = efficacySpending(test);
  if (spending) {
    const trials = new Continuing(shares);
    return shares.map((_, look) => {
      const bound = trials.boundFor(spentAt(spending, shares, look));
      trials.advance(mirrored(test, bound), bound);
      return bound;
    });
  }
  const boundsAt = (last: number): number[] =>
    shares.map((share) =>
      efficacy.rule === "classical-obrien-fleming" ? last / Math.sqrt(share) : share < 1 ? (efficacy.z ?? last) : last,
    );
  const early = levelOf(test, boundsAt(Infinity));
  if (early >= 0.999 * level)
    refuse(
      "efficacy.z",
      `\`efficacy.z\` is ${efficacy.z}, at which the interim looks alone spend ${formatNumber(early)} on a side, of the ${formatNumber(level)} that there is. Raise it.`,
    );
  return boundsAt(
    findRoot((last) => Math.log(levelOf(test, boundsAt(last)) / level), -normalQuantile(level) - 0.01, 10, 1e-10),
  );
}

/** The bounds when Z has the mean η√t, and the chance that they then give of a rejection. */
function boundsAt(
  test: SequentialTest,
  unbound: readonly number[],
  η: number,
): Omit<Bounds, "inflation"> & { power: number } {
  const { shares, futility: rule } = test;
  const [spending, ofEfficacy] = [spendingOf(rule, 1 - test.power), efficacySpending(test)];
  const [withEffect, withNone] = [new Continuing(shares), new Continuing(shares)];
  const bounds = { efficacy: [...unbound], futility: [] as number[], power: 0 };
  shares.forEach((t, look) => {
    if (rule.binding && ofEfficacy) bounds.efficacy[look] = withNone.boundFor(spentAt(ofEfficacy, shares, look));
    const [c, mean] = [bounds.efficacy[look], η * Math.sqrt(t)];
    let b = rule.z ?? -Infinity;
    if (spending) b = mean + withEffect.boundFor(spentAt(spending, shares, look), -1);
    if (rule.threshold) {
      // Later interim looks are ignored.
      const q = unbound[shares.length - 1] + normalQuantile(rule.threshold) * Math.sqrt(1 - t);
      b = rule.under === "trend" ? q * Math.sqrt(t) : (q - η * (1 - t)) / Math.sqrt(t);
    }
    bounds.futility.push((b = t === 1 && rule.rule !== "none" ? c : Math.min(b, c)));
    bounds.power += withEffect.beyond(c - mean);
    if (t === 1) return;
    withEffect.advance(Math.max(b, mirrored(test, c)) - mean, c - mean);
    if (rule.binding) withNone.advance(b, c);
  });
  return bounds;
}

export function boundsOf(given: SequentialTest): Bounds {
  const test = { ...given, power: Math.max(given.power, given.level + 0.01) };
  const unbound = efficacyBounds(test);
  const single = normalQuantile(test.power) - normalQuantile(test.level);
  const shortfall = (η: number): number => boundsAt(test, unbound, η).power - test.power;
  // No test has more power than a single analysis of the same information.
  let [lower, upper] = [0.99 * single, 1.15 * single];
  while (shortfall(upper) < 0 && upper < 100) [lower, upper] = [upper, 1.5 * upper];
  const η = shortfall(lower) < 0 && shortfall(upper) >= 0 ? findRoot(shortfall, lower, upper, 1e-8) : lower;
  const { efficacy, futility } = boundsAt(test, unbound, η);
  return { efficacy, futility, inflation: (η / single) ** 2 };
}
