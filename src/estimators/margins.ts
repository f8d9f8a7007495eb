// A Wald test against one margin (non-inferiority), or two one-sided tests against a pair of them (equivalence).
import { tCdf, tQuantile } from "../numerics/distributions.ts";
import { refuse, show } from "../study/errors.ts";
import type { Estimate } from "../study/results.ts";
import type { ReplicateResult, TestPlan } from "./estimator.ts";
import { waldTest } from "./wald.ts";

export type Margin = number | readonly number[];

export function checkMarginOrder(margin: Margin | undefined, key = "margin"): void {
  if (typeof margin === "object" && !(margin[0] < margin[1]))
    refuse(key, `\`${key}\` is ${show(margin)}, but must give the lower margin and then the upper.`);
}

/** `p` is two-sided against one margin, and for a pair the larger of the two one-sided p-values. */
export function againstMargin(found: Estimate, margin: Margin | undefined): Estimate {
  const { estimate, se, df = Infinity } = found;
  if (margin === undefined || !se) return found;
  const p =
    typeof margin === "number"
      ? 2 * tCdf(-Math.abs(estimate - margin) / se, df)
      : tCdf(Math.max(margin[0] - estimate, estimate - margin[1]) / se, df);
  return { ...found, p };
}

/** As `waldTest`, but each margin is tested on one side, at `alpha` over `sides`. */
export function marginTest(
  test: TestPlan,
  margin?: Margin,
): (estimate: number, se: number, df: number) => ReplicateResult {
  const wald = waldTest(test);
  if (margin === undefined) return wald;
  const [lower, upper] =
    typeof margin === "object" ? margin : test.side === 1 ? [margin, Infinity] : [-Infinity, margin];
  let known = { df: NaN, critical: NaN };
  return (estimate, se, df) => {
    if (known.df !== df) known = { df, critical: -tQuantile(test.alpha / test.sides, df) };
    const rejects = se > 0 && Math.min(estimate - lower, upper - estimate) > known.critical * se;
    return { ...wald(estimate, se, df), rejects };
  };
}
