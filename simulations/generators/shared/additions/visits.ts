// A parallel trial whose outcome is measured at several visits, with a row for each visit that is attended.
import { rawEffect } from "../../../../calculators/shared/effect.ts";
import {
  clusterCovariance,
  effectShares,
  factorOf,
  personCovariance,
  retentionOf,
  type Visited,
} from "../../../../calculators/shared/additions/visits/model.ts";
import { estimatorOf } from "../../../../src/estimators/registry.ts";
import { expit } from "../../../../src/models/glm/links.ts";
import { sum } from "../../../../src/numerics/sums.ts";
import type { Stream } from "../../../../src/random/stream.ts";
import { refuse } from "../../../../src/study/errors.ts";
import type { Analysis } from "../../../../src/study/results.ts";
import { ensured } from "../../../../src/study/validate.ts";
import type { Table } from "../../../../src/table/table.ts";
import { asAssigned } from "../../../../src/trial/adhere.ts";
import { stratumColumn } from "../../../../src/trial/assign.ts";
import { errorDrawer } from "../../../../src/trial/error-shape.ts";
import { lossIntercept } from "../../../../src/trial/lose.ts";
import type { Participants } from "../../../../src/trial/participants.ts";
import { checkTrialSize } from "../../../../src/trial/sizes.ts";
import type { Stage } from "../../../../src/trial/stage.ts";
import type { Generator, Population, Target } from "../../generator.ts";
import { byStagesAlone } from "./by-stages.ts";
import { drawCorrelated } from "./correlated.ts";

type Visits = Population<Visited>;

/** A cluster that never changes has a singular covariance, whose factor is its first column. */
function clusterFactor(study: Visits): Float64Array | undefined {
  if (!study.icc) return undefined;
  const covariance = clusterCovariance(study);
  const constant = Float64Array.from(
    covariance.flatMap((row) => row.map((cell, k) => (k === 0 ? Math.sqrt(cell) : 0))),
  );
  return factorOf(covariance) ?? constant;
}

function respond(study: Visits): Stage {
  const [shares, count, drawError] = [effectShares(study), study.times.length, errorDrawer(study)];
  const [ofPerson, ofCluster] = [ensured(factorOf(personCovariance(study))), clusterFactor(study)];
  const [shared, own] = [new Float64Array(count), new Float64Array(count)];
  return {
    name: "respond",
    drawsOutcomes: true,
    needsRows: true,
    run(trial, stream, hypothesis) {
      checkTrialSize("times", "rows", (trial.rows * count) / 2);
      const [{ size, received }, y, errors] = [trial, trial.byRow("visits", count), trial.byRow("visit errors", count)];
      const effect = hypothesis === "effect" ? rawEffect(study) : (study.margin ?? 0);
      const [normal, error] = [(): number => stream.normal(), (): number => drawError(stream)];
      for (let unit = 0, row = 0; unit < size.length; unit++) {
        if (ofCluster) drawCorrelated(shared, ofCluster, normal);
        for (const end = row + size[unit]; row < end; row++) {
          drawCorrelated(own, ofPerson, error);
          for (let j = 0, at = row * count; j < count; j++, at++)
            y[at] = received[row] * effect * shares[j] + (errors[at] = shared[j] + own[j]);
        }
      }
    },
  };
}

/** It leaves each person with the number of visits that they attend. */
function dropOut(study: Visits): Stage {
  const [retention, count, slope] = [retentionOf(study), study.times.length, Math.log(study.lossOddsRatio ?? 1)];
  const sds = personCovariance(study).map((row, j) => Math.sqrt(row[j] + clusterCovariance(study)[j][j]));
  const intercepts = retention.map((share, j) => {
    const leaving = 1 - share / (retention[j - 1] ?? 1);
    return slope !== 0 && leaving > 0 ? lossIntercept(leaving, slope) : -Infinity;
  });
  function atRandom(stream: Stream): number {
    let visits = 0;
    for (const u = stream.uniform(); visits < count && u < retention[visits];) visits++;
    return visits;
  }
  return {
    name: "lose",
    run(trial, stream) {
      const [{ assigned, lost }, attended, errors] = [
        trial,
        trial.byRow("attended"),
        trial.byRow("visit errors", count),
      ];
      for (let row = 0; row < lost.length; row++) {
        let visits = 0;
        // Among the treated, leaving may depend on the value that is about to be missed.
        if (slope === 0 || assigned[row] === 0) visits = atRandom(stream);
        else
          while (
            visits < count &&
            !stream.chance(expit(intercepts[visits] + (slope * errors[row * count + visits]) / sds[visits]))
          )
            visits++;
        attended[row] = visits;
        lost[row] = Number(visits === 0);
      }
    },
  };
}

function tableOf(study: Visits, trial: Participants): Table {
  const [{ times }, count] = [study, study.times.length];
  const [visits, attended] = [trial.byRow("visits", count), trial.byRow("attended")];
  const ofPerson = {
    id: trial.labels("id"),
    ...(study.clusters !== undefined && { cluster: trial.labels("cluster", trial.unit) }),
    treatment: trial.assigned,
    ...stratumColumn(study, trial),
  };
  const [places, time, y] = ["places", "time", "y"].map((name) => trial.byRow(`long ${name}`, count));
  let rows = 0;
  for (let row = 0; row < attended.length; row++) {
    for (let j = 0, seen = trial.isSeen(row) ? attended[row] : 0; j < seen; j++, rows++) {
      places[rows] = row;
      time[rows] = times[j];
      y[rows] = visits[row * count + j];
    }
  }
  const repeated = Object.entries(ofPerson).map(([name, values]) => {
    const column = trial.byRow(`long ${name}`, count).subarray(0, rows);
    for (let at = 0; at < rows; at++) column[at] = values[places[at]];
    return [name, column] as const;
  });
  return { columns: { ...Object.fromEntries(repeated), time: time.subarray(0, rows), y: y.subarray(0, rows) } };
}

/** What an analysis estimates, for each unit of the study's effect. A step after baseline has no slope. */
function shareEstimated(study: Visits, { contrast }: Analysis): number | undefined {
  const later = effectShares(study).slice(Number(study.times[0] === 0));
  const [last, lastTime] = [later[later.length - 1], study.times[study.times.length - 1]];
  if (contrast === undefined) return study.contrast === "mean" ? undefined : last / lastTime;
  return contrast === "mean" ? sum(later) / later.length : last;
}

function targetOf(study: Visits, analysis: Analysis, prefix: string): Target<unknown> {
  if (estimatorOf(analysis.method).reads.shape !== "visit")
    refuse(
      `${prefix}method`,
      `\`${prefix}method\` is "${analysis.method}", which takes one row for each participant. With \`times\`, use "mmrm" or "random-slope".`,
    );
  const [share, [control, treated]] = [shareEstimated(study, analysis), asAssigned(study, [0, rawEffect(study)])];
  const [nullValue, atNull] = [Number(analysis.margin ?? 0), (study.margin ?? 0) * (share ?? NaN)];
  return {
    truth: share === undefined ? undefined : share * (treated - control),
    nullValue,
    side: (share ?? 1) * (treated - control) < nullValue ? -1 : 1,
    isOneSided: analysis.margin !== undefined,
    hasNull: study.margin === undefined ? nullValue === 0 : Math.abs(atNull - nullValue) <= 1e-9 * Math.abs(atNull),
  };
}

export const withVisits = (single: Generator): Generator => ({
  ...single,
  model(given, context) {
    const model = single.model(given, context);
    if (given.times === undefined) return model;
    const study = given as Visits;
    const { enrol, assign } = ensured(model.stages);
    const contrast = study.contrast === "slope" ? undefined : study.contrast;
    return {
      recommended: { method: contrast ? "mmrm" : "random-slope" },
      inherited: () => ({
        margin: study.margin,
        contrast,
        ...(study.clusters !== undefined && { cluster: "cluster" }),
      }),
      target: (analysis, prefix) => targetOf(study, analysis, prefix),
      ...byStagesAlone({
        enrol,
        assign,
        respond: respond(study),
        lose: dropOut(study),
        table: (trial) => tableOf(study, trial),
      }),
    };
  },
});
