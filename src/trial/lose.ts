// Loss to follow-up: at random, or among the treated according to the outcome that would have been seen.
import { expit, logit } from "../models/glm/links.ts";
import { normalMean } from "../numerics/quadrature.ts";
import { findRoot } from "../numerics/roots.ts";
import type { Participants } from "./participants.ts";
import type { Hypothesis, Stage } from "./stage.ts";

/** For a binary outcome: the risk in the treated arm, or in the treated cell that holds this row. */
export type TreatedRisk = (hypothesis: Hypothesis, trial: Participants, row: number) => number;

export interface Loss {
  readonly attrition?: number;
  readonly lossOddsRatio?: number;
}

/** The b at which expit(b + slope × e) averages `attrition`, for a 0/1 score e of this risk or else a standard normal. */
export function lossIntercept(attrition: number, slope: number, risk?: number): number {
  const shareLost = (b: number): number =>
    risk === undefined ? normalMean((e) => expit(b + slope * e), 80) : risk * expit(b + slope) + (1 - risk) * expit(b);
  const reach = 10 * Math.abs(slope) + 1;
  return findRoot((b) => shareLost(b) - attrition, logit(attrition) - reach, logit(attrition) + reach, 1e-12);
}

export function lose({ attrition = 0, lossOddsRatio = 1 }: Loss, treatedRisk?: TreatedRisk): Stage {
  const slope = Math.log(lossOddsRatio);
  const intercepts = new Map<number | undefined, number>();
  function interceptAt(risk: number | undefined): number {
    const intercept = intercepts.get(risk) ?? lossIntercept(attrition, slope, risk);
    if (!intercepts.has(risk)) intercepts.set(risk, intercept);
    return intercept;
  }
  return {
    name: "lose",
    needsRows: slope !== 0,
    isDrawless: attrition === 0,
    run(trial, stream, hypothesis) {
      const { lost, assigned, score } = trial;
      if (attrition === 0) return void lost.fill(0);
      for (let row = 0; row < lost.length; row++) {
        // Controls are lost at random, since the same selection in both arms would mostly cancel.
        const isSelected = slope !== 0 && assigned[row] > 0;
        const chance = isSelected
          ? expit(interceptAt(treatedRisk?.(hypothesis, trial, row)) + slope * score[row])
          : attrition;
        lost[row] = Number(stream.chance(chance));
      }
    },
  };
}
