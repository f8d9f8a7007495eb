// People or clusters that are measured at several visits. Each person's series of errors is drawn first, as a cluster's
// part plus their own, so that response may be judged on it. A binary outcome is such a series, cut at each visit's risk.
import { latentParts, rootOf, statedParts, type SeriesParts } from "../../../../calculators/shared/smart/latent.ts";
import { isBinary, timesOf, type SmartTrial } from "../../../../calculators/shared/smart/study.ts";
import type { ReplicateAnalysis, TestPlan } from "../../../../src/estimators/estimator.ts";
import { effectTest } from "../../../../src/estimators/smart/effect-test.ts";
import type { LongitudinalOptions } from "../../../../src/estimators/smart/longitudinal-options.ts";
import { trajectoryGee } from "../../../../src/estimators/smart/smart-longitudinal-gee.estimator.ts";
import { structureOf } from "../../../../src/estimators/smart/structure.ts";
import { dot } from "../../../../src/numerics/cholesky.ts";
import { normalCdf, normalQuantile } from "../../../../src/numerics/distributions.ts";
import { ensured } from "../../../../src/study/validate.ts";
import type { Table } from "../../../../src/table/table.ts";
import { errorDrawer, hasNormalErrors } from "../../../../src/trial/error-shape.ts";
import type { Participants } from "../../../../src/trial/participants.ts";
import { hasStrata } from "../../../../src/trial/strata.ts";
import type { Hypothesis, Stage } from "../../../../src/trial/stage.ts";
import type { Population, TrialModel } from "../../generator.ts";
import { isLongitudinal, meansOf, plannedAnalyses, type Means } from "./analyses.ts";
import { byRows } from "./by-rows.ts";
import { readsAsGenerated } from "./replicate-analyses.ts";
import { armRisk, byAssignedArm, cellsIn, pathColumns, pathStages, rowCellsIn, type Responder } from "./stages.ts";

/** What differs between people and clusters. */
export interface Measured {
  readonly enrol: Stage;
  readonly units: number;
  readonly hasClusters: boolean;
  /** Of a continuous outcome in each cell. */
  readonly sds: readonly number[];
  /** Where people have a covariate, its slope. */
  readonly slope?: number;
}

/** By row, visit after visit: first the errors, and then the outcomes. */
export const seriesIn = (trial: Participants, visits: number): Float64Array => trial.byRow("outcomes", visits);

function drawErrors(study: Population<SmartTrial>, means: Means, hasClusters: boolean): Stage {
  const [{ cells }, visits, drawError] = [structureOf(study), means.effect.length, errorDrawer(study)];
  function rootsUnder(hypothesis: Hypothesis): Record<keyof SeriesParts, Float64Array>[] {
    return byAssignedArm(study, (arm) => {
      const risks = means[hypothesis].map((atVisit) => atVisit[cells.findIndex((cell) => cell.arm === arm)]);
      const { cluster, person } = isBinary(study) ? latentParts(study, risks) : statedParts(study, visits);
      return { cluster: rootOf(cluster), person: rootOf(person) };
    });
  }
  const roots = { effect: rootsUnder("effect"), null: rootsUnder("null") };
  const [draws, shared] = [new Float64Array(visits), new Float64Array(visits)];
  return {
    name: "errors",
    drawsOutcomes: true,
    run(trial, stream, hypothesis) {
      const [{ arm, size }, errors] = [trial, seriesIn(trial, visits)];
      for (let unit = 0, at = 0; unit < size.length; unit++) {
        const { cluster, person } = roots[hypothesis][arm[unit]];
        if (hasClusters) stream.normals(draws);
        for (let visit = 0; hasClusters && visit < visits; visit++) shared[visit] = dot(draws, cluster, visit * visits);
        for (let left = size[unit]; left > 0; left--) {
          for (let visit = 0; visit < visits; visit++) draws[visit] = drawError(stream);
          for (let visit = 0; visit < visits; visit++)
            errors[at++] = shared[visit] + dot(draws, person, visit * visits);
        }
      }
    },
  };
}

/** With s the standardised mean of e(t*) − k·e(0), a unit responds if λs + √(1 − λ²)z is among the top r. */
function judgedOnOutcome(study: SmartTrial, times: readonly number[]): Responder | undefined {
  const { responseCorrelation: lambda, responseBaseline: k = 0 } = study;
  if (!lambda) return undefined;
  const [visits, change] = [times.length, times.indexOf(ensured(study.changeTime))];
  const { cluster, person } = statedParts(study, visits);
  const [between, within] = [cluster, person].map((part) => (1 + k * k) * part[0] - 2 * k * part[change]);
  // Units are asked in their order, so each one's rows start where the last one's ended.
  let row = 0;
  return (trial, unit, rate, stream) => {
    const [errors, people] = [seriesIn(trial, visits), trial.size[unit]];
    let total = 0;
    if (unit === 0) row = 0;
    for (const end = row + people; row < end; row++) total += errors[row * visits + change] - k * errors[row * visits];
    const s = total / people / Math.sqrt(between + within / people);
    return normalCdf(-(lambda * s + Math.sqrt(1 - lambda ** 2) * stream.normal())) < rate;
  };
}

function respond(study: Population<SmartTrial>, means: Means, { sds, slope }: Measured): Stage {
  const [{ covariateClip = Infinity }, visits] = [study, means.effect.length];
  const cutsOf = (risks: Means["effect"]): Means["effect"] =>
    isBinary(study) ? risks.map((each) => each.map(normalQuantile)) : [];
  const cuts = { effect: cutsOf(means.effect), null: cutsOf(means.null) };
  return {
    name: "respond",
    drawsOutcomes: true,
    needsRows: !hasNormalErrors(study),
    run(trial, stream, hypothesis) {
      const [{ score }, cells, series, x] = [trial, rowCellsIn(trial), seriesIn(trial, visits), trial.byRow("x")];
      const [ownCuts, ownMeans] = [cuts[hypothesis], means[hypothesis]];
      for (let row = 0, at = 0; row < cells.length; row++) {
        const cell = cells[row];
        if (ownCuts.length > 0) {
          for (let visit = 0; visit < visits; visit++, at++)
            score[row] = series[at] = +(series[at] < ownCuts[visit][cell]);
          continue;
        }
        const level =
          slope === undefined
            ? 0
            : slope * Math.max(-covariateClip, Math.min(covariateClip, (x[row] = stream.normal())));
        // A SMART loses whole people, by their last visit's value.
        score[row] = (level + sds[cell] * series[at + visits - 1]) / Math.sqrt(sds[cell] ** 2 + (slope ?? 0) ** 2);
        for (let visit = 0; visit < visits; visit++, at++)
          series[at] = ownMeans[visit][cell] + level + sds[cell] * series[at];
      }
    },
  };
}

/** One row for each person and visit. `extra` are columns by row, which each visit repeats. */
export function visitTable(
  study: SmartTrial,
  trial: Participants,
  extra: { cluster?: Float64Array; x?: Float64Array },
): Table {
  const [{ cluster, x }, times] = [extra, timesOf(study)];
  const visits = times?.length ?? 1;
  function byVisit(name: string, value: (row: number, visit: number) => number): Float64Array {
    const column = trial.byRow(`${name} by visit`, visits);
    for (let row = 0, at = 0; row < trial.rows; row++)
      for (let visit = 0; visit < visits; visit++) column[at++] = value(row, visit);
    return column;
  }
  const columns = {
    ...(cluster && { cluster: byVisit("cluster", (row) => cluster[row] + 1) }),
    id: byVisit("id", (row) => row + 1),
    ...(hasStrata(study) && { stratum: byVisit("stratum", (row) => trial.stratum[trial.unit[row]] + 1) }),
    ...(times && { time: byVisit("time", (_, visit) => times[visit]) }),
    ...pathColumns(study, rowCellsIn(trial), visits),
    ...(x && { x: byVisit("x", (row) => x[row]) }),
    y: seriesIn(trial, visits),
  };
  return trial.observed(columns, visits);
}

/** Fits the method to each unit's means at the visits. */
function visitAnalysis(
  times: readonly number[],
  { units, hasClusters }: Measured,
  options: LongitudinalOptions,
  test: TestPlan,
): ReplicateAnalysis<Participants> {
  const [visits, width] = [times.length, options.covariates.length + 1];
  const patterns = [{ times, visits: [...times.keys()] }];
  const [gee, analyse] = [trajectoryGee(options, patterns, units), effectTest(test, options.margin)];
  const [pattern, cell, sizes] = [new Int32Array(units), new Uint8Array(units), new Float64Array(units)];
  const values = new Float64Array(units * width * visits);
  return (trial) => {
    const [{ size, lost }, cells, series, x] = [trial, cellsIn(trial), seriesIn(trial, visits), trial.byRow("x")];
    let count = 0;
    values.fill(0);
    for (let unit = 0, row = 0; unit < size.length; unit++) {
      const start = ((count + 1) * width - 1) * visits;
      let people = 0;
      for (const end = row + size[unit]; row < end; row++) {
        if (lost[row]) continue;
        people++;
        if (width > 1) values.fill(x[row], start - visits, start);
        for (let visit = 0; visit < visits; visit++) values[start + visit] += series[row * visits + visit];
      }
      if (people === 0) continue;
      for (let visit = 0; visit < visits; visit++) values[start + visit] /= people;
      [cell[count], sizes[count++]] = [cells[unit], people];
    }
    gee.fit({ count, patterns, pattern, cell, values, sizes: hasClusters ? sizes : undefined });
    return analyse(gee);
  };
}

export function repeatedModel(study: Population<SmartTrial>, measured: Measured): TrialModel<Participants> {
  const [{ enrol, hasClusters, slope }, times, means] = [measured, ensured(timesOf(study)), meansOf(study)];
  const cluster = hasClusters ? "cluster" : undefined;
  const between = { beforeResponse: [drawErrors(study, means, hasClusters)], responds: judgedOnOutcome(study, times) };
  return {
    ...plannedAnalyses(study, means, cluster),
    ...byRows(study, {
      enrol,
      assign: pathStages(study, false, between),
      respond: respond(study, means, measured),
      treatedRisk: isBinary(study) ? armRisk(study, means) : undefined,
      table: (trial) =>
        visitTable(study, trial, {
          cluster: hasClusters ? trial.unit : undefined,
          x: slope === undefined ? undefined : trial.byRow("x"),
        }),
    }),
    replicateAnalysis(analysis, test) {
      const own = { outcome: "y", id: "id", time: "time", cluster };
      if (!isLongitudinal(analysis) || !readsAsGenerated(study, analysis, own, slope !== undefined)) return undefined;
      return visitAnalysis(times, measured, analysis, test);
    },
  };
}
