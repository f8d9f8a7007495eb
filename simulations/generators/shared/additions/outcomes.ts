// A parallel trial of several outcomes, which are joined by the latent normal scores of each person and of each cluster.
import type { ResolvedFamily } from "../../../../calculators/shared/additions/family/family.ts";
import {
  latentCorrelations,
  type OutcomesStudy,
} from "../../../../calculators/shared/additions/outcomes/comparisons.ts";
import { factorOf } from "../../../../calculators/shared/additions/visits/model.ts";
import type { Parallel } from "../../../../calculators/shared/parallel/inputs.ts";
import { readAnalysis } from "../../../../src/estimators/analyze.ts";
import { betaCdf, normalCdf, normalQuantile } from "../../../../src/numerics/distributions.ts";
import { findRoot } from "../../../../src/numerics/roots.ts";
import type { Draft } from "../../../../src/study/fields.ts";
import type { Analysis, Study } from "../../../../src/study/results.ts";
import { ensured } from "../../../../src/study/validate.ts";
import { stratumColumn } from "../../../../src/trial/assign.ts";
import type { Hypothesis, Stage } from "../../../../src/trial/stage.ts";
import type { DesignStages } from "../../../../src/trial/stages.ts";
import { withStudyTest } from "../../../engine/planned-model.ts";
import type { Generator, Target, TrialModel } from "../../generator.ts";
import { levelsOf } from "../parallel/outcomes.ts";
import { byStagesAlone } from "./by-stages.ts";
import { drawCorrelated } from "./correlated.ts";
import { familyDetails, familyOf, familyResult, familyTarget, memberTest, type Family } from "./family.ts";

/** The risk of a cluster whose score is `z`, where risks are beta with this mean and ICC. */
function clusterRisk(mean: number, icc: number, z: number): number {
  if (icc < 1e-9) return mean;
  const [total, chance] = [(1 - icc) / icc, normalCdf(z)];
  return findRoot((risk) => betaCdf(risk, mean * total, (1 - mean) * total) - chance, 0, 1, 1e-9);
}

/** When all must succeed, a null trial takes the effect from only the weakest. */
const hypothesisOf = ({ study, planned }: Family, j: number, hypothesis: Hypothesis): Hypothesis =>
  study.success === "all" && j !== planned.leading ? "effect" : hypothesis;

function respond(family: Family): Stage {
  const { study, actual, planned } = family;
  const factor = ensured(factorOf(latentCorrelations(study as ResolvedFamily & OutcomesStudy)));
  const outcomes = actual.cells.map((cell) => {
    const [sd, icc] = [Number(cell.sd ?? 1), Number(cell.icc ?? 0)];
    return { levels: levelsOf(cell as Study & Parallel), isBinary: cell.outcome === "binary", icc, sd };
  });
  const [count, hasClusters] = [outcomes.length, study.clusters !== undefined];
  // By outcome and treatment, in the present cluster: the mean, or the score above which there is an event.
  const [shared, own, centres] = [count, count, 2 * count].map((length) => new Float64Array(length));
  return {
    name: "respond",
    drawsOutcomes: true,
    run(trial, stream, hypothesis) {
      const [{ size, received, score }, columns] = [trial, outcomes.map((_, j) => trial.byRow(`outcome ${j}`))];
      const [normal, levels] = [
        (): number => stream.normal(),
        outcomes.map((each, j) => each.levels[hypothesisOf(family, j, hypothesis)]),
      ];
      function centreOf(j: number, arm: number): number {
        const [{ isBinary, icc, sd }, z] = [outcomes[j], planned.sides[j] * shared[j]];
        return isBinary
          ? -normalQuantile(clusterRisk(levels[j][arm], icc, z))
          : levels[j][arm] + sd * Math.sqrt(icc) * z;
      }
      centres.fill(NaN);
      for (let unit = 0, row = 0; unit < size.length; unit++) {
        if (hasClusters) drawCorrelated(shared, factor, normal);
        if (hasClusters) centres.fill(NaN);
        for (const end = row + size[unit]; row < end; row++) {
          drawCorrelated(own, factor, normal);
          for (let j = 0, at = received[row]; j < count; j++, at += 2) {
            const { isBinary, icc, sd } = outcomes[j];
            if (Number.isNaN(centres[at])) centres[at] = centreOf(j, received[row]);
            const z = planned.sides[j] * own[j];
            columns[j][row] = isBinary ? Number(z > centres[at]) : centres[at] + sd * Math.sqrt(1 - icc) * z;
          }
          score[row] = outcomes[0].isBinary
            ? columns[0][row]
            : (columns[0][row] - levels[0][received[row]]) / outcomes[0].sd;
        }
      }
    },
  };
}

function stagesOfOutcomes(family: Family, { enrol, assign, treatedRisk }: DesignStages): DesignStages {
  const { study, planned } = family;
  return {
    ...{ enrol, assign, respond: respond(family) },
    treatedRisk:
      treatedRisk && ((hypothesis, trial, row) => treatedRisk(hypothesisOf(family, 0, hypothesis), trial, row)),
    table: (trial) =>
      trial.observed({
        id: trial.labels("id"),
        ...(study.clusters !== undefined && { cluster: trial.labels("cluster", trial.unit) }),
        treatment: trial.assigned,
        ...Object.fromEntries(planned.names.map((name, j) => [name, trial.byRow(`outcome ${j}`)])),
        ...stratumColumn(study as Parameters<typeof stratumColumn>[0], trial),
      }),
  };
}

export const withOutcomes = (single: Generator): Generator => ({
  ...single,
  model(study, context): TrialModel<unknown> {
    if (study.outcomes === undefined) return single.model(study, context);
    const family = familyOf(study as ResolvedFamily, context.plan as ResolvedFamily);
    const { actual, planned } = family;
    const [models, asPlanned] = [actual, planned].map(({ cells }) =>
      cells.map((cell, j) => single.model(cell, { ...context, plan: planned.cells[j] })),
    );
    const recommended = asPlanned.map((model, j) => withStudyTest(model.recommended, planned.cells[j]));
    const inherited = (method: string, j: number): Draft => ({
      ...asPlanned[j].inherited(method),
      outcome: planned.names[j],
    });

    /** An analysis that names one outcome is for that alone, and leaves the others their own. Any other is for all. */
    function analysesOf(analysis: Analysis, prefix: string): Analysis[] {
      const listed = context.plan.analyses?.[prefix.slice("analyses.".length, -1)];
      return recommended.map((own, j) => {
        const isListed = listed && (listed.outcome === undefined || listed.outcome === planned.names[j]);
        return readAnalysis(isListed ? listed : own, prefix, (method) => ({
          alpha: analysis.alpha,
          ...inherited(method, j),
        })).analysis;
      });
    }
    const known = new WeakMap<Analysis, { analyses: Analysis[]; targets: Target<never>[] }>();
    return {
      recommended: recommended[planned.leading],
      inherited: (method) => inherited(method, planned.leading),
      target(analysis, prefix) {
        const analyses = analysesOf(analysis, prefix);
        const targets = analyses.map((each, j) => models[j].target(each, prefix));
        known.set(analysis, { analyses, targets });
        return familyTarget(family, targets);
      },
      tableAnalysis(analysis, test, hypothesis) {
        const { analyses, targets } = ensured(known.get(analysis));
        const tests = analyses.map((each, j) => memberTest(each, targets[j], test, planned.sides[j]));
        return (table, stream) =>
          familyResult(
            family,
            [family.study.multiplicity, hypothesis],
            tests,
            tests.map(({ analyse }) => analyse(table, stream)),
          );
      },
      details: (analysis, observed) => familyDetails(family, ensured(known.get(analysis)).targets, observed),
      ...byStagesAlone(stagesOfOutcomes(family, ensured(models[0].stages))),
    };
  },
});
