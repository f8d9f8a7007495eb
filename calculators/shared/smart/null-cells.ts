// The working cells of the trials in which the null hypothesis holds.
import { hasEffect } from "../../../src/estimators/smart/aims.ts";
import { structureOf } from "../../../src/estimators/smart/structure.ts";
import { sumOf } from "../../../src/numerics/sums.ts";
import { ensured } from "../../../src/study/validate.ts";
import { cellMeans, coursesTo, spreadOverCells, unitEffectByCell, visitMeans, type VisitMeans } from "./placement.ts";
import { cellChance, isWithinArm, regimeMeans, type SmartPlan } from "./plan.ts";
import { isBinary, timesOf, type SmartTrial } from "./study.ts";
import { trueEffect } from "./variance.ts";

/** Of a pair of margins, the one nearer to the effect, or the upper at a tie. */
export const nearerMargin = (margin: number | readonly number[], effect: number): number =>
  typeof margin === "number" ? margin : margin[Number(margin[1] - effect <= effect - margin[0] + 1e-12)];

const overallMean = (plan: SmartPlan, means: readonly number[]): number =>
  sumOf(structureOf(plan).cells, (cell, at) => cellChance(plan, cell) * means[at]);

/** Cell means with the aim's effect taken out. */
export function withoutEffect(plan: SmartPlan, means: readonly number[]): number[] {
  if (plan.aim === "omnibus") return means.map(() => overallMean(plan, means));
  if (plan.aim === "pilot") return [...means];
  if (!hasEffect(plan)) return spreadOverCells(plan, regimeMeans(plan, means)).map((part, cell) => means[cell] - part);
  const placed = unitEffectByCell(plan);
  if (!isWithinArm(plan)) {
    const effect = trueEffect(plan, means);
    return means.map((mean, cell) => mean - effect * placed[cell]);
  }
  return structureOf(plan).cells.map(({ arm, response }, cell, cells) => {
    const compared = means.filter(
      (_, at) => placed[at] !== 0 && cells[at].arm === arm && cells[at].response === response,
    );
    return placed[cell] === 0 ? means[cell] : sumOf(compared, (mean) => mean) / compared.length;
  });
}

/** With a margin, the effect at the last visit is put there. */
export function nullMeans(study: SmartTrial): VisitMeans {
  const last = cellMeans(study);
  const margin = study.margin === undefined ? 0 : nearerMargin(study.margin, trueEffect(study, last));
  const moved = (means: readonly number[], share = 1): readonly number[] =>
    margin === 0 ? means : unitEffectByCell(study).map((unit, cell) => means[cell] + unit * margin * share);
  if (isBinary(study) && !study.cells && hasEffect(study)) {
    const atMargin = { ...study, treatedRisk: ensured(study.controlRisk) + margin };
    return coursesTo(study, margin === 0 ? withoutEffect(study, last) : cellMeans(atMargin));
  }
  // One risk on every path is null on any scale.
  if (isBinary(study)) return [moved(last.map(() => overallMean(study, last)))];
  const times = timesOf(study) ?? [1];
  return visitMeans(study).map((means, visit) =>
    moved(withoutEffect(study, means), times[visit] / times[times.length - 1]),
  );
}
