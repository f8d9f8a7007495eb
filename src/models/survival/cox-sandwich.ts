// The robust variance of a Cox model, I⁻¹ (Σ UᵢUᵢ′) I⁻¹, where Uᵢ sums the score residuals of cluster i, and Wang,
// Turner and Li's corrections of it for few clusters. I and Uᵢ handle ties as the fit did, as in R's `coxph`. The
// corrections are published for Breslow's risk sets only, and use those under either handling.
import { dot } from "../../numerics/cholesky.ts";
import { wholeZeros, zeros } from "../../numerics/columns/zeros.ts";
import { invertCholesky, multiply, solveLinear } from "../../numerics/matrices.ts";
import { InputError } from "../../study/errors.ts";
import type { CoxData, CoxFit } from "./cox.ts";
import { scoreResiduals } from "./score-residuals.ts";
import { fgDivisor, mbnFactors } from "../gee/sandwich.ts";

export type CoxCorrection = "robust" | "kc" | "fg" | "md" | "mbn";

export interface CoxClusters {
  /** Each row's cluster, from 0. */
  readonly cluster: ArrayLike<number>;
  readonly clusters: number;
}

/** `published` depends on the origin of the columns; `centred` does not. `none` serves only the uncorrected `robust` and `mbn`. */
export type Leverage = "published" | "centred" | "none";

/** What the corrections need of the risk set at each time of events, in rising order. */
interface RiskSetMoments {
  /** For each time in turn: the total risk S₀, then the columns' mean E, then their covariance V. */
  readonly sets: Float64Array;
  /** Breslow's dΛ. */
  readonly jumps: Float64Array;
}

function riskSetMoments({ columns, time, status, weights }: CoxData, { order, risks, times }: CoxFit): RiskSetMoments {
  const p = columns.length;
  const width = 1 + p + p * p;
  const [sets, jumps, sums] = [zeros(times.length * width), zeros(times.length), zeros(width)];
  for (let rank = times.length - 1, position = 0; rank >= 0; rank--) {
    let events = 0;
    for (; position < order.length && time[order[position]] >= times[rank]; position++) {
      const row = order[position];
      const weight = weights ? weights[row] : 1;
      const risk = weight * risks[row];
      events += +(status[row] !== 0) * weight;
      sums[0] += risk;
      for (let j = 0; j < p; j++) {
        const weighted = risk * columns[j][row];
        sums[1 + j] += weighted;
        for (let k = 0; k < p; k++) sums[1 + p + j * p + k] += weighted * columns[k][row];
      }
    }
    const at = rank * width;
    const inverse = 1 / (sets[at] = sums[0]);
    jumps[rank] = events * inverse;
    for (let j = 1; j < width; j++) sets[at + j] = sums[j] * inverse;
    for (let j = 0; j < p; j++)
      for (let k = 0; k < p; k++) sets[at + 1 + p + j * p + k] -= sets[at + 1 + j] * sets[at + 1 + k];
  }
  return { sets, jumps };
}

/** Every row as a cluster of its own. */
export function unclustered(rows: number): CoxClusters {
  const cluster = wholeZeros(rows);
  for (let row = 0; row < rows; row++) cluster[row] = row;
  return { cluster, clusters: rows };
}

export class CoxSandwich {
  /** The model-based covariance. */
  readonly model: Float64Array;
  /** Each cluster's score, one after another. Times `model`, it is the cluster's influence. */
  readonly scores: Float64Array;
  /** Each cluster's G = Σ r ∫ (Z − E)(Z − E)′ dΛ. */
  private readonly spread: Float64Array;
  /** Each cluster's Ω, the derivative of its score. It is not symmetric. */
  private readonly information: Float64Array;
  private corrected: Float64Array | undefined;
  private moments: RiskSetMoments | undefined;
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
    const { scores } = this;
    const { cluster } = data;
    scoreResiduals(data, fit).forEach((residuals, j) => {
      for (let row = 0; row < residuals.length; row++) scores[cluster[row] * p + j] += residuals[row];
    });
    if (leverage !== "none") this.sumLeverages();
  }

  private riskSets(): RiskSetMoments {
    return (this.moments ??= riskSetMoments(this.data, this.fit));
  }

  /** Fills G and Ω = Σ [δV − r ∫ V dΛ + r ∫ (Z − E) dΛ Z′]. When centred, the last term of Ω is G. */
  private sumLeverages(): void {
    const { spread, information, order: p } = this;
    const { sets, jumps } = this.riskSets();
    const area = p * p;
    const { columns, time, status, weights, cluster } = this.data;
    const { order, risks, times } = this.fit;
    const isCentred = this.leverage === "centred";
    // The integrals against the baseline hazard of E, EE′ and V.
    const [ofMean, ofSquare, ofCovariance] = [p, area, area].map((length) => zeros(length));
    let [rank, at, hazard] = [0, 0, 0];
    for (let position = order.length - 1; position >= 0; position--) {
      const row = order[position];
      if (rank < times.length && times[rank] <= time[row]) {
        at = rank * (1 + p + area) + 1;
        const jump = jumps[rank++];
        hazard += jump;
        for (let j = 0; j < p; j++) {
          ofMean[j] += sets[at + j] * jump;
          for (let k = 0; k < p; k++) {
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
        for (let k = 0, entry = j * p; k < p; k++, entry++) {
          const published = excess * columns[k][row];
          const centred = published + risk * (ofSquare[entry] - z * ofMean[k]);
          spread[cluster[row] * area + entry] += centred;
          information[cluster[row] * area + entry] +=
            event * sets[at + p + entry] - risk * ofCovariance[entry] + (isCentred ? centred : published);
        }
      }
    }
  }

  /** Their equation 5, U + G I⁻¹U + T, which corrects each score for the bias of martingale residuals. */
  private correctScores(): Float64Array {
    const { scores, spread, model, order: p } = this;
    const { sets, jumps } = this.riskSets();
    const { columns, time, status, weights, cluster, clusters } = this.data;
    const { order, risks, times } = this.fit;
    const corrected = scores.slice();
    const width = 1 + p + p * p;
    // T = Σ (S₁ᵢ − E S₀ᵢ)(dᵢ − S₀ᵢ dΛ)/S₀ over times, where i marks a cluster's own sums. Those change only when one of
    // its rows joins the risk set, so the dΛ part is added then, from running sums of (1, E) dΛ/S₀.
    const own = zeros(clusters * (1 + p));
    const running = zeros(1 + p);
    const seen = zeros(clusters * (1 + p));
    const addSinceLastJoin = (unit: number): void => {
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
        addSinceLastJoin(cluster[row]);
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
      const step = jumps[rank] / sets[set];
      running[0] += step;
      for (let j = 1; j <= p; j++) running[j] += step * sets[set + j];
    }
    for (let unit = 0; unit < clusters; unit++) {
      addSinceLastJoin(unit);
      for (let k = 0; k < p; k++) {
        let influence = 0;
        for (let l = 0; l < p; l++) influence += model[k * p + l] * scores[unit * p + l];
        for (let j = 0; j < p; j++) corrected[unit * p + j] += spread[(unit * p + j) * p + k] * influence;
      }
    }
    return corrected;
  }

  /** One cluster's score, corrected for its leverage. NaN where that is undefined. */
  private correctForLeverage(scores: Float64Array, unit: number, byDiagonal: boolean): ArrayLike<number> {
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
      const adjusted =
        kind === "robust" || kind === "mbn" ? plain : dot(bread, this.correctForLeverage(scores, unit, kind === "fg"));
      total += adjusted * (kind === "kc" ? plain : adjusted);
      for (let entry = 0; kind === "mbn" && entry < p * p; entry++)
        trace += scores[unit * p + Math.floor(entry / p)] * model[entry] * scores[unit * p + (entry % p)];
    }
    if (kind !== "mbn") return total;
    const { inflation, share } = mbnFactors(this.fit.order.length, clusters, p);
    return inflation * total + share * Math.max(1, (inflation * trace) / p) * bread[term];
  }
}
