// The power of two one-sided tests (Schuirmann, 1987), as Phillips (1990) gives it.
import { logGamma, normalCdf } from "../../src/numerics/distributions.ts";
import { integrate } from "../../src/numerics/quadrature.ts";
import { criticalValue, type PowerTest } from "../core/power.ts";

/** The effect lies `above` standard errors above the lower margin, and `below` below the upper. */
export function equivalencePower(
  above: number,
  below: number,
  test: Pick<PowerTest, "alpha" | "sides" | "df">,
): number {
  const [{ df }, critical] = [test, criticalValue(test)];
  /** Given that the estimated standard error is `s` times the true one. */
  const chanceAt = (s: number): number =>
    Math.max(0, normalCdf(below - critical * s) - normalCdf(critical * s - above));
  if (df > 1e6) return chanceAt(1);
  const constant = Math.LN2 + (df / 2) * Math.log(df / 2) - logGamma(df / 2);
  const density = (s: number): number => Math.exp(constant + (df - 1) * Math.log(s) - (df * s * s) / 2);
  // Past the point where the interval is wider than the margins, nothing is rejected.
  const reach = 7 / Math.sqrt(df);
  const [from, to] = [Math.max(1e-12, 1 - reach), Math.min(1 + reach, (above + below) / (2 * critical))];
  return to > from
    ? Math.min(
        1,
        integrate((s) => chanceAt(s) * density(s), from, to, 1e-9),
      )
    : 0;
}
