import { comparedCells, comparedResponse, contrastOf, hasEffect } from "../../../src/estimators/smart/aims.ts";
import { describeCell } from "../../../src/estimators/smart/names.ts";
import { structureOf } from "../../../src/estimators/smart/structure.ts";
import { sumOf } from "../../../src/numerics/sums.ts";
import { formatNumber, listed } from "../../../src/study/format.ts";
import type { Warning } from "../../../src/study/results.ts";
import type { Units } from "./formula.ts";
import { cellMeans } from "./placement.ts";
import { cellChance, comparedShare, responseRateOf } from "./plan.ts";
import { isBinary, isMultilevel, type SmartTrial } from "./study.ts";

/** The cells behind each regime or option that the aim compares. */
function comparedSides(study: SmartTrial): (readonly number[])[] {
  const [pairs, contrast] = [comparedCells(study), contrastOf(study)];
  if (pairs.length > 0) return [0, 1].map((side) => pairs.map((pair) => pair[side]));
  return structureOf(study).regimes.flatMap(({ cells }, d) => (contrast[d] !== 0 || !hasEffect(study) ? [cells] : []));
}

function rareEventWarnings(study: SmartTrial, people: number, key: string): Warning[] {
  const [{ cells }, risks] = [structureOf(study), cellMeans(study)];
  const counts = [risks, risks.map((risk) => 1 - risk)].flatMap((chances) =>
    comparedSides(study).map((side) => people * sumOf(side, (at) => cellChance(study, cells[at]) * chances[at])),
  );
  const fewest = Math.min(...counts);
  if (fewest >= 5) return [];
  const message = `One of the regimes or treatments compared expects only about ${formatNumber(fewest, 2)} of its people to ${counts.indexOf(fewest) < counts.length / 2 ? "have" : "be without"} the outcome. Some trials will have none, and the power is hard to foresee. Check by simulation.`;
  return [{ code: "rare-events", message, key }];
}

/** Warnings that follow from the plan and the number of units. */
export function planWarnings<S extends SmartTrial>(study: S, { key, noun, analysed, people }: Units<S>): Warning[] {
  const [{ arms, cells }, units] = [structureOf(study), analysed(study)];
  const warnings: Warning[] = [];
  const expected = cells.map((cell) => ({ cell, count: units * cellChance(study, cell) }));
  const sparse = isMultilevel(study) ? [] : expected.filter(({ count }) => count > 0 && count < 3 - 1e-9);
  if (sparse.length > 0) {
    const paths = listed(sparse.map(({ cell, count }) => `${describeCell(cell)} (${formatNumber(count, 2)})`));
    const remedy = study.randomisation === "simple" ? 'Setting `randomisation` to "blocked" makes that rarer. ' : "";
    const message = `Fewer than 3 ${noun} are expected among ${paths}. A path may stay empty, which biases or defeats the analysis. ${remedy}Check by simulation.`;
    warnings.push({ code: "sparse-cell", message, key });
  }
  if (comparedResponse(study) !== undefined && !isMultilevel(study) && units * comparedShare(study) < 20) {
    const kept = formatNumber(units * comparedShare(study), 2);
    const message = `The analysis keeps only about ${kept} of the ${noun}, so it has few degrees of freedom, and its power is hard to foresee. Check by simulation.`;
    warnings.push({ code: "second-stage-df", message, key: "aim" });
  }
  const smallest = Math.min(...arms.map(({ chance }) => chance));
  if (smallest * arms.length < 0.999 && units * smallest < 15 && warnings.length === 0) {
    const message = `Only about ${formatNumber(units * smallest, 2)} ${noun} start on one of the treatments, so the test may reject too often and have less power than this. Check by simulation.`;
    warnings.push({ code: "small-trial", message, key: study.tree ? "tree" : "allocation" });
  }
  if (isBinary(study)) warnings.push(...rareEventWarnings(study, units * people(study), key));
  if (study.responseGap && arms.some((_, arm) => responseRateOf(study, arm) > 0.5)) {
    const message =
      "The formula ignores `responseGap`, and is optimistic when more than half respond. Check by simulation.";
    warnings.push({ code: "response-gap", message, key: "responseGap" });
  }
  return warnings;
}
