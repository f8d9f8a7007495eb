// Each row's part of a Cox model's score, which every robust variance is made from:
//
//   Uᵢ = wᵢ [ δᵢ (zᵢ − E(tᵢ)) − rᵢ Σ (zᵢ − E(t)) dΛ(t) ],   summed over the times of events t ≤ tᵢ,
//
// where r is the relative hazard, E(t) = S₁/S₀ is the mean of z over those at risk, weighted by wr, and dΛ is the
// weight of the events over S₀. Ties are handled as in the fit, so the residuals sum to its score. They equal those
// of `residuals(coxph(...), "score", weighted = TRUE)` in R.
import type { Columns } from "../../numerics/columns/arithmetic.ts";
import { zeros } from "../../numerics/columns/zeros.ts";
import type { CoxData, CoxFit } from "./cox.ts";

type RelativeHazards = Pick<CoxFit, "order" | "risks" | "ties">;

function residualsOf(z: Float64Array, data: CoxData, { order, risks, ties }: RelativeHazards): Float64Array {
  const { time, status, weights } = data;
  const residuals = zeros(time.length);
  // dΛ and E dΛ, each at the last position of its time.
  const [jumps, meanJumps] = [zeros(order.length), zeros(order.length)];

  // From the last time back, so that the risk set only grows.
  for (let from = 0, to = 0, s0 = 0, s1 = 0; from < order.length; from = to) {
    let events = 0;
    let eventWeight = 0;
    let eventS0 = 0;
    let eventS1 = 0;
    for (const now = time[order[from]]; to < order.length && time[order[to]] === now; to++) {
      const row = order[to];
      const weight = weights ? weights[row] : 1;
      const isEvent = +(status[row] !== 0);
      s0 += weight * risks[row];
      s1 += weight * risks[row] * z[row];
      events += isEvent;
      eventWeight += isEvent * weight;
      eventS0 += isEvent * weight * risks[row];
      eventS1 += isEvent * weight * risks[row] * z[row];
    }
    if (ties === "breslow" || events < 2) {
      const inverse = 1 / s0;
      const mean = s1 * inverse;
      meanJumps[to - 1] = mean * (jumps[to - 1] = eventWeight * inverse);
      for (let position = from; position < to; position++) {
        const row = order[position];
        residuals[row] = +(status[row] !== 0) * (z[row] - mean);
      }
      continue;
    }

    // Efron takes d tied events in d steps. At step k a share k/d of each has left the risk set, and is spared that
    // step's hazard.
    let eventMean = 0;
    let spared = 0;
    let meanSpared = 0;
    for (let k = 0; k < events; k++) {
      const gone = k / events;
      const inverse = 1 / (s0 - gone * eventS0);
      const mean = (s1 - gone * eventS1) * inverse;
      const jump = (eventWeight / events) * inverse;
      jumps[to - 1] += jump;
      meanJumps[to - 1] += mean * jump;
      eventMean += mean / events;
      spared += gone * jump;
      meanSpared += gone * mean * jump;
    }
    for (let position = from; position < to; position++) {
      const row = order[position];
      if (status[row] !== 0) residuals[row] = z[row] - eventMean + risks[row] * (z[row] * spared - meanSpared);
    }
  }

  // From the first time on, subtract what was expected of each row while it was at risk.
  for (let position = order.length - 1, hazard = 0, meanHazard = 0; position >= 0; position--) {
    const row = order[position];
    hazard += jumps[position];
    meanHazard += meanJumps[position];
    residuals[row] = (weights ? weights[row] : 1) * (residuals[row] - risks[row] * (z[row] * hazard - meanHazard));
  }
  return residuals;
}

/** A column of residuals for each coefficient. With every relative hazard 1, they are those of the log-rank test. */
export const scoreResiduals = (data: CoxData, hazards: RelativeHazards): Columns =>
  data.columns.map((z) => residualsOf(z, data, hazards));
