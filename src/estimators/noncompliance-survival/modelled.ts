// The estimators of Lee, Kennedy and Mitra that rest on working models.
import { stepsTaken } from "../../models/survival/kaplan-meier.ts";
import type { Rows } from "../../models/rows.ts";
import { zeros } from "../../numerics/columns/zeros.ts";
import { exp } from "../../numerics/exp.ts";
import { FitError } from "../../study/errors.ts";
import { foldsOf, type Fold } from "../folds.ts";
import { checkWork, unboundedWeights } from "../landmark.ts";
import { isResampled, usesHazards, type Options } from "./options.ts";
import { ratioOf, type Terms } from "./ratio.ts";
import { Curves, instrumentModel, treatmentModel, uncensoredModel, type Data } from "./working-models.ts";

/** The rising times at which survival can step, and how many of them have passed at each time that is asked for. */
interface Grid {
  readonly times: Float64Array;
  readonly steps: readonly number[];
}

function gridOf({ time, status }: Data, options: Options, asked: readonly number[]): Grid {
  const last = Math.max(...asked);
  const stepping = usesHazards(options) ? time.filter((at, row) => status[row] === 1 && at <= last) : asked;
  const times = Float64Array.from(new Set(stepping)).sort();
  checkWork(time.length, times.length);
  return { times, steps: asked.map((at) => stepsTaken(times, at)) };
}

/** A row's residual e at each time asked for. `risk` is its own. The next call overwrites the result. */
type Residuals = (row: number, risk: number) => ArrayLike<number>;

/** The sum over event times is carried forward, shrinking by the chance of surviving each. */
function hazardResiduals(data: Data, rows: Rows, options: Options, grid: Grid, curves: Curves): Residuals {
  const censoring = new Curves(data, rows, options, grid.times, "censoring");
  const carried = zeros(grid.times.length + 1);
  const residuals = zeros(grid.steps.length);
  return (row, risk) => {
    const lossRisk = censoring.riskOf(row, data.instrument[row], data.received[row]);
    const last = stepsTaken(grid.times, data.time[row]);
    const eventStep = data.status[row] === 1 && grid.times[last - 1] === data.time[row] ? last : 0;
    let [hazard, loss, weight] = [0, 0, 1];
    for (let step = 1; step <= last; step++) {
      const nextHazard = curves.cumulativeHazard(step, risk);
      const nextLoss = censoring.cumulativeHazard(step, lossRisk);
      if (nextLoss !== loss) weight = 1 / Math.max(exp(-nextLoss), options.censoringFloor);
      const surviving = exp(hazard - nextHazard);
      carried[step] = carried[step - 1] * surviving + weight * (1 - surviving - (step === eventStep ? 1 : 0));
      hazard = nextHazard;
      loss = nextLoss;
    }
    grid.steps.forEach((step, at) => {
      residuals[at] = step <= last ? carried[step] : carried[last] * exp(hazard - curves.cumulativeHazard(step, risk));
    });
    return residuals;
  };
}

function indicatorResiduals(data: Data, rows: Rows, grid: Grid, curves: Curves): Residuals {
  const uncensored = uncensoredModel(data, rows);
  return (row, risk) => {
    const weight = data.status[row] === 1 ? 1 / uncensored(row) : 0;
    return grid.steps.map(
      (step) => weight * (Number(data.time[row] > grid.times[step - 1]) - curves.survival(step, risk)),
    );
  };
}

export interface Modelled {
  readonly curve: Terms[];
  readonly largestWeight: number;
}

function dataFolds({ instrument, received, time, status, covariates }: Data, { shift, folds, seed }: Options): Fold[] {
  const contents = [time, status, instrument, received, ...Object.values(covariates).flat()];
  return foldsOf(shift === undefined ? instrument : received, contents, folds, seed);
}

const isBinary = ({ shift, estimator }: Options): boolean => shift === undefined || estimator === "naive";

/** Each row's two values, whose means are the effects of the instrument on survival and on treatment. */
function byInfluence(data: Data, options: Options, asked: readonly number[]): Modelled {
  const grid = gridOf(data, options, asked);
  const sums = asked.map(() => ({ total: 0, squares: 0, products: 0 }));
  let [uptakeTotal, uptakeSquares, largestWeight] = [0, 0, 1];

  for (const { fitted, predicted } of dataFolds(data, options)) {
    const levelsOf = instrumentModel(data, fitted, options);
    const treated = treatmentModel(data, fitted, isBinary(options), options);
    const curves = new Curves(data, fitted, options, grid.times, "survival");
    const residualsOf = usesHazards(options)
      ? hazardResiduals(data, fitted, options, grid, curves)
      : options.estimator === "indicator"
        ? indicatorResiduals(data, fitted, grid, curves)
        : undefined;
    for (const row of predicted) {
      const [low, high] = levelsOf(row);
      const weight = residualsOf ? high.weight - low.weight : 0;
      const [own, received] = [data.instrument[row], data.received[row]];
      const [lowChance, highChance] = [treated(row, low.level), treated(row, high.level)];
      const surprise = weight * (received - treated(row, own));
      const uptake = highChance - lowChance + surprise;
      // The value is a weighted sum of curves at three levels of the instrument, with and without treatment.
      const risks = [low.level, high.level, own].flatMap((level) => [0, 1].map((a) => curves.riskOf(row, level, a)));
      const shares = [lowChance - 1, -lowChance, 1 - highChance, highChance, -surprise, surprise];
      const residuals = residualsOf?.(row, risks[4 + received]);
      for (let at = 0; at < sums.length; at++) {
        let value = residuals ? weight * residuals[at] : 0;
        for (let part = 0; part < 6; part++) {
          if (shares[part] !== 0) value += shares[part] * curves.survival(grid.steps[at], risks[part]);
        }
        sums[at].total += value;
        sums[at].squares += value * value;
        sums[at].products += value * uptake;
      }
      uptakeTotal += uptake;
      uptakeSquares += uptake * uptake;
      largestWeight = Math.max(largestWeight, Math.abs(weight));
    }
  }

  const count = data.time.length;
  const covariance = (products: number, first: number, second: number): number =>
    (products - (first * second) / count) / (count * (count - 1));
  const curve = sums.map(({ total, squares, products }) => {
    if (!Number.isFinite(squares + uptakeSquares)) throw new FitError(unboundedWeights);
    const spread = {
      itt: covariance(squares, total, total),
      between: covariance(products, total, uptakeTotal),
      compliance: covariance(uptakeSquares, uptakeTotal, uptakeTotal),
    };
    return ratioOf(total / count, uptakeTotal / count, isResampled(options) ? undefined : spread);
  });
  return { curve, largestWeight };
}

/** The paper's comparator: weighted survival under each treatment, times the weighted share who received it. */
function byWeighting(data: Data, options: Options, asked: readonly number[]): Modelled {
  const count = data.time.length;
  const cells = [0, 1, 2, 3].map(() => ({ share: 0, survival: asked.map(() => 0) }));
  let largestWeight = 1;
  for (const { fitted, predicted } of dataFolds(data, options)) {
    const levelsOf = instrumentModel(data, fitted, options);
    const [treated, uncensored] = [
      treatmentModel(data, fitted, isBinary(options), options),
      uncensoredModel(data, fitted),
    ];
    for (const row of predicted) {
      const chance = treated(row, data.instrument[row]);
      const observed = uncensored(row) * (data.received[row] === 1 ? chance : 1 - chance);
      levelsOf(row).forEach(({ weight }, side) => {
        const cell = cells[2 * side + data.received[row]];
        cell.share += weight / count;
        if (data.status[row] === 0 || weight === 0) return;
        largestWeight = Math.max(largestWeight, weight / observed);
        asked.forEach((time, at) => (cell.survival[at] += data.time[row] > time ? weight / observed / count : 0));
      });
    }
  }
  if (!Number.isFinite(largestWeight + cells[1].share + cells[3].share)) throw new FitError(unboundedWeights);
  const itt = (at: number): number =>
    cells.reduce((total, { share, survival }, cell) => total + (cell < 2 ? -1 : 1) * share * survival[at], 0);
  return { curve: asked.map((_, at) => ratioOf(itt(at), cells[3].share - cells[1].share)), largestWeight };
}

export const byModels = (data: Data, options: Options, asked: readonly number[]): Modelled =>
  (options.estimator === "ipw" ? byWeighting : byInfluence)(data, options, asked);
