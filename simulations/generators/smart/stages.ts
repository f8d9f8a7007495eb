// The part of the shared stages that belongs to a SMART of people.
import { cellChance } from "../../../calculators/shared/smart/plan.ts";
import type { Smart } from "../../../calculators/smart/inputs.ts";
import { cellVariances, covariateSlope } from "../../../calculators/smart/outcomes.ts";
import { structures } from "../../../src/estimators/smart/structure.ts";
import { sumOf } from "../../../src/numerics/sums.ts";
import { ensured } from "../../../src/study/validate.ts";
import type { Table } from "../../../src/table/table.ts";
import { enrolPeople } from "../../../src/trial/enrol.ts";
import { hasNormalErrors } from "../../../src/trial/error-shape.ts";
import type { Participants } from "../../../src/trial/participants.ts";
import type { Hypothesis, Stage } from "../../../src/trial/stage.ts";
import type { DesignStages } from "../../../src/trial/stages.ts";
import type { Population } from "../generator.ts";
import { cellsIn, hasUsualPaths, pathColumnsOf, pathStages, responsesIn } from "../shared/smart/stages.ts";
import { outcomeDrawer, type VisitMeans } from "./outcomes.ts";

type Means = Readonly<Record<Hypothesis, VisitMeans>>;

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
      const [{ rows, score }, cell, outcome] = [trial, cellsIn(trial), trial.byRow("outcomes", visits)];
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

function measuredTable(study: Smart, trial: Participants, hasCovariate: boolean): Table {
  const { times } = study;
  const visits = times?.length ?? 1;
  function byVisit(name: string, value: (person: number, visit: number) => number): Float64Array {
    const column = trial.byRow(`${name} by visit`, visits);
    for (let person = 0, at = 0; person < trial.rows; person++)
      for (let visit = 0; visit < visits; visit++) column[at++] = value(person, visit);
    return column;
  }
  const x = trial.byRow("x");
  const columns = {
    id: byVisit("id", (person) => person + 1),
    ...(times && { time: byVisit("time", (_, visit) => times[visit]) }),
    ...pathColumnsOf(study, trial, visits),
    ...(hasCovariate && { x: byVisit("x", (person) => x[person]) }),
    y: trial.byRow("outcomes", visits),
  };
  return trial.observed(columns, visits);
}

export function measuredStages(study: Population<Smart>, means: Means, hasCovariate: boolean): DesignStages {
  const riskUnderA = ([risks]: VisitMeans): number =>
    sumOf(structures[study.smartType].cells, (cell, at) => (cell.a1 === 1 ? cellChance(study, cell) * risks[at] : 0)) /
    study.allocation;
  const risks = { effect: riskUnderA(means.effect), null: riskUnderA(means.null) };
  return {
    enrol: enrolPeople(study.n),
    assign: pathStages(study, !hasUsualPaths(study)),
    respond: respond(study, means, hasCovariate),
    treatedRisk: study.outcome === "binary" ? (hypothesis) => risks[hypothesis] : undefined,
    table: (trial) => measuredTable(study, trial, hasCovariate),
  };
}

/** `hazards` are by arm, B first. Follow-up ends at 1. */
export function survivalStages(study: Smart, hazards: Readonly<Record<Hypothesis, readonly number[]>>): DesignStages {
  const decisionTime = ensured(study.decisionTime);
  // It comes before the second randomisation, which leaves out whoever has had the event.
  const drawEvents: Stage = {
    name: "events",
    drawsOutcomes: true,
    run(trial, stream, hypothesis) {
      const [{ arm, y }, responses] = [trial, responsesIn(trial)];
      for (let person = 0; person < y.length; person++) {
        y[person] = stream.exponential() / hazards[hypothesis][arm[person]];
        if (y[person] < decisionTime) responses[person] = NaN;
      }
    },
  };
  return {
    enrol: enrolPeople(study.n),
    assign: pathStages(study, !hasUsualPaths(study), [drawEvents]),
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
      trial.observed({ id: trial.labels("id"), ...pathColumnsOf(study, trial), time: trial.y, status: trial.status }),
  };
}
