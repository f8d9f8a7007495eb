// Cox's model for two arms and nothing else, in many strata, with Breslow's ties and each cluster's part of the fit.
// At an event, z̄ is the treated share of its stratum's risk. The score is Σ(z − z̄), and the information Σ z̄(1 − z̄).
import { fallingOrder } from "../../numerics/order.ts";
import { allocateEquations, type UnitEquations } from "../gee/sandwich.ts";
import { maximiseCox } from "./cox.ts";

/** The first five are by row. */
export interface StratifiedArms {
  readonly time: Float64Array;
  readonly status: Float64Array;
  /** 0 or 1. */
  readonly arm: ArrayLike<number>;
  readonly stratum: ArrayLike<number>;
  readonly cluster: ArrayLike<number>;
  readonly strata: number;
  readonly clusters: number;
  /** By stratum: what its score residuals are multiplied by. */
  readonly scales: ArrayLike<number>;
}

/** The rows of the events from the last back, and the number at risk in each arm of its stratum at each. */
function riskSets(data: StratifiedArms, order: Int32Array): { rows: number[]; control: number[]; treated: number[] } {
  const { time, status, arm, stratum } = data;
  const atRisk = new Int32Array(2 * data.strata);
  const [rows, control, treated]: number[][] = [[], [], []];
  for (let position = 0, joined = 0; position < order.length; position++) {
    const row = order[position];
    for (; joined < order.length && time[order[joined]] >= time[row]; joined++)
      atRisk[2 * stratum[order[joined]] + arm[order[joined]]]++;
    if (status[row] === 0) continue;
    rows.push(row);
    control.push(atRisk[2 * stratum[row]]);
    treated.push(atRisk[2 * stratum[row] + 1]);
  }
  return { rows, control, treated };
}

/** A cluster's score sums its people's score residuals, and its information their ∫(z − z̄)²e^(βz)dΛ while at risk. */
export function fitStratifiedArms(data: StratifiedArms): { estimate: number; equations: UnitEquations } {
  const { time, arm, stratum, cluster, scales } = data;
  const order = fallingOrder(time);
  const { rows, control, treated } = riskSets(data, order);
  const [score, information] = [new Float64Array(1), new Float64Array(1)];
  function evaluate([beta]: Float64Array): number {
    const ratio = Math.exp(beta);
    let logLikelihood = (score[0] = information[0] = 0);
    for (let event = 0; event < rows.length; event++) {
      const risk = control[event] + ratio * treated[event];
      const share = (ratio * treated[event]) / risk;
      logLikelihood += beta * arm[rows[event]] - Math.log(risk);
      score[0] += arm[rows[event]] - share;
      information[0] += share * (1 - share);
    }
    return logLikelihood;
  }
  const [estimate] = maximiseCox({ extents: Float64Array.of(1), score, information, evaluate }, true).coefficients;

  const ratio = Math.exp(estimate);
  const equations = { ...allocateEquations(data.clusters, 1), count: data.clusters };
  // By stratum and arm: the integrals so far of (z − z̄)e^(βz)dΛ, and of that times z − z̄ again.
  const [first, second] = [0, 1].map(() => new Float64Array(2 * data.strata));
  for (let position = order.length - 1, event = rows.length - 1; position >= 0; position--) {
    const row = order[position];
    for (; event >= 0 && time[rows[event]] <= time[row]; event--) {
      const failed = rows[event];
      const jump = 1 / (control[event] + ratio * treated[event]);
      const share = ratio * treated[event] * jump;
      const at = 2 * stratum[failed];
      equations.scores[cluster[failed]] += scales[stratum[failed]] * (arm[failed] - share);
      first[at] -= share * jump;
      second[at] += share * share * jump;
      first[at + 1] += (1 - share) * ratio * jump;
      second[at + 1] += (1 - share) * (1 - share) * ratio * jump;
    }
    equations.scores[cluster[row]] -= scales[stratum[row]] * first[2 * stratum[row] + arm[row]];
    equations.information[cluster[row]] += second[2 * stratum[row] + arm[row]];
  }
  return { estimate, equations };
}
