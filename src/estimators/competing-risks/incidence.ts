// Each centre's cumulative incidence if every patient were treated there, less the mean over centres.
import { combine, exponentials } from "../../numerics/columns/arithmetic.ts";
import { zeros } from "../../numerics/columns/zeros.ts";
import { sum } from "../../numerics/sums.ts";
import type { Centres } from "./centres.ts";

/** For each cause, the centres' effects and then the coefficients. */
export type CauseParameters = readonly Float64Array[];

const coarseSteps = 40;

const patientRisks = ({ columns, centres, time }: Centres, parameters: Float64Array): Float64Array =>
  exponentials(combine(columns, parameters, centres, zeros(time.length)));

/** Breslow's jumps of both baselines at each time of an event up to the landmark, in rising order. */
export function baselineJumps(
  data: Centres,
  parameters: CauseParameters,
  landmark: number,
  weights?: Float64Array,
): [number, number][] {
  const { order, time, status, centre } = data;
  const risks = parameters.map((own) => patientRisks(data, own));
  const [atRisk, events, jumps] = [[0, 0], [0, 0], [] as [number, number][]];
  order.forEach((row, at) => {
    const weight = weights?.[row] ?? 1;
    for (const cause of [0, 1]) atRisk[cause] += weight * risks[cause][row] * Math.exp(parameters[cause][centre[row]]);
    if (status[row] > 0) events[status[row] - 1] += weight;
    if (time[order[at + 1]] === time[row]) return;
    if (time[row] <= landmark && events[0] + events[1] > 0) jumps.push([events[0] / atRisk[0], events[1] / atRisk[1]]);
    events.fill(0);
  });
  return jumps.reverse();
}

/**
 * By cause and centre. Where the exact sum has more terms than `budget`, hazards are taken as constant within each of
 * 40 intervals of time, and a systematic sample of patients, in order of risk, replaces them all.
 */
export function excessIncidence(
  data: Centres,
  parameters: CauseParameters,
  jumps: readonly [number, number][],
  budget: number,
): number[][] {
  const { centres, time } = data;
  const risks = parameters.map((own) => patientRisks(data, own));
  const isExact = centres * time.length * jumps.length <= budget;
  const steps = Array.from({ length: isExact ? jumps.length : coarseSteps }, () => [0, 0]);
  jumps.forEach((jump, at) =>
    jump.forEach((size, cause) => (steps[Math.floor((at * steps.length) / jumps.length)][cause] += size)),
  );
  const byRisk = [...time.keys()].sort((a, b) => risks[0][a] - risks[0][b] || risks[1][a] - risks[1][b]);
  const kept = isExact
    ? time.length
    : Math.min(time.length, Math.max(100, Math.floor(budget / (centres * coarseSteps))));

  const totals = [0, 1].map(() => new Array<number>(centres).fill(0));
  for (let centre = 0; centre < centres; centre++) {
    for (let rank = 0; rank < kept; rank++) {
      const row = byRisk[Math.floor(((rank + 0.5) * time.length) / kept)];
      const [first, second] = risks.map((own, cause) => own[row] * Math.exp(parameters[cause][centre]));
      let surviving = 1 / kept;
      for (const step of steps) {
        const hazard = first * step[0] + second * step[1];
        const staying = Math.exp(-hazard);
        const exposed = isExact || hazard === 0 ? surviving : (surviving * (1 - staying)) / hazard;
        totals[0][centre] += exposed * first * step[0];
        totals[1][centre] += exposed * second * step[1];
        surviving *= staying;
      }
    }
  }
  return totals.map((own) => own.map((incidence) => incidence - sum(own) / centres));
}
