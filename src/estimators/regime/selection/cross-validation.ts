// Wang and Tom (2025), section 2: the risk of a model of the treatment's effect, against matched pairs that it has not seen.
import type { Columns } from "../../../numerics/columns/arithmetic.ts";
import { normalCdf } from "../../../numerics/distributions.ts";
import { sum } from "../../../numerics/sums.ts";
import type { Stream } from "../../../random/stream.ts";
import { FitError } from "../../../study/errors.ts";
import { repeatFit } from "../resampling.ts";

/** The rows of the untreated, and of the treated. */
export type Arms = readonly Int32Array[];

/** Fits to some rows, which are in random order, and predicts any row's effect, treated minus not. */
export type EffectModel = (training: Arms) => (row: number) => number;

export interface Contest {
  readonly models: readonly EffectModel[];
  readonly y: Float64Array;
  /** The terms that rows are matched on, each divided by its SD. */
  readonly position: Columns;
  readonly splits: number;
  readonly validationShare: number;
  readonly stream: Stream;
}

export interface Validation {
  readonly risks: readonly number[];
  /** The best candidate after the first. */
  readonly rival: number;
  /** The first's risk less the rival's, its variance between splits, and the variance of a row's share within them. */
  readonly difference: number;
  readonly between: number;
  readonly within: number;
}

/** A tie goes to the first row, which is a random choice since the rows are in random order. */
function nearest(position: Columns, row: number, others: Int32Array, distances: Float64Array): number {
  const count = others.length;
  distances.fill(0, 0, count);
  for (const column of position) {
    const own = column[row];
    for (let at = 0; at < count; at++) distances[at] += (column[others[at]] - own) ** 2;
  }
  let best = 0;
  for (let at = 1; at < count; at++) if (distances[at] < distances[best]) best = at;
  return others[best];
}

/** Rounds .5 to the even number, so that neither the training nor the validation set is favoured. */
const rounded = (value: number): number => (value % 1 === 0.5 ? 2 * Math.round(value / 2) : Math.round(value));

export function crossValidate(
  { models, y, position, splits, validationShare, stream }: Contest,
  arms: Arms,
): Validation {
  const sizes = arms.map(({ length }) => rounded(validationShare * length));
  if (sizes.includes(0)) throw new FitError("An arm has too few rows to set any aside for validation.");
  const count = sizes[0] + sizes[1];
  const [means, variances] = [0, 1].map(() => models.map(() => new Float64Array(splits)));
  const losses = models.map(() => new Float64Array(count));
  const distances = new Float64Array(count);
  repeatFit(splits, (split) => {
    const held = arms.map((rows, arm) => stream.shuffle(rows).subarray(0, sizes[arm]));
    const fitted = models.map((model) => model(arms.map((rows, arm) => rows.subarray(sizes[arm]))));
    let at = 0;
    held.forEach((rows, arm) => {
      for (const row of rows) {
        const surrogate = (2 * arm - 1) * (y[row] - y[nearest(position, row, held[1 - arm], distances)]);
        for (let model = 0; model < fitted.length; model++) losses[model][at] = (surrogate - fitted[model](row)) ** 2;
        at++;
      }
    });
    losses.forEach((loss, model) => {
      means[model][split] = sum(loss) / count;
      const gap = means[0][split] - means[model][split];
      let squares = 0;
      for (let row = 0; row < count; row++) squares += (losses[0][row] - loss[row] - gap) ** 2;
      variances[model][split] = squares / (count - 1);
    });
  });
  const risks = means.map((values) => sum(values) / splits);
  const rival = risks.indexOf(Math.min(...risks.slice(1)), 1);
  const difference = risks[0] - risks[rival];
  const between = sum(means[0].map((mean, split) => (mean - means[rival][split] - difference) ** 2)) / (splits - 1);
  return { risks, rival, difference, between, within: sum(variances[rival]) / splits };
}

/** Splits share rows, so their risks are correlated. Disjoint halves of the data give an estimate of that correlation. */
export function testDifference(
  contest: Contest,
  arms: Arms,
  whole: Validation,
  halvings: number,
): Record<"rhoHalf" | "rho" | "se" | "p", number> {
  const { splits, stream } = contest;
  let [apart, between, within] = [0, 0, 0];
  for (let halving = 0; halving < halvings; halving++) {
    for (const rows of arms) stream.shuffle(rows);
    const [first, second] = [
      arms.map((rows) => rows.subarray(0, rows.length >> 1)),
      arms.map((rows) => rows.subarray(rows.length >> 1)),
    ].map((half) => crossValidate(contest, half));
    apart += (first.difference - second.difference) ** 2 / 2 / halvings;
    between += (first.between + second.between) / 2 / halvings;
    within += (first.within + second.within) / 2 / halvings;
  }
  // Candidates that always predict alike leave nothing to test.
  if (!(between * within * whole.between > 0)) return { rhoHalf: 0, rho: 0, se: 0, p: 1 };
  const rhoHalf = Math.max(0, 1 - 1 / (apart / between + 1 - 1 / splits));
  const rho = Math.min(0.99, rhoHalf * Math.max(1, (between * whole.within) / (2 * whole.between * within)));
  const se = Math.sqrt(whole.between * (1 / splits + rho / (1 - rho)));
  return { rhoHalf, rho, se, p: normalCdf(-whole.difference / se) };
}
