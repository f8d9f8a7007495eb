// Pairwise comparisons as one would first write them: a loop over every pair, on typed columns.
import type { Table } from "../src/table/table.ts";

const column = ({ columns }: Table, name: string): Float64Array => columns[name] as Float64Array;

/** The win ratio and its U-statistic standard error, for death, then admission, then a score with a threshold. */
export function plainWinRatio(table: Table, threshold: number): { estimate: number; se: number } {
  const [arm, deathTime, death, admissionTime, admission, score] = [
    "treatment",
    "deathTime",
    "deathStatus",
    "admissionTime",
    "admissionStatus",
    "score",
  ].map((name) => column(table, name));
  const [control, treated] = [0, 1].map((code) => Int32Array.from(arm.keys()).filter((row) => arm[row] === code));
  const [wins, losses] = [new Float64Array(arm.length), new Float64Array(arm.length)];
  const gehan = (time: Float64Array, status: Float64Array, i: number, j: number): number => {
    if (time[i] === time[j]) return status[j] - status[i];
    return time[i] > time[j] ? status[j] : 0 - status[i];
  };
  for (let first = 0; first < treated.length; first++) {
    for (let second = 0; second < control.length; second++) {
      const i = treated[first];
      const j = control[second];
      let result = gehan(deathTime, death, i, j) || gehan(admissionTime, admission, i, j);
      if (result === 0 && Math.abs(score[i] - score[j]) >= threshold) result = score[i] - score[j];
      if (result === 0) continue;
      const tally = result > 0 ? wins : losses;
      tally[i]++;
      tally[j]++;
    }
  }
  const [won, lost] = [wins, losses].map((tally) => treated.reduce((total, row) => total + tally[row], 0));
  const variance = wins.reduce((total, own, row) => total + (own / won - losses[row] / lost) ** 2, 0);
  return { estimate: won / lost, se: Math.sqrt(variance) };
}
