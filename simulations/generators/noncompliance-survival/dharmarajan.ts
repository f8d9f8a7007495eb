// The scenario of chapter 3 of Dharmarajan (2018). Time is in days.
import { estimatorOf } from "../../../src/estimators/registry.ts";
import { expit } from "../../../src/models/glm/links.ts";
import { gaussHermite } from "../../../src/numerics/quadrature.ts";
import { columnsFor } from "../shared/landmark/rows.ts";
import { coreColumns, isAsTreated, type Population } from "./population.ts";

const [sd, secondShare] = [0.5, 0.6];

const assignment = (x1: number, x2: number): number => expit(-0.5 + 3 * x1 + x2);

const uptake = (assigned: number, x1: number, x2: number, hidden: number): number =>
  expit(-0.5 + assigned + 0.25 * (x1 + x2 + hidden));

const rate = (received: number, x1: number, x2: number, hidden: number): number =>
  0.01 * Math.exp(-2 - received - 0.5 * x1 + 0.5 * x2 - 0.25 * hidden);

/** How an analysis's weights tilt the population, by the chance of the instrument. */
const tilt = (weights: unknown, chance: number): number =>
  weights === "overlap" ? chance * (1 - chance) : weights === "matching" ? Math.min(chance, 1 - chance) : 1;

export function dharmarajanScenario(n: number, censoringLevel: number): Population {
  const columns = columnsFor(n, [...coreColumns, "x1", "x2"]);
  return {
    columns,
    options: { covariates: ["x1", "x2"] },
    draw(stream, hypothesis) {
      for (let row = 0; row < n; row++) {
        const [x1, x2, hidden] = [sd * stream.normal(), Number(stream.chance(secondShare)), sd * stream.normal()];
        const assigned = Number(stream.chance(assignment(x1, x2)));
        const received = Number(stream.chance(uptake(assigned, x1, x2, hidden)));
        const death = stream.exponential() / rate(hypothesis === "effect" ? received : 0, x1, x2, hidden);
        const loss = stream.exponential() / (0.01 * Math.exp(-censoringLevel - 1.5 * x2));
        columns.assigned[row] = assigned;
        columns.treatment[row] = received;
        columns.time[row] = Math.min(death, loss);
        columns.status[row] = Number(death < loss);
        columns.x1[row] = x1;
        columns.x2[row] = x2;
      }
    },
    truth(analysis, at) {
      const isMean = estimatorOf(analysis.method).estimand === "complier-restricted-mean";
      const outcome = (hazard: number): number =>
        isMean ? -Math.expm1(-hazard * at) / hazard : Math.exp(-hazard * at);
      const { nodes, weights } = gaussHermite(40);
      let [itt, compliance, mass] = [0, 0, 0];
      for (const x2 of [0, 1]) {
        nodes.forEach((first, i) =>
          nodes.forEach((second, j) => {
            const [x1, hidden] = [sd * first, sd * second];
            const tilted = isAsTreated(analysis) ? 1 : tilt(analysis.weights, assignment(x1, x2));
            const weight = weights[i] * weights[j] * (x2 === 1 ? secondShare : 1 - secondShare) * tilted;
            const compliers = isAsTreated(analysis) ? 1 : uptake(1, x1, x2, hidden) - uptake(0, x1, x2, hidden);
            itt += weight * compliers * (outcome(rate(1, x1, x2, hidden)) - outcome(rate(0, x1, x2, hidden)));
            compliance += weight * compliers;
            mass += weight;
          }),
        );
      }
      return { itt: itt / mass, compliance: compliance / mass };
    },
  };
}
