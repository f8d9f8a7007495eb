import { families, fitGlm, type GlmFit } from "../../models/glm.ts";
import type { UnitEquations } from "../../models/sandwich.ts";
import { sum } from "../../numerics/sums.ts";
import type { MeanModel } from "./mean-model.ts";
import type { SmartRows } from "./units.ts";

/** Weighted logistic regression on the replicated rows. Writes each kept unit's part of the equations. */
export function solveBinomial(
  data: SmartRows,
  model: MeanModel,
  weights: ArrayLike<number>,
  equations: UnitEquations,
): GlmFit {
  const { order, information, scores } = equations;
  const covariates = data.variables.slice(0, -1);
  const outcome = data.variables[covariates.length];
  const centres = covariates.map((column) => sum(column) / column.length);
  equations.count = 0;
  const keptIndex = Array.from(data.cell, (cell) => (model.rowsOfCell[cell].length > 0 ? equations.count++ : -1));

  const copies = data.groups.index.reduce((total, unit) => total + model.rowsOfCell[data.cell[unit]].length, 0);
  const values = new Float64Array(copies * order);
  const [y, caseWeights] = [new Float64Array(copies), new Float64Array(copies)];
  const unitOfCopy = new Int32Array(copies);
  let copy = 0;
  data.groups.index.forEach((unit, source) => {
    for (const row of model.rowsOfCell[data.cell[unit]]) {
      const { terms } = model.rows[row];
      for (let j = 0; j < order; j++) {
        values[copy * order + j] =
          j < terms.length ? terms[j] : covariates[j - terms.length][source] - centres[j - terms.length];
      }
      y[copy] = outcome[source];
      caseWeights[copy] = weights[data.cell[unit]];
      unitOfCopy[copy++] = keptIndex[unit];
    }
  });

  const fit = fitGlm({ rows: copies, columns: order, values }, y, families.binomial, caseWeights);
  information.fill(0);
  scores.fill(0);
  fit.means.forEach((mean, row) => {
    const start = unitOfCopy[row] * order;
    for (let j = 0; j < order; j++) {
      const weighted = caseWeights[row] * values[row * order + j];
      scores[start + j] += weighted * (y[row] - mean);
      for (let k = 0; k <= j; k++)
        information[(start + j) * order + k] += weighted * mean * (1 - mean) * values[row * order + k];
    }
  });
  return fit;
}
