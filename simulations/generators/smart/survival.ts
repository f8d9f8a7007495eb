import type { Smart } from "../../../calculators/smart/inputs.ts";
import { estimatorOf } from "../../../src/estimators/registry.ts";
import { comparedRegimes } from "../../../src/estimators/smart/aims.ts";
import { coxTest, type CoxOptions } from "../../../src/estimators/smart/smart-cox.estimator.ts";
import { structureOf, undecidedCell } from "../../../src/estimators/smart/structure.ts";
import { findPositiveRoot } from "../../../src/numerics/roots.ts";
import type { Analysis } from "../../../src/study/results.ts";
import { ensured } from "../../../src/study/validate.ts";
import type { TrialModel } from "../generator.ts";
import { checkAnalysis, inheritedPlan, targetOf } from "../shared/smart/analyses.ts";
import { readsAsGenerated } from "../shared/smart/replicate-analyses.ts";
import { leadingColumns, peopleDrawer, type People } from "./people.ts";
import { responseTimeColumn, survivalStages } from "./stages.ts";

const isCox = (analysis: Analysis): analysis is Analysis & CoxOptions =>
  estimatorOf(analysis.method).estimand === "regime-hazard-ratio";

/** Exponential times censored at 1. The first regime's arm has one hazard, and every other arm another. */
export function survivalModel(study: Smart): TrialModel<People> {
  const structure = structureOf(study);
  const { arms, cells } = structure;
  const decisionTime = ensured(study.decisionTime);
  const ratios = { effect: ensured(study.hazardRatio), null: Number(study.margin ?? 1) };
  const favoured = comparedRegimes(study)[0].arm;
  const hazardsAt = (ratio: number): number[] => {
    const eventShare = (hazard: number): number => -(Math.expm1(-hazard) + Math.expm1(-ratio * hazard)) / 2;
    const base = findPositiveRoot((hazard) => eventShare(hazard) - ensured(study.eventProbability), 1);
    return arms.map((_, arm) => (arm === favoured ? ratio * base : base));
  };
  const hazards = { effect: hazardsAt(ratios.effect), null: hazardsAt(ratios.null) };
  const drawPeople = peopleDrawer(study);
  const responseTime = study.bound === "sharp" ? "responseTime" : undefined;

  return {
    recommended: { method: "smart-cox" },
    inherited: (_, own) => ({ ...inheritedPlan(study, own), responseTime }),
    target(analysis, prefix) {
      checkAnalysis(study, analysis, prefix);
      if (!isCox(analysis)) return { hasNull: false };
      const [first, second] = comparedRegimes(analysis).map(({ arm }) => Number(arm === favoured));
      const margin = analysis.margin === undefined ? undefined : Math.log(analysis.margin);
      return targetOf((hypothesis) => (first - second) * Math.log(ratios[hypothesis]) + 0, 1, margin);
    },
    stages: survivalStages(study, hazards),
    draw(stream, hypothesis) {
      const people = drawPeople(stream);
      const { cell, outcome, status } = people;
      for (let person = 0; person < people.count; person++) {
        const { arm } = cells[cell[person]];
        const time = stream.exponential() / hazards[hypothesis][arm];
        outcome[person] = Math.min(1, time);
        status[person] = Number(time < 1);
        if (time < decisionTime) cell[person] = undecidedCell(structure, arm);
      }
      return people;
    },
    table(people) {
      const [time, status] = [people.outcome, people.status].map((values) => values.slice(0, people.count));
      return { columns: { ...leadingColumns(study, people), ...responseTimeColumn(study, time), time, status } };
    },
    replicateAnalysis(analysis, test) {
      if (!isCox(analysis) || !readsAsGenerated(study, analysis, { time: "time", status: "status", responseTime }))
        return undefined;
      const [analyse, changeOf] = [coxTest(analysis, test), responseTime ? () => decisionTime : undefined];
      return ({ count, cell, outcome, status }) =>
        analyse({ count, cell, time: outcome, status, responseTime: changeOf });
    },
  };
}
