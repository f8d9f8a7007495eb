// The Cox model by maximum partial likelihood, with case weights and Breslow's or Efron's handling of ties.
import { factorCholesky, solveCholesky } from "../numerics/cholesky.ts";
import { FitError } from "../study/errors.ts";
import { choices, type ChoiceField } from "../study/fields.ts";
import { fallingOrder } from "../numerics/order.ts";
import { innerProduct, type Columns } from "../numerics/columns/arithmetic.ts";

export type Ties = "breslow" | "efron";

export const tiesField = {
  kind: "choice",
  choices: choices({ breslow: "Breslow", efron: "Efron" }),
  default: "breslow",
  advanced: true,
  label: "Tied times",
  help: "How a Cox model handles events at the same time.",
} as const satisfies ChoiceField;

export interface CoxData {
  /** Without an intercept. There may be none. */
  readonly columns: Columns;
  readonly time: ArrayLike<number>;
  /** Any status but 0 is an event. */
  readonly status: ArrayLike<number>;
  /** A row of weight 0 is left out, whatever its time. */
  readonly weights?: ArrayLike<number>;
  readonly ties?: Ties;
  /** Where only the fitted hazards are wanted. They have a limit even when a coefficient is infinite or undetermined. */
  readonly mayDiverge?: boolean;
}

export interface CoxFit {
  readonly coefficients: Float64Array;
  /** The Cholesky factor of the observed information. */
  readonly factor: Float64Array;
  readonly logLikelihood: number;
  /** Each row's hazard relative to the baseline, which is that of the mean covariates. */
  readonly risks: Float64Array;
  /** The rows in use, from the last time back. */
  readonly order: Int32Array;
  /** The distinct times of events in rising order, and the baseline's cumulative hazard at each. */
  readonly times: Float64Array;
  readonly cumulativeHazard: Float64Array;
}

/** The partial likelihood of rows laid out from the last time back, with centred columns. */
class PartialLikelihood {
  readonly order: Int32Array;
  /** The furthest that each column strays from its mean. */
  readonly extents: Float64Array;
  /** These four are as at the last `evaluate`. Risks are by position, and jumps by distinct time of events. */
  readonly score: Float64Array;
  readonly information: Float64Array;
  readonly risks: Float64Array;
  readonly jumps: Float64Array;
  /** The position after each distinct time of events. */
  readonly ends: Int32Array;
  private readonly x: Float64Array;
  private readonly weights: Float64Array;
  private readonly isEvent: Uint8Array;
  private readonly eventTotals: Float64Array;
  private readonly isEfron: boolean;

  constructor({ columns, time, status, weights, ties }: CoxData) {
    const every = fallingOrder(time);
    const order = (this.order = weights ? every.filter((row) => weights[row] > 0) : every);
    const [rows, count] = [order.length, columns.length];
    const ends = new Int32Array(rows);
    this.x = new Float64Array(rows * count);
    this.weights = new Float64Array(rows);
    this.isEvent = new Uint8Array(rows);
    let blocks = 0;
    for (let position = 0, hasEvent = false; position < rows; position++) {
      const row = order[position];
      this.weights[position] = weights ? weights[row] : 1;
      if (status[row] !== 0) this.isEvent[position] = 1;
      hasEvent ||= status[row] !== 0;
      if (!hasEvent || (position + 1 < rows && time[order[position + 1]] === time[row])) continue;
      ends[blocks++] = position + 1;
      hasEvent = false;
    }
    // Without tied events the two methods are one, and Breslow's sums are the quicker.
    this.isEfron = ties === "efron" && blocks < this.isEvent.reduce((events, isEvent) => events + isEvent, 0);
    this.ends = ends.subarray(0, blocks);
    this.jumps = new Float64Array(blocks);
    this.risks = new Float64Array(rows);
    this.extents = new Float64Array(count);
    this.eventTotals = new Float64Array(count);
    this.score = new Float64Array(count);
    this.information = new Float64Array(count * count);
    for (let j = 0; j < count; j++) this.centre(columns[j], j);
  }

  private centre(column: Float64Array, j: number): void {
    const { order, x, weights, isEvent } = this;
    const count = this.score.length;
    let [mean, extent, total] = [0, 0, 0];
    for (let position = 0; position < order.length; position++) mean += column[order[position]];
    mean /= order.length;
    for (let position = 0; position < order.length; position++) {
      const value = (x[position * count + j] = column[order[position]] - mean);
      extent = Math.max(extent, Math.abs(value));
      total += isEvent[position] * weights[position] * value;
    }
    this.extents[j] = extent;
    this.eventTotals[j] = total;
  }

  /** A trial's one column has two values, so the last two distinct exponentials are kept. */
  private setRisks(beta: Float64Array): void {
    const { x, risks } = this;
    const count = beta.length;
    let [first, firstRisk, second, secondRisk] = [0, 1, 0, 1];
    for (let position = 0; position < risks.length; position++) {
      let predictor = 0;
      for (let j = 0; j < count; j++) predictor += beta[j] * x[position * count + j];
      if (predictor !== first && predictor !== second) {
        second = first;
        secondRisk = firstRisk;
        first = predictor;
        firstRisk = Math.exp(predictor);
      }
      risks[position] = predictor === first ? firstRisk : secondRisk;
    }
  }

  /** The log likelihood. Sums of risk × (1, x, xx′) are kept in one vector, in that order. */
  evaluate(beta: Float64Array): number {
    const { x, weights, isEvent, ends, risks, jumps, score, information, isEfron } = this;
    const count = beta.length;
    this.setRisks(beta);
    score.set(this.eventTotals);
    if (count === 1 && !isEfron) return this.evaluateOne(beta[0]);
    const [atRisk, ofEvents] = [0, 1].map(() => new Float64Array(1 + count + count * count));
    const mean = new Float64Array(count);
    const add = (sums: Float64Array, at: number, risk: number): void => {
      sums[0] += risk;
      for (let j = 0; j < count; j++) {
        const weighted = risk * x[at + j];
        sums[1 + j] += weighted;
        for (let k = 0; k <= j; k++) sums[1 + count + j * count + k] += weighted * x[at + k];
      }
    };
    information.fill(0);
    let logLikelihood = innerProduct(beta, score);
    for (let block = 0, position = 0; block < ends.length; block++) {
      let [events, eventWeight] = [0, 0];
      for (; position < ends[block]; position++) {
        add(atRisk, position * count, weights[position] * risks[position]);
        if (isEvent[position] === 0) continue;
        events++;
        eventWeight += weights[position];
        if (isEfron) add(ofEvents, position * count, weights[position] * risks[position]);
      }
      const parts = isEfron ? events : 1;
      const share = eventWeight / parts;
      jumps[block] = 0;
      for (let part = 0; part < parts; part++) {
        const gone = part / parts;
        const total = atRisk[0] - gone * ofEvents[0];
        logLikelihood -= share * Math.log(total);
        jumps[block] += share / total;
        for (let j = 0; j < count; j++) {
          mean[j] = (atRisk[1 + j] - gone * ofEvents[1 + j]) / total;
          score[j] -= share * mean[j];
          for (let k = 0, at = 1 + count + j * count; k <= j; k++, at++) {
            information[j * count + k] += share * ((atRisk[at] - gone * ofEvents[at]) / total - mean[j] * mean[k]);
          }
        }
      }
      if (isEfron) ofEvents.fill(0);
    }
    return logLikelihood;
  }

  /** The same sums for one column, in scalars. Totals at risk are multiplied up, so that few logs are taken. */
  private evaluateOne(beta: number): number {
    const { x, weights, isEvent, ends, risks, jumps } = this;
    let [total, first, second, expected, information, logs, product] = [0, 0, 0, 0, 0, 0, 1];
    for (let block = 0, position = 0; block < ends.length; block++) {
      let events = 0;
      for (const end = ends[block]; position < end; position++) {
        const risk = weights[position] * risks[position];
        total += risk;
        first += risk * x[position];
        second += risk * x[position] * x[position];
        events += isEvent[position] * weights[position];
      }
      const inverse = 1 / total;
      const mean = first * inverse;
      jumps[block] = events * inverse;
      expected += events * mean;
      information += events * (second * inverse - mean * mean);
      if (events === 1) product *= total;
      else logs += events * Math.log(total);
      if (product > 1e-100 && product < 1e100) continue;
      logs += Math.log(product);
      product = 1;
    }
    this.score[0] -= expected;
    this.information[0] = information;
    return beta * this.eventTotals[0] - logs - Math.log(product);
  }
}

function finished(
  likelihood: PartialLikelihood,
  time: ArrayLike<number>,
): Omit<CoxFit, "coefficients" | "logLikelihood"> {
  const { order, ends, jumps } = likelihood;
  const risks = new Float64Array(time.length);
  for (let position = 0; position < order.length; position++) risks[order[position]] = likelihood.risks[position];
  const [times, cumulativeHazard] = [new Float64Array(ends.length), new Float64Array(ends.length)];
  for (let rank = 0, block = ends.length - 1, total = 0; block >= 0; rank++, block--) {
    times[rank] = time[order[ends[block] - 1]];
    cumulativeHazard[rank] = total += jumps[block];
  }
  return { factor: likelihood.information, risks, order, times, cumulativeHazard };
}

/** Rows of weight 0 have no part in the fit, but are given their fitted risks. */
function addUnweightedRisks({ columns, weights }: CoxData, { order, risks, coefficients }: CoxFit): void {
  if (!weights || order.length === risks.length) return;
  const centres = columns.map((column) => order.reduce((total, row) => total + column[row], 0) / order.length);
  for (let row = 0; row < risks.length; row++) {
    if (weights[row] > 0) continue;
    risks[row] = Math.exp(coefficients.reduce((total, b, j) => total + b * (columns[j][row] - centres[j]), 0));
  }
}

/** Limits on the log hazard, which keep its exponential finite. */
const [longestStep, mostReach] = [20, 200];

/** Newton's method with step halving. With no events the coefficients and the baseline are 0. */
export function fitCox(data: CoxData): CoxFit {
  const likelihood = new PartialLikelihood(data);
  const { extents, score, information: factor } = likelihood;
  const count = extents.length;
  const hasEvents = likelihood.ends.length > 0;
  /** The most that these coefficients can move a row's log hazard. */
  const reachOf = (b: Float64Array): number => b.reduce((total, value, j) => total + Math.abs(value) * extents[j], 0);

  let coefficients = new Float64Array(count);
  let logLikelihood = likelihood.evaluate(coefficients);
  for (let iteration = 0; iteration < 30; iteration++) {
    const step = score.slice();
    // A slight ridge holds still whatever the few people at risk leave undetermined.
    if (data.mayDiverge) extents.forEach((extent, j) => (factor[j * count + j] += 1e-8 * extent ** 2));
    const isRegular = !hasEvents || factorCholesky(factor, count);
    if (!isRegular && iteration === 0)
      throw new FitError("The Cox model is singular: a term is constant or follows from the others.");
    if (!isRegular && !data.mayDiverge) break;
    if (isRegular && hasEvents) solveCholesky(factor, count, step);
    // An infinite estimate keeps taking whole steps while the likelihood flattens, so the step is what is tested.
    const isFlat =
      data.mayDiverge &&
      (!isRegular || reachOf(coefficients) > mostReach || (iteration >= 10 && innerProduct(step, score) < 1e-3));
    if (isFlat || reachOf(step) < 1e-9) {
      const fit = { coefficients, logLikelihood, ...finished(likelihood, data.time) };
      addUnweightedRisks(data, fit);
      return fit;
    }
    const [from, earlier] = [coefficients, logLikelihood];
    const isSlight = innerProduct(step, score) < 1e-9;
    for (let halvings = 0, length = Math.min(1, longestStep / reachOf(step)); halvings < 20; halvings++, length /= 2) {
      coefficients = from.map((value, j) => value + length * step[j]);
      logLikelihood = likelihood.evaluate(coefficients);
      if (isSlight || logLikelihood >= earlier) break;
    }
  }
  throw new FitError("The Cox estimates are infinite: some group has no events, or has them all first.");
}
