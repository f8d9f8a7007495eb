import { families } from "../../models/glm/families.ts";
import { fitGlm, type GlmFit } from "../../models/glm/glm.ts";
import type { UnitEquations } from "../../models/gee/sandwich.ts";
import { zeros } from "../../numerics/columns/zeros.ts";
import { sum } from "../../numerics/sums.ts";
import type { MeanModel } from "./mean-model.ts";
import type { SmartRows } from "./units.ts";

/**
 * Weighted logistic regression on the replicated rows. Writes each kept unit's score, Σ w x(y − p), and information,
 * Σ w p(1 − p)xx′, summed over its rows and their copies. `unitCopies` says how many units each stands for, if not one.
 */
export function solveBinomial(
  { groups, cell, variables, people }: SmartRows,
  model: MeanModel,
  weights: ArrayLike<number>,
  equations: UnitEquations,
  unitCopies?: Float64Array,
): GlmFit {
  const { order, information, scores } = equations;
  const covariates = variables.slice(0, -1);
  const outcome = variables[covariates.length];
  const centres = covariates.map((column) => sum(column) / column.length);
  const termCount = model.termNames.length;

  // Without covariates the copies in one row of the model have one mean, so they are fitted as one proportion.
  const isPooled = covariates.length === 0;
  let copies = 0;
  for (const unit of groups.index) copies += model.rowsOfCell[cell[unit]].length;
  const rows = isPooled ? model.rows.length : copies;
  const x = Array.from({ length: order }, () => zeros(rows));
  const [y, caseWeights] = [zeros(rows), zeros(rows)];
  for (let source = 0, copy = 0; source < outcome.length; source++) {
    const path = cell[groups.index[source]];
    const weight = weights[path] * (unitCopies ? unitCopies[groups.index[source]] : (people?.[source] ?? 1));
    for (const row of model.rowsOfCell[path]) {
      const at = isPooled ? row : copy++;
      for (let j = 0; j < order && caseWeights[at] === 0; j++) {
        x[j][at] =
          j < termCount ? model.rows[row].terms[j] : covariates[j - termCount][source] - centres[j - termCount];
      }
      y[at] += weight * outcome[source];
      caseWeights[at] += weight;
    }
  }
  for (let at = 0; at < rows; at++) y[at] /= caseWeights[at] || 1;
  const fit = fitGlm(x, y, families.binomial, caseWeights);

  equations.count = 0;
  const keptIndex = new Int32Array(cell.length);
  for (let unit = 0; unit < cell.length; unit++) {
    if (model.rowsOfCell[cell[unit]].length > 0) keptIndex[unit] = equations.count++;
  }
  equations.copies = unitCopies?.filter((_, unit) => model.rowsOfCell[cell[unit]].length > 0);
  information.fill(0, 0, equations.count * order * order);
  scores.fill(0, 0, equations.count * order);
  for (let source = 0, copy = 0; source < outcome.length; source++) {
    const unit = groups.index[source];
    const start = keptIndex[unit] * order;
    for (const row of model.rowsOfCell[cell[unit]]) {
      const at = isPooled ? row : copy++;
      const mean = fit.means[at];
      for (let j = 0; j < order; j++) {
        const weighted = weights[cell[unit]] * (people?.[source] ?? 1) * x[j][at];
        scores[start + j] += weighted * (outcome[source] - mean);
        for (let k = 0; k <= j; k++) information[(start + j) * order + k] += weighted * mean * (1 - mean) * x[k][at];
      }
    }
  }
  return fit;
}
