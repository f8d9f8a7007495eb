// Degrees of freedom for a sandwich variance when the arms, or the clusters' weights, are unequal. These are Bell and
// McCaffrey's for two weighted means. They depend on the design, and not on how the outcomes happened to fall.
import { choices } from "../../study/fields.ts";

export const dfMethod = {
  kind: "choice",
  choices: choices({ clusters: "From the number of clusters", satterthwaite: "Satterthwaite's" }),
  default: "clusters",
  advanced: true,
  label: "Rule for the degrees of freedom",
  help: "Satterthwaite's allows for unequal arms and unequal clusters, with which the test otherwise rejects too often.",
} as const;

/** Of the sum of two arms' variances, each with its own. */
export const combinedDf = (variances: readonly number[], dfs: readonly number[]): number =>
  (variances[0] + variances[1]) ** 2 / (variances[0] ** 2 / dfs[0] + variances[1] ** 2 / dfs[1]);

/** `weights` and `arms` are by cluster. `spent` counts the covariates that are constant within clusters. */
export function satterthwaiteDf(weights: ArrayLike<number>, arms: ArrayLike<number>, spent: number): number {
  const [totals, squares, products] = [0, 1, 2].map(() => [0, 0]);
  const fourths = [0, 0];
  for (let i = 0; i < weights.length; i++) totals[arms[i]] += weights[i];
  for (let i = 0; i < weights.length; i++) {
    const leverage = weights[i] / totals[arms[i]];
    const term = leverage ** 2 / (1 - leverage);
    squares[arms[i]] += leverage ** 2;
    products[arms[i]] += term;
    fourths[arms[i]] += term ** 2;
  }
  const dfs = [0, 1].map((arm) => 1 / (squares[arm] + products[arm] ** 2 - fourths[arm]));
  const df = combinedDf([1 / totals[0], 1 / totals[1]], dfs) * (1 - spent / (weights.length - 2));
  // To one decimal place, so that a simulation can reuse its critical values.
  return Math.round(10 * df) / 10;
}
