import type { Smart } from "../../../calculators/smart/inputs.ts";
import { estimatorOf } from "../../../src/estimators/registry.ts";
import { comparedRegimes } from "../../../src/estimators/smart/aims.ts";
import type { CoxOptions } from "../../../src/estimators/smart/smart-cox.estimator.ts";
import { structures, undecidedCell } from "../../../src/estimators/smart/structure.ts";
import { fitWeightedCox, pairOf } from "../../../src/estimators/smart/weighted-cox.ts";
import { waldTest } from "../../../src/estimators/wald.ts";
import { findPositiveRoot } from "../../../src/numerics/roots.ts";
import type { Analysis } from "../../../src/study/results.ts";
import { ensured } from "../../../src/study/validate.ts";
import type { TrialModel } from "../generator.ts";
import { readsAsGenerated } from "../shared/smart/replicate-analyses.ts";
import { checkAnalysis, inheritedPlan } from "../shared/smart/targets.ts";
import { pathColumns, peopleDrawer, type People } from "./people.ts";
import { survivalStages } from "./stages.ts";

const isCox = (analysis: Analysis): analysis is Analysis & CoxOptions =>
  estimatorOf(analysis.method).estimand === "regime-hazard-ratio";

/** Exponential times censored at 1, with one hazard for each first treatment. */
export function survivalModel(study: Smart): TrialModel<People> {
  const { cells } = structures[study.smartType];
  const [hazardRatio, decisionTime] = [ensured(study.hazardRatio), ensured(study.decisionTime)];
  const favoured = comparedRegimes(study)[0].a1;
  const hazardsAt = (ratio: number): number[] => {
    const eventShare = (hazard: number): number => -(Math.expm1(-hazard) + Math.expm1(-ratio * hazard)) / 2;
    const base = findPositiveRoot((hazard) => eventShare(hazard) - ensured(study.eventProbability), 1);
    return [-1, 1].map((a1) => (a1 === favoured ? ratio * base : base));
  };
  const hazards = { effect: hazardsAt(hazardRatio), null: hazardsAt(1) };
  const drawPeople = peopleDrawer(study);

  return {
    recommended: { method: "smart-cox" },
    inherited: () => ({ ...inheritedPlan(study), treatment: "a1" }),
    target(analysis, prefix) {
      checkAnalysis(study, analysis, prefix);
      if (!isCox(analysis)) return { hasNull: false };
      return { truth: favoured * comparedRegimes(analysis)[0].a1 * Math.log(hazardRatio), hasNull: true };
    },
    stages: survivalStages(study, hazards),
    draw(stream, hypothesis) {
      const people = drawPeople(stream);
      const { cell, outcome, status } = people;
      for (let person = 0; person < people.count; person++) {
        const time = stream.exponential() / hazards[hypothesis][cells[cell[person]].a1 === 1 ? 1 : 0];
        outcome[person] = Math.min(1, time);
        status[person] = Number(time < 1);
        if (time < decisionTime) cell[person] = undecidedCell(study.smartType, cells[cell[person]].a1);
      }
      return people;
    },
    table(people) {
      const [time, status] = [people.outcome, people.status].map((values) => values.slice(0, people.count));
      return { columns: { ...pathColumns(study, people), time, status } };
    },
    replicateAnalysis(analysis, test) {
      if (!isCox(analysis) || !readsAsGenerated(analysis, { time: "time", status: "status" })) return undefined;
      const analyse = waldTest(test);
      return ({ count, cell, outcome, status }) => {
        const { estimate, se } = fitWeightedCox(pairOf({ count, cell, time: outcome, status }, analysis));
        return analyse(estimate, se, Infinity);
      };
    },
  };
}
