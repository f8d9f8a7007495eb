// Cluster sandwich variances of a Cox model, with the corrections of Wang, Turner and Li. Every sum is a running one.
import { dot } from "../../numerics/cholesky.ts";
import { zeros } from "../../numerics/columns/zeros.ts";
import { invertCholesky, multiply, solveLinear } from "../../numerics/matrices.ts";
import { InputError } from "../../study/errors.ts";
import type { CoxData, CoxFit } from "./cox.ts";
import { fgDivisor, mbnFactors } from "../gee/sandwich.ts";

export type CoxCorrection = "robust" | "kc" | "fg" | "md" | "mbn";

export interface CoxClusters {
  /** Each row's cluster, from 0. */
  readonly cluster: ArrayLike<number>;
  readonly clusters: number;
}

/** `published` depends on the origin of the columns; `centred` does not. `none` serves only the uncorrected `robust` and `mbn`. */
export type Leverage = "published" | "centred" | "none";

/** The risk set at each distinct time of events, in rising order: its total risk, and the columns' mean and covariance. */
function riskSets(
  { columns, time, weights }: CoxData,
  { order, risks, times }: CoxFit,
  hasCovariance: boolean,
): Float64Array {
  const p = columns.length;
  const width = 1 + p + (hasCovariance ? p * p : 0);
  const sets = zeros(times.length * width);
  const sums = zeros(width);
  for (let rank = times.length - 1, position = 0; rank >= 0; rank--) {
    for (; position < order.length && time[order[position]] >= times[rank]; position++) {
      const row = order[position];
      const risk = risks[row] * (weights ? weights[row] : 1);
      sums[0] += risk;
      for (let j = 0; j < p; j++) {
        const weighted = risk * columns[j][row];
        sums[1 + j] += weighted;
        if (hasCovariance) for (let k = 0; k < p; k++) sums[1 + p + j * p + k] += weighted * columns[k][row];
      }
    }
    const at = rank * width;
    const inverse = 1 / (sets[at] = sums[0]);
    for (let j = 1; j < width; j++) sets[at + j] = sums[j] * inverse;
    for (let j = 0; hasCovariance && j < p; j++)
      for (let k = 0; k < p; k++) sets[at + 1 + p + j * p + k] -= sets[at + 1 + j] * sets[at + 1 + k];
  }
  return sets;
}

/** Ties are taken as Breslow's, however the coefficients were fitted. A cluster's information is not symmetric. */
export class CoxSandwich {
  /** The model-based covariance. */
  readonly model: Float64Array;
  /** Each cluster's score, one after another. Times `model`, it is the cluster's influence. */
  readonly scores: Float64Array;
  private readonly spread: Float64Array;
  private readonly information: Float64Array;
  private corrected: Float64Array | undefined;
  private readonly sets: Float64Array;
  private readonly order: number;

  constructor(
    private readonly data: CoxData & CoxClusters,
    private readonly fit: CoxFit,
    private readonly leverage: Leverage = "none",
  ) {
    const p = (this.order = data.columns.length);
    const area = leverage === "none" ? 0 : p * p;
    if (data.time.length * area > 1e8)
      throw new InputError({ message: "The data are past the limit of 100 million for rows × coefficients²." });
    this.model = invertCholesky(fit.factor, p);
    this.scores = zeros(data.clusters * p);
    this.spread = zeros(data.clusters * area);
    this.information = zeros(data.clusters * area);
    this.sets = riskSets(data, fit, area > 0);
    this.sumRows(area);
  }

  private sumRows(area: number): void {
    const { scores, spread, information, sets, order: p } = this;
    const { columns, time, status, weights, cluster } = this.data;
    const { order, risks, times, cumulativeHazard } = this.fit;
    const isCentred = this.leverage === "centred";
    // The integrals against the baseline hazard of E, EE′ and V.
    const [ofMean, ofSquare, ofCovariance] = [p, area, area].map((length) => zeros(length));
    let [rank, at, hazard] = [0, 0, 0];
    for (let position = order.length - 1; position >= 0; position--) {
      const row = order[position];
      if (rank < times.length && times[rank] <= time[row]) {
        at = rank * (1 + p + area) + 1;
        const jump = cumulativeHazard[rank] - hazard;
        hazard = cumulativeHazard[rank++];
        for (let j = 0; j < p; j++) {
          ofMean[j] += sets[at + j] * jump;
          for (let k = 0; area > 0 && k < p; k++) {
            ofSquare[j * p + k] += sets[at + j] * sets[at + k] * jump;
            ofCovariance[j * p + k] += sets[at + p + j * p + k] * jump;
          }
        }
      }
      if (rank === 0) continue;
      const weight = weights ? weights[row] : 1;
      const risk = weight * risks[row];
      const event = status[row] === 0 ? 0 : weight;
      for (let j = 0; j < p; j++) {
        const z = columns[j][row];
        const excess = risk * (z * hazard - ofMean[j]);
        scores[cluster[row] * p + j] += event * (z - sets[at + j]) - excess;
        for (let k = 0, entry = j * p; area > 0 && k < p; k++, entry++) {
          const published = excess * columns[k][row];
          const centred = published + risk * (ofSquare[entry] - z * ofMean[k]);
          spread[cluster[row] * area + entry] += centred;
          information[cluster[row] * area + entry] +=
            event * sets[at + p + entry] - risk * ofCovariance[entry] + (isCentred ? centred : published);
        }
      }
    }
  }

  /** The scores corrected for the bias of martingale residuals: their equation 5. */
  private correctScores(): Float64Array {
    const { scores, spread, sets, model, order: p } = this;
    const { columns, time, status, weights, cluster, clusters } = this.data;
    const { order, risks, times, cumulativeHazard } = this.fit;
    const corrected = scores.slice();
    const width = 1 + p + p * p;
    // From the last time back, each cluster's own sums of risk × (1, Z) change only when one of its rows joins.
    const own = zeros(clusters * (1 + p));
    const running = zeros(1 + p);
    const seen = zeros(clusters * (1 + p));
    const settle = (unit: number): void => {
      const at = unit * (1 + p);
      for (let j = 1; j <= p; j++) {
        corrected[unit * p + j - 1] -=
          own[at] * (own[at + j] * (running[0] - seen[at]) - own[at] * (running[j] - seen[at + j]));
      }
      for (let j = 0; j <= p; j++) seen[at + j] = running[j];
    };
    for (let rank = times.length - 1, position = 0; rank >= 0; rank--) {
      const [first, set] = [position, rank * width];
      for (; position < order.length && time[order[position]] >= times[rank]; position++) {
        const row = order[position];
        const risk = risks[row] * (weights ? weights[row] : 1);
        settle(cluster[row]);
        own[cluster[row] * (1 + p)] += risk;
        for (let j = 0; j < p; j++) own[cluster[row] * (1 + p) + 1 + j] += risk * columns[j][row];
      }
      for (let joined = first; joined < position; joined++) {
        const row = order[joined];
        if (status[row] === 0) continue;
        const [at, share] = [cluster[row] * (1 + p), (weights ? weights[row] : 1) / sets[set]];
        for (let j = 1; j <= p; j++)
          corrected[cluster[row] * p + j - 1] += share * (own[at + j] - sets[set + j] * own[at]);
      }
      const step = (cumulativeHazard[rank] - (rank > 0 ? cumulativeHazard[rank - 1] : 0)) / sets[set];
      running[0] += step;
      for (let j = 1; j <= p; j++) running[j] += step * sets[set + j];
    }
    for (let unit = 0; unit < clusters; unit++) {
      settle(unit);
      for (let k = 0; k < p; k++) {
        let influence = 0;
        for (let l = 0; l < p; l++) influence += model[k * p + l] * scores[unit * p + l];
        for (let j = 0; j < p; j++) corrected[unit * p + j] += spread[(unit * p + j) * p + k] * influence;
      }
    }
    return corrected;
  }

  /** One cluster's score, corrected for its leverage. NaN where that is undefined. */
  private levered(scores: Float64Array, unit: number, byDiagonal: boolean): ArrayLike<number> {
    const { information, model, order: p } = this;
    if (p === 1) {
      const leverage = information[unit] * model[0];
      return [scores[unit] / (byDiagonal ? fgDivisor(leverage) : 1 - leverage)];
    }
    const score = scores.slice(unit * p, (unit + 1) * p);
    const hat = multiply(information.subarray(unit * p * p, (unit + 1) * p * p), model, p);
    if (byDiagonal) return score.map((value, j) => value / fgDivisor(hat[j * p + j]));
    const rest = hat.map((value, entry) => Number(entry % (p + 1) === 0) - value);
    return solveLinear(rest, score, p) ?? score.fill(NaN);
  }

  /** The variance of one coefficient, which may be negative or NaN. `isCorrected` uses the corrected scores. */
  variance(term: number, kind: CoxCorrection = "robust", isCorrected = false): number {
    const { model, order: p } = this;
    const { clusters } = this.data;
    const scores = isCorrected ? (this.corrected ??= this.correctScores()) : this.scores;
    const bread = model.slice(term * p, (term + 1) * p);
    let [total, trace] = [0, 0];
    for (let unit = 0; unit < clusters; unit++) {
      const plain = dot(bread, scores, unit * p);
      const levered =
        kind === "robust" || kind === "mbn" ? plain : dot(bread, this.levered(scores, unit, kind === "fg"));
      total += levered * (kind === "kc" ? plain : levered);
      for (let entry = 0; kind === "mbn" && entry < p * p; entry++)
        trace += scores[unit * p + Math.floor(entry / p)] * model[entry] * scores[unit * p + (entry % p)];
    }
    if (kind !== "mbn") return total;
    const { inflation, share } = mbnFactors(this.fit.order.length, clusters, p);
    return inflation * total + share * Math.max(1, (inflation * trace) / p) * bread[term];
  }
}
