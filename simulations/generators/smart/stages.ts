// The part of the shared stages that belongs to a SMART of people.
import type { Smart } from "../../../calculators/smart/inputs.ts";
import { cellVariances, covariateSlope } from "../../../calculators/smart/outcomes.ts";
import { ensured } from "../../../src/study/validate.ts";
import { enrolPeople } from "../../../src/trial/enrol.ts";
import { hasNormalErrors } from "../../../src/trial/error-shape.ts";
import type { Hypothesis, Stage } from "../../../src/trial/stage.ts";
import type { DesignStages } from "../../../src/trial/stages.ts";
import type { Population } from "../generator.ts";
import type { Means } from "../shared/smart/analyses.ts";
import { seriesIn, visitTable } from "../shared/smart/repeated.ts";
import {
  armRisk,
  byAssignedArm,
  cellsIn,
  hasUsualPaths,
  pathColumns,
  pathStages,
  responsesIn,
} from "../shared/smart/stages.ts";
import { outcomeDrawer } from "./outcomes.ts";

function respond(study: Population<Smart>, means: Means, hasCovariate: boolean): Stage {
  const drawOutcomes = outcomeDrawer(study, hasCovariate);
  const visits = means.effect.length;
  const isBinary = study.outcome === "binary";
  const sds = cellVariances(study).map((variance) => Math.sqrt(variance + covariateSlope(study) ** 2));
  return {
    name: "respond",
    drawsOutcomes: true,
    needsRows: !hasNormalErrors(study),
    run(trial, stream, hypothesis) {
      const [{ rows, score }, cell, outcome] = [trial, cellsIn(trial), seriesIn(trial, visits)];
      drawOutcomes(stream, { count: rows, cell, covariate: trial.byRow("x"), outcome }, means[hypothesis]);
      // A SMART loses whole people, by their last visit's value.
      const lastMeans = means[hypothesis][visits - 1];
      for (let person = 0; person < rows; person++) {
        const last = outcome[(person + 1) * visits - 1];
        score[person] = isBinary ? last : (last - lastMeans[cell[person]]) / sds[cell[person]];
      }
    },
  };
}

export const measuredStages = (study: Population<Smart>, means: Means, hasCovariate: boolean): DesignStages => ({
  enrol: enrolPeople(study.n),
  assign: pathStages(study, !hasUsualPaths(study)),
  respond: respond(study, means, hasCovariate),
  treatedRisk: study.outcome === "binary" ? armRisk(study, means) : undefined,
  table: (trial) => visitTable(study, trial, { x: hasCovariate ? trial.byRow("x") : undefined }),
});

/** The column `responseTime`, for a plan whose weights change then. It is empty for those who never reach it. */
export const responseTimeColumn = (
  { bound, decisionTime = 0 }: Smart,
  times: Float64Array,
): Record<string, Float64Array> =>
  bound === "sharp" ? { responseTime: times.map((time) => (time < decisionTime ? NaN : decisionTime)) } : {};

/** `hazards` are by arm. Follow-up ends at 1. */
export function survivalStages(study: Smart, hazards: Readonly<Record<Hypothesis, readonly number[]>>): DesignStages {
  const decisionTime = ensured(study.decisionTime);
  const [effect, atNull] = [hazards.effect, hazards.null].map((byArm) => byAssignedArm(study, (arm) => byArm[arm]));
  // It comes before the second randomisation, which leaves out whoever has had the event.
  const drawEvents: Stage = {
    name: "events",
    drawsOutcomes: true,
    run(trial, stream, hypothesis) {
      const [{ arm, y }, responses, rates] = [trial, responsesIn(trial), hypothesis === "effect" ? effect : atNull];
      for (let person = 0; person < y.length; person++) {
        y[person] = stream.exponential() / rates[arm[person]];
        if (y[person] < decisionTime) responses[person] = NaN;
      }
    },
  };
  return {
    enrol: enrolPeople(study.n),
    assign: pathStages(study, !hasUsualPaths(study), { beforeSecond: [drawEvents] }),
    respond: {
      name: "respond",
      run({ y, status }) {
        for (let person = 0; person < y.length; person++) {
          status[person] = Number(y[person] < 1);
          y[person] = Math.min(1, y[person]);
        }
      },
    },
    table: (trial) =>
      trial.observed({
        id: trial.labels("id"),
        ...pathColumns(study, cellsIn(trial)),
        ...responseTimeColumn(study, trial.y),
        time: trial.y,
        status: trial.status,
      }),
  };
}
