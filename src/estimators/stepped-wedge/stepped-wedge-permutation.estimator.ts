import { Stream } from "../../random/stream.ts";
import { FitError } from "../../study/errors.ts";
import type { Fields, Values } from "../../study/fields.ts";
import { keys } from "../../study/keys.ts";
import { noEquivalentInR } from "../declaration.ts";
import { analysisKeys, type ReplicateAnalysis, type TestPlan } from "../estimator.ts";
import { statisticOf as normalScore } from "../wald.ts";
import { readGridOf, type CellGrid } from "./data.ts";
import { wedgeKeys } from "./keys.ts";
import { againstMargin, type CellEstimator } from "./method.ts";
import { batchKeys, columnKeys, testKeys } from "./options.ts";
import { withBatchesApart } from "./periods.ts";
import { rolloutOf, type Rollout } from "./rollout.ts";
import { wedgeTraits } from "./traits.ts";

const fields = {
  ...columnKeys,
  estimand: wedgeKeys.estimand,
  batch: batchKeys.batch,
  permutations: {
    kind: "number",
    whole: true,
    min: 1,
    max: 1_000_000,
    default: 2000,
    label: "Permutations",
    help: "If the trial could have been allocated in no more ways than this, all are used.",
  },
  seed: keys.seed,
  alpha: analysisKeys.alpha,
  margin: { ...testKeys.margin, help: "For a continuous outcome, the difference that the p-value tests against." },
} as const satisfies Fields;

export type PermutationOptions = Values<typeof fields>;

/** Under each allocation, the unadjusted estimator for the outcome and for the observed treatment. */
interface Distribution {
  readonly estimate: number;
  readonly ofOutcome: Float64Array;
  readonly ofTreatment: Float64Array;
  readonly isExact: boolean;
}

/** The multinomial coefficient, built up so that every step is whole. */
function allocationCount(counts: readonly number[]): number {
  let [ways, placed] = [1, 0];
  for (const count of counts) for (let k = 1; k <= count; k++) ways = (ways * ++placed) / k;
  return Math.round(ways);
}

/** Steps to the next distinct order, in dictionary order. After the last it goes back to the first, and says false. */
function advance(items: Int32Array): boolean {
  let pivot = items.length - 2;
  while (pivot >= 0 && items[pivot] >= items[pivot + 1]) pivot--;
  if (pivot < 0) {
    items.reverse();
    return false;
  }
  let other = items.length - 1;
  while (items[other] <= items[pivot]) other--;
  [items[pivot], items[other]] = [items[other], items[pivot]];
  items.subarray(pivot + 1).reverse();
  return true;
}

/** Writes an allocation's two statistics at `index`. */
function statisticOf(
  { clusters, periods: columns, means, treatment }: CellGrid,
  { periods, weight, share, pattern, counts }: Rollout,
  ofOutcome: Float64Array,
  ofTreatment: Float64Array,
): (allocation: Int32Array, index: number) => void {
  const length = periods.length;
  // For each period and cluster: the weight, and the weighted outcome and treatment.
  const cells = new Float64Array(3 * length * clusters);
  const totals = new Float64Array(3 * length);
  const isTreated = new Float64Array(length * counts.length);
  periods.forEach((period, j) => {
    let origin: number | undefined;
    for (let cluster = 0; cluster < clusters; cluster++) {
      const at = cluster * columns + period;
      if (weight[cluster * length + j] === 0) continue;
      isTreated[j * counts.length + pattern[cluster]] = treatment[at];
      // Measured from the period's first cell, so that a large mean costs no digits.
      [1, means[at] - (origin ??= means[at]), treatment[at]].forEach((value, k) => {
        totals[3 * j + k] += cells[3 * (j * clusters + cluster) + k] = weight[cluster * length + j] * value;
      });
    }
  });
  return (allocation, index) => {
    ofOutcome[index] = ofTreatment[index] = 0;
    for (let j = 0, at = 0; j < length; j++) {
      let treated = 0;
      let outcome = 0;
      let exposed = 0;
      for (let cluster = 0; cluster < clusters; cluster++, at += 3) {
        const arm = isTreated[j * counts.length + allocation[cluster]];
        treated += arm * cells[at];
        outcome += arm * cells[at + 1];
        exposed += arm * cells[at + 2];
      }
      const control = totals[3 * j] - treated;
      ofOutcome[index] += share[j] * (outcome / treated - (totals[3 * j + 1] - outcome) / control);
      ofTreatment[index] += share[j] * (exposed / treated - (totals[3 * j + 2] - exposed) / control);
    }
  };
}

/** Where each batch's clusters start, and lastly their number. */
function batchBounds({ clusters, batches }: CellGrid): number[] {
  return [...(batches ? Array.from(batches.starts, (_, batch) => batches.of.indexOf(batch)) : [0]), clusters];
}

function checkMeasured({ periods, weight, pattern }: Rollout, bounds: readonly number[]): void {
  const isMeasured = (cluster: number, j: number): boolean => weight[cluster * periods.length + j] > 0;
  const isComplete = pattern.every(
    (_, cluster) =>
      bounds.includes(cluster) || periods.every((_, j) => isMeasured(cluster, j) === isMeasured(cluster - 1, j)),
  );
  if (isComplete && !pattern.includes(-1)) return;
  throw new FitError("The permutation test needs every cluster to be measured in every period that has both arms.");
}

function permute(whole: CellGrid, { estimand, permutations }: PermutationOptions, stream: () => Stream): Distribution {
  const grid = withBatchesApart(whole);
  const [rollout, bounds] = [rolloutOf(grid, estimand), batchBounds(grid)];
  checkMeasured(rollout, bounds);
  const allocation = rollout.pattern.slice();
  const batches = bounds.slice(1).map((end, batch) => allocation.subarray(bounds[batch], end));
  const ways = batches.reduce(
    (product, batch) => product * allocationCount(rollout.counts.filter((_, pattern) => batch.includes(pattern))),
    1,
  );
  const isExact = ways <= permutations;
  const count = isExact ? ways : permutations + 1;
  if (count * rollout.weight.length > 5e9) throw new FitError("The trial is too large for so many `permutations`.");
  const [ofOutcome, ofTreatment] = [new Float64Array(count), new Float64Array(count)];
  const record = statisticOf(grid, rollout, ofOutcome, ofTreatment);
  record(allocation, 0);
  const estimate = ofOutcome[0];
  if (isExact) {
    for (const batch of batches) batch.sort();
    for (let index = 0; index < count; index++, batches.some(advance)) record(allocation, index);
  } else {
    const random = stream();
    for (let index = 1; index < count; index++) {
      for (const batch of batches) random.shuffle(batch);
      record(allocation, index);
    }
  }
  return { estimate, ofOutcome, ofTreatment, isExact };
}

/** The distribution once a margin is taken from the outcomes of the treated. */
const lessMargin = (distribution: Distribution, margin = 0): Distribution =>
  margin === 0
    ? distribution
    : {
        ...distribution,
        estimate: distribution.estimate - margin,
        ofOutcome: distribution.ofOutcome.map((value, index) => value - margin * distribution.ofTreatment[index]),
      };

/** The share of allocations at least as extreme: in either direction, or on one `side`. */
function pValue({ estimate, ofOutcome }: Distribution, side?: 1 | -1): number {
  const extremity = (value: number): number => (side ? side * value : Math.abs(value));
  const slack = 1e-12 * ofOutcome.reduce((largest, value) => Math.max(largest, Math.abs(value)), 0);
  const threshold = extremity(estimate) - slack;
  return ofOutcome.reduce((count, value) => count + Number(extremity(value) >= threshold), 0) / ofOutcome.length;
}

/** The constant effects that the test does not reject. Each allocation is as extreme as the trial's over one interval. */
function interval(
  { estimate, ofOutcome, ofTreatment }: Distribution,
  alpha: number,
): { lower?: number; upper?: number } {
  const ends = (pick: (a: number, b: number) => number, unbounded: number): Float64Array =>
    ofOutcome
      .map((a, index) => {
        const b = ofTreatment[index];
        return Math.abs(b) > 1 - 1e-12 ? unbounded : pick((estimate - a) / (1 - b), (estimate + a) / (1 + b));
      })
      .sort();
  const rank = Math.floor(alpha * ofOutcome.length + 1e-9);
  const [lower, upper] = [ends(Math.min, -Infinity)[rank], ends(Math.max, Infinity)[ofOutcome.length - 1 - rank]];
  return Number.isFinite(lower) ? { lower, upper } : {};
}

function cellAnalysis(options: PermutationOptions, test: TestPlan): ReplicateAnalysis<CellGrid> {
  const { alpha, sides, side } = againstMargin(test, options.margin);
  return (grid, stream) => {
    const distribution = permute(grid, options, stream);
    const tested = lessMargin(distribution, options.margin);
    const p = pValue(tested, sides === 1 ? side : undefined);
    const scored =
      sides === 1 ? normalScore(2 * Math.min(p, 1 - p), side * (0.5 - p)) : normalScore(p, tested.estimate);
    return { estimate: distribution.estimate, rejects: p <= alpha, ...scored, ...interval(distribution, test.alpha) };
  };
}

const estimator: CellEstimator<PermutationOptions> = {
  id: "stepped-wedge-permutation",
  title: "Permutation test for a stepped wedge",
  summary: "Reassigns whole sequences to clusters, so that the test holds its level with any number of clusters.",
  reads: {
    shape: "cluster-period",
    alsoTakes: ["trials"],
    roles: { outcome: "outcome", treatment: "arm", cluster: "cluster", period: "period", batch: "label" },
  },
  estimand: "marginal-effect",
  traits: wedgeTraits["stepped-wedge-permutation"],
  inR: noEquivalentInR,
  fields,
  fit(table, options) {
    const { grid, warnings } = readGridOf(table, options);
    const distribution = permute(grid, options, () => new Stream(options.seed));
    const limits = interval(distribution, options.alpha);
    const allocations = distribution.ofOutcome.length;
    if (limits.lower === undefined) {
      const message = `With only ${allocations} allocations, no effect can be rejected at the level \`alpha\`, so the interval has no limits.`;
      warnings.push({ code: "few-allocations", message, key: "alpha" });
    }
    return {
      estimates: {
        effect: {
          estimate: distribution.estimate,
          ...limits,
          p: pValue(lessMargin(distribution, options.margin)),
          scale: "difference",
        },
      },
      details: { allocations, exact: distribution.isExact },
      warnings,
    };
  },
  cellAnalysis,
  scale: () => "difference",
  replicateAnalysis(options, test) {
    const analyse = cellAnalysis(options, test);
    return (table, stream) => analyse(readGridOf(table, options).grid, stream);
  },
};

export default estimator;
