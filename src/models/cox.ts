// The Cox model by maximum partial likelihood, with case weights and Breslow's or Efron's handling of ties.
import { factorCholesky, solveCholesky } from "../numerics/cholesky.ts";
import { FitError } from "../study/errors.ts";
import { choices, type ChoiceField } from "../study/fields.ts";
import { combine, innerProduct, type Columns } from "./least-squares.ts";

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
  /** The distinct times of events in rising order, and the baseline's cumulative hazard at each. */
  readonly times: Float64Array;
  readonly cumulativeHazard: Float64Array;
}

interface Evaluation extends Pick<CoxFit, "logLikelihood" | "risks"> {
  readonly score: Float64Array;
  readonly information: Float64Array;
  /** From the last time back. */
  readonly jumps: readonly (readonly [time: number, jump: number])[];
}

/** One pass from the last time back. Sums of risk × (1, x, xx′) are kept in one vector, in that order. */
function evaluate(
  { columns, time, status, weights, ties }: CoxData,
  order: readonly number[],
  beta: Float64Array,
): Evaluation {
  const count = columns.length;
  const predictor = count > 0 ? combine(columns, beta) : new Float64Array(time.length);
  const risks = predictor.map(Math.exp);
  const [atRisk, ofEvents] = [0, 1].map(() => new Float64Array(1 + count + count * count));
  const [score, information, mean] = [count, count * count, count].map((length) => new Float64Array(length));
  const add = (sums: Float64Array, row: number, risk: number): void => {
    sums[0] += risk;
    for (let j = 0; j < count; j++) {
      const weighted = risk * columns[j][row];
      sums[1 + j] += weighted;
      for (let k = 0; k <= j; k++) sums[1 + count + j * count + k] += weighted * columns[k][row];
    }
  };
  const jumps: [number, number][] = [];
  let [logLikelihood, events, eventWeight] = [0, 0, 0];
  for (let position = 0; position < order.length; position++) {
    const row = order[position];
    const weight = weights ? weights[row] : 1;
    add(atRisk, row, weight * risks[row]);
    if (status[row] !== 0) {
      events++;
      eventWeight += weight;
      logLikelihood += weight * predictor[row];
      for (let j = 0; j < count; j++) score[j] += weight * columns[j][row];
      if (ties === "efron") add(ofEvents, row, weight * risks[row]);
    }
    if (events === 0 || (position + 1 < order.length && time[order[position + 1]] === time[row])) continue;

    const parts = ties === "efron" ? events : 1;
    const share = eventWeight / parts;
    let jump = 0;
    for (let part = 0; part < parts; part++) {
      const gone = part / parts;
      const total = atRisk[0] - gone * ofEvents[0];
      logLikelihood -= share * Math.log(total);
      jump += share / total;
      for (let j = 0; j < count; j++) {
        mean[j] = (atRisk[1 + j] - gone * ofEvents[1 + j]) / total;
        score[j] -= share * mean[j];
        for (let k = 0, at = 1 + count + j * count; k <= j; k++, at++) {
          information[j * count + k] += share * ((atRisk[at] - gone * ofEvents[at]) / total - mean[j] * mean[k]);
        }
      }
    }
    jumps.push([time[row], jump]);
    if (ties === "efron") ofEvents.fill(0);
    events = eventWeight = 0;
  }
  return { logLikelihood, risks, score, information, jumps };
}

/** Limits on the log hazard, which keep its exponential finite. */
const [longestStep, mostReach] = [20, 200];

/** Newton's method with step halving. With no events the coefficients and the baseline are 0. */
export function fitCox(given: CoxData): CoxFit {
  const { time, weights } = given;
  const order: number[] = [];
  for (let row = 0; row < time.length; row++) if (!weights || weights[row] > 0) order.push(row);
  order.sort((a, b) => time[b] - time[a]);
  const columns = given.columns.map((column) => {
    const mean = order.reduce((total, row) => total + column[row], 0) / order.length;
    return column.map((value) => value - mean);
  });
  const extents = columns.map((column) => order.reduce((most, row) => Math.max(most, Math.abs(column[row])), 0));
  /** The most that these coefficients can move a row's log hazard. */
  const reachOf = (b: Float64Array): number => b.reduce((total, value, j) => total + Math.abs(value) * extents[j], 0);
  const data = { ...given, columns };

  let coefficients = new Float64Array(columns.length);
  let current = evaluate(data, order, coefficients);
  for (let iteration = 0; iteration < 30; iteration++) {
    const { logLikelihood, risks, score, information: factor, jumps } = current;
    const step = score.slice();
    // A slight ridge holds still whatever the few people at risk leave undetermined.
    if (given.mayDiverge) extents.forEach((extent, j) => (factor[j * columns.length + j] += 1e-8 * extent ** 2));
    const isRegular = jumps.length === 0 || factorCholesky(factor, columns.length);
    if (!isRegular && iteration === 0)
      throw new FitError("The Cox model is singular: a term is constant or follows from the others.");
    if (!isRegular && !given.mayDiverge) break;
    if (isRegular && jumps.length > 0) solveCholesky(factor, columns.length, step);
    // An infinite estimate keeps taking whole steps while the likelihood flattens, so the step is what is tested.
    const isFlat =
      given.mayDiverge &&
      (!isRegular || reachOf(coefficients) > mostReach || (iteration >= 10 && innerProduct(step, score) < 1e-3));
    if (isFlat || reachOf(step) < 1e-9) {
      const rising = jumps.toReversed();
      let total = 0;
      const cumulativeHazard = Float64Array.from(rising, ([, jump]) => (total += jump));
      return {
        coefficients,
        factor,
        logLikelihood,
        risks,
        times: Float64Array.from(rising, ([at]) => at),
        cumulativeHazard,
      };
    }
    const from = coefficients;
    const isSlight = innerProduct(step, score) < 1e-9;
    for (let halvings = 0, length = Math.min(1, longestStep / reachOf(step)); halvings < 20; halvings++, length /= 2) {
      coefficients = from.map((value, j) => value + length * step[j]);
      current = evaluate(data, order, coefficients);
      if (isSlight || current.logLikelihood >= logLikelihood) break;
    }
  }
  throw new FitError("The Cox estimates are infinite: some group has no events, or has them all first.");
}
