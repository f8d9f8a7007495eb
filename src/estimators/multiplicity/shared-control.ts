// Tests that share a control arm: Zⱼ = gⱼW + √(1 − gⱼ²) Eⱼ. Given W, and any shared estimate s of the standard deviation,
// they are independent (Dunnett 1955).
import { normalCdf, tCdf, tQuantile } from "../../numerics/distributions.ts";
import { estimatedSdRule } from "../../numerics/estimated-sd.ts";
import { gaussHermite } from "../../numerics/quadrature.ts";
import { findRoot } from "../../numerics/roots.ts";

/** Calls `visit` at each node of the integral over W and s. */
export function overSharedParts(df: number, visit: (w: number, s: number, weight: number) => void): void {
  const [control, sd] = [gaussHermite(48), estimatedSdRule(df)];
  for (let i = 0; i < sd.nodes.length; i++) {
    for (let k = 0; k < control.nodes.length; k++) {
      const weight = sd.weights[i] * control.weights[k];
      if (weight > 1e-11) visit(control.nodes[k], sd.nodes[i], weight);
    }
  }
}

/** Beyond 7.5 the normal tail is slow to work out, and too small to matter. */
const tail = (z: number): number => (z < -7.5 ? 0 : z > 7.5 ? 1 : normalCdf(z));

/** Given W, the chance that Z lies above `upper` or below `lower`. */
export function chanceOutside(lower: number, upper: number, g: number, w: number): number {
  const rest = Math.sqrt(1 - g * g);
  return Math.min(1, tail((lower - g * w) / rest) + tail((g * w - upper) / rest));
}

export interface SharedControl {
  /** The analysed units of each arm, control first. */
  readonly sizes: readonly number[];
  readonly df: number;
  readonly sides: 1 | 2;
  /** False for a test against a margin, even at a two-sided level. */
  readonly hasBothTails: boolean;
}

/** With no effects: the family's level, if each test has the level `p`. It is Dunnett's adjustment of a p-value. */
export function dunnettP(p: number, { sizes: [control, ...treated], df, sides, hasBothTails }: SharedControl): number {
  if (!(p > 1e-300 && p / sides < 1)) return p;
  const [c, gs] = [-tQuantile(p / sides, df), treated.map((n) => Math.sqrt(n / (n + control)))];
  let any = 0;
  overSharedParts(df, (w, s, weight) => {
    let own = 0;
    for (const g of gs) own += (1 - own) * chanceOutside(hasBothTails ? -c * s : -Infinity, c * s, g, w);
    any += weight * own;
  });
  // Far in the tail the nodes miss most of the integral, and Bonferroni's bound is then all but exact.
  const bound = p * treated.length;
  return p < 1e-7 ? bound : Math.max(p, Math.min(bound, any * (hasBothTails ? 1 : sides)));
}

/** The level of each test, at which the family has the level `alpha`. */
export function dunnettLevel(alpha: number, family: SharedControl): number {
  const [{ df, sides, sizes }, excess] = [family, (level: number): number => dunnettP(level, family) - alpha];
  const least = alpha / (sizes.length - 1);
  if (excess(least) >= 0) return least;
  const [low, high] = [alpha, least].map((level) => -tQuantile(level / sides, df));
  const levelAt = (c: number): number => sides * tCdf(-c, df);
  return excess(levelAt(low)) <= 0 ? alpha : levelAt(findRoot((c) => excess(levelAt(c)), low, high + 1e-9, 1e-10));
}
