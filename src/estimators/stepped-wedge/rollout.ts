// The periods in which both arms were measured, weighted as Chen and Li's estimands ask.
import { FitError, refuse } from "../../study/errors.ts";
import type { CellGrid } from "./data.ts";
import type { Estimand } from "./keys.ts";

export interface Rollout {
  /** The grid's periods that count. */
  readonly periods: readonly number[];
  /** The total weight of each cluster's cell in each of those periods; 0 if it was not measured. */
  readonly weight: Float64Array;
  /** Each period's share of all the weight. */
  readonly share: readonly number[];
  /** Each cluster's treatments in those periods, as a number that clusters treated alike share; −1 if never measured. */
  readonly pattern: Int32Array;
  /** The clusters with each pattern. */
  readonly counts: readonly number[];
}

function hasBothArms({ periods, size, treatment }: CellGrid, period: number): boolean {
  let arms = 0;
  for (let at = period; at < size.length; at += periods) {
    if (size[at] === 0) continue;
    if (treatment[at] !== 0 && treatment[at] !== 1) {
      refuse("treatment", `\`treatment\` holds ${treatment[at]}, but this analysis needs it to be 0 or 1.`);
    }
    arms |= 1 << treatment[at];
  }
  return arms === 3;
}

export function rolloutOf(grid: CellGrid, estimand: Estimand): Rollout {
  const { clusters, size, treatment } = grid;
  const periods: number[] = [];
  for (let period = 0; period < grid.periods; period++) if (hasBothArms(grid, period)) periods.push(period);
  if (periods.length === 0) throw new FitError("No period has both treated and control clusters.");

  const weight = new Float64Array(clusters * periods.length);
  let whole = 0;
  const totals = periods.map((period, j) => {
    let [rows, total] = [0, 0];
    for (let at = period; at < size.length; at += grid.periods) rows += size[at];
    for (let cluster = 0; cluster < clusters; cluster++) {
      const own = size[cluster * grid.periods + period];
      total += weight[cluster * periods.length + j] =
        estimand === "individual" ? own : estimand === "period" ? own / rows : Math.sign(own);
    }
    whole += total;
    return total;
  });

  const known = new Map<string, number>();
  const counts: number[] = [];
  const pattern = new Int32Array(clusters);
  for (let cluster = 0; cluster < clusters; cluster++) {
    let [key, isMeasured] = ["", false];
    for (const period of periods) {
      const at = cluster * grid.periods + period;
      key += size[at] === 0 ? "." : treatment[at] === 1 ? "1" : "0";
      isMeasured ||= size[at] > 0;
    }
    if (isMeasured && !known.has(key)) known.set(key, counts.push(0) - 1);
    pattern[cluster] = known.get(key) ?? -1;
    if (isMeasured) counts[pattern[cluster]]++;
  }
  return { periods, weight, share: totals.map((total) => total / whole), pattern, counts };
}
