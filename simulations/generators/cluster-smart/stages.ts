// A cluster SMART's part of the shared stages.
import type { ClusterSmart } from "../../../calculators/cluster-smart/inputs.ts";
import { cellOutcomes, covariateSlope } from "../../../calculators/cluster-smart/outcomes.ts";
import { enrolClusters } from "../../../src/trial/enrol.ts";
import { errorDrawer, hasNormalErrors } from "../../../src/trial/error-shape.ts";
import { drawClusterSize } from "../../../src/trial/sizes.ts";
import type { Hypothesis, Stage } from "../../../src/trial/stage.ts";
import type { DesignStages } from "../../../src/trial/stages.ts";
import type { Population } from "../generator.ts";
import { cellsIn, pathColumnsOf, pathStages } from "../shared/smart/stages.ts";

type CellMeans = Readonly<Record<Hypothesis, readonly number[]>>;

function respond(study: Population<ClusterSmart>, cellMeans: CellMeans): Stage {
  const { covariateClip = Infinity } = study;
  const [slope, drawError] = [covariateSlope(study), errorDrawer(study)];
  const sds = cellOutcomes(study).map(({ variance, icc }) => ({
    between: Math.sqrt(variance * icc),
    within: Math.sqrt(variance * (1 - icc)),
    total: Math.sqrt(variance + slope ** 2),
  }));
  return {
    name: "respond",
    drawsOutcomes: true,
    needsRows: !hasNormalErrors(study),
    run(trial, stream, hypothesis) {
      const [{ size, y, score }, cells, x] = [trial, cellsIn(trial), stream.normals(trial.byUnit("x"))];
      for (let cluster = 0, row = 0; cluster < size.length; cluster++) {
        const [mean, { between, within, total }] = [cellMeans[hypothesis][cells[cluster]], sds[cells[cluster]]];
        const level =
          mean + slope * Math.max(-covariateClip, Math.min(covariateClip, x[cluster])) + between * stream.normal();
        for (const end = row + size[cluster]; row < end; row++) {
          y[row] = level + within * drawError(stream);
          score[row] = (y[row] - mean) / total;
        }
      }
    },
  };
}

export function clusterSmartStages(
  study: Population<ClusterSmart>,
  cellMeans: CellMeans,
  hasCovariate: boolean,
): DesignStages {
  return {
    enrol: enrolClusters(study.clusters, (stream) => drawClusterSize(stream, study.clusterSize, study.clusterSizeCv)),
    // Clusters are randomised before anyone is lost, so the shortcut can deal them in any way.
    assign: pathStages(study, false),
    respond: respond(study, cellMeans),
    table: (trial) =>
      trial.observed({
        cluster: trial.labels("cluster", trial.unit),
        id: trial.labels("id"),
        ...pathColumnsOf(study, trial),
        ...(hasCovariate && { x: trial.spread(trial.byUnit("x"), trial.byRow("x")) }),
        y: trial.y,
      }),
  };
}
