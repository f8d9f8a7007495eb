import { hasWrongCovariates, type TreatmentLength } from "../../../calculators/treatment-length/inputs.ts";
import { expit } from "../../../src/models/glm/links.ts";
import type { Stream } from "../../../src/random/stream.ts";
import type { Table } from "../../../src/table/table.ts";
import { atEntry, kept, saysStart, weeklyRisk } from "./model.ts";

const names = ["id", "period", "z1", "z2", "quality", "treatment", "censored", "time", "status"] as const;

/** The week of death, or Infinity if it surely comes after the period, which spares most logarithms. */
function drawWeek(stream: Stream, risk: number, weeks: number): number {
  const hazard = stream.exponential();
  return hazard * (1 - risk) > weeks * risk ? Infinity : Math.max(1, Math.ceil(hazard / -Math.log1p(-risk)));
}

/** Draws trials into one set of buffers, a row for each person and period. */
export function trialDrawer({ n, periods }: TreatmentLength): (study: TreatmentLength, stream: Stream) => Table {
  const buffers = names.map(() => new Float64Array(n * periods));
  const [ids, visits, firsts, seconds, qualities, treatments, losses, times, deaths] = buffers;

  return (study, stream) => {
    const { periodLength, bestRule, qualityPenalty, startIntercept, censoringIntercept } = study;
    let rows = 0;
    for (let id = 1; id <= n; id++) {
      let [z1, z2, quality] = [atEntry(stream.uniform()), atEntry(stream.uniform()), atEntry(stream.uniform())];
      let [isTreated, isOnRule, isLost, hasDied] = [false, true, false, false];
      for (let period = 0; period < periods && !isLost && !hasDied; period++, rows++) {
        if (period > 0) {
          z1 *= kept(study.markerDecline, stream.uniform());
          z2 *= kept(study.markerDecline, stream.uniform());
          if (!isTreated) {
            isTreated = stream.chance(expit(startIntercept - study.confounding * (z1 + z2)));
            isOnRule &&= isTreated === saysStart(bestRule, z1, z2);
          }
          quality *= kept(study.qualityDecline, stream.uniform()) - (isOnRule ? 0 : qualityPenalty);
          isLost = stream.chance(expit(censoringIntercept - z1 - z2));
        }
        const risk = weeklyRisk(study, period, z1 + z2, isTreated && isOnRule);
        const week = drawWeek(stream, risk, periodLength);
        hasDied = !isLost && week <= periodLength;
        ids[rows] = id;
        visits[rows] = period;
        firsts[rows] = z1;
        seconds[rows] = z2;
        qualities[rows] = quality;
        treatments[rows] = Number(isTreated);
        losses[rows] = Number(isLost);
        times[rows] = isLost ? 0 : Math.min(week, periodLength);
        deaths[rows] = Number(hasDied);
      }
    }
    const columns = Object.fromEntries(names.map((name, index) => [name, buffers[index].subarray(0, rows)]));
    if (hasWrongCovariates(study)) {
      columns.w1 = columns.z1.map((z1, row) => (z1 + seconds[row] - 1) ** 2);
      columns.w2 = columns.z1.map((z1) => (z1 - 0.5) ** 2);
    }
    return { columns };
  };
}
