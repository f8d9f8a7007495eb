import { calculate } from "../../calculators/core/calculate.ts";
import type { BenchCase } from "../case.ts";
import { formatTime, timeOf } from "../timing.ts";

const monitored = { design: "two-arm", sides: 1, alpha: 0.025, looks: [0.5, 0.75] };
const means = { ...monitored, n: 360, effectSize: 0.3 };
const survival = {
  ...monitored,
  ...{ outcome: "survival", controlMedian: 12, hazardRatio: 0.7, accrualTime: 20, n: 400, events: 252 },
};

/** Each call has other shares, so that no bounds are remembered. */
function fiveLooks(call: number, futility: string): unknown {
  const looks = [0.2 + call * 1e-7, 0.4, 0.6, 0.8];
  return calculate({ design: "two-arm", effectSize: 0.3, looks, futility });
}

const cases: BenchCase[] = [
  {
    name: "looks: a t test of 360, with three analyses",
    study: means,
    r: { script: "rpact-means", uses: "rpact" },
    // rpact cannot be given our trial, so the two are compared on the power, within its Monte Carlo error.
    estimate: () => Number(calculate(means).power),
    tolerance: 0.006,
    target: 2,
  },
  {
    name: "looks: a log-rank test of 400, with three analyses",
    study: survival,
    r: { script: "rpact-survival", uses: "rpact" },
    estimate: () => Number(calculate(survival).power),
    tolerance: 0.018,
    target: 3,
  },
  {
    name: "looks: the bounds and the size for five analyses",
    measure: () =>
      ["none", "obrien-fleming"].map(
        (futility) => `With futility "${futility}": ${formatTime(timeOf((call) => fiveLooks(call, futility)))}.`,
      ),
  },
];

export default cases;
