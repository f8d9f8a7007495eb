// A cluster SMART's part of the shared stages, for an outcome that is measured once.
import type { ClusterSmart } from "../../../calculators/cluster-smart/inputs.ts";
import { armMeans } from "../../../calculators/cluster-smart/multilevel.ts";
import { cellSpreads, covariateSlope } from "../../../calculators/cluster-smart/outcomes.ts";
import { latentCorrelation } from "../../../calculators/shared/smart/latent.ts";
import { isBinary, isMultilevel } from "../../../calculators/shared/smart/study.ts";
import { normalQuantile } from "../../../src/numerics/distributions.ts";
import { stratumColumn } from "../../../src/trial/assign.ts";
import { enrolClusters } from "../../../src/trial/enrol.ts";
import { errorDrawer, hasNormalErrors } from "../../../src/trial/error-shape.ts";
import { drawClusterSize } from "../../../src/trial/sizes.ts";
import type { Hypothesis, Stage } from "../../../src/trial/stage.ts";
import type { DesignStages } from "../../../src/trial/stages.ts";
import type { Population } from "../generator.ts";
import type { Means } from "../shared/smart/analyses.ts";
import {
  armRisk,
  byAssignedArm,
  nestedPathStages,
  pathColumns,
  pathStages,
  rowCellsIn,
} from "../shared/smart/stages.ts";

export const enrolment = (study: ClusterSmart): Stage =>
  enrolClusters(study.clusters, (stream) => drawClusterSize(stream, study.clusterSize, study.clusterSizeCv));

/** Where people are randomised again, a cluster's paths differ in mean alone, so its first row gives its spread. */
function normalOutcomes(study: Population<ClusterSmart>, means: Means): Stage {
  const { covariateClip = Infinity } = study;
  const [slope, drawError] = [covariateSlope(study), errorDrawer(study)];
  const sds = cellSpreads(study).map(({ variance, icc }) => ({
    between: Math.sqrt(variance * icc),
    within: Math.sqrt(variance * (1 - icc)),
    total: Math.sqrt(variance + slope ** 2),
  }));
  return {
    name: "respond",
    drawsOutcomes: true,
    needsRows: !hasNormalErrors(study),
    run(trial, stream, hypothesis) {
      const [{ size, y, score }, cells, x] = [trial, rowCellsIn(trial), stream.normals(trial.byUnit("x"))];
      const [cellMeans] = means[hypothesis];
      for (let cluster = 0, row = 0; cluster < size.length; cluster++) {
        const { between, within, total } = sds[cells[row]];
        const level = slope * Math.max(-covariateClip, Math.min(covariateClip, x[cluster])) + between * stream.normal();
        for (const end = row + size[cluster]; row < end; row++) {
          const departure = level + within * drawError(stream);
          y[row] = cellMeans[cells[row]] + departure;
          score[row] = departure / total;
        }
      }
    },
  };
}

/** Each cluster draws its own risk, from the beta distribution that has its cell's mean and the ICC. */
const betaOutcomes = ({ icc = 0 }: ClusterSmart, means: Means): Stage => ({
  name: "respond",
  drawsOutcomes: true,
  run(trial, stream, hypothesis) {
    const [{ size, y, score }, cells, precision] = [trial, rowCellsIn(trial), (1 - icc) / icc];
    for (let cluster = 0, row = 0; cluster < size.length; cluster++) {
      const mean = means[hypothesis][0][cells[row]];
      const risk = icc > 0 && mean > 0 && mean < 1 ? stream.beta(mean * precision, (1 - mean) * precision) : mean;
      for (const end = row + size[cluster]; row < end; row++) score[row] = y[row] = +stream.chance(risk);
    }
  },
});

/** One cluster's people have different risks, so what they share is a normal effect, with the ICC at their arm's risk. */
function probitOutcomes(study: ClusterSmart, means: Means): Stage {
  function modelUnder(hypothesis: Hypothesis): { cuts: number[]; shares: number[] } {
    const [risks] = means[hypothesis];
    const ofArms = armMeans(study, risks);
    const cuts = risks.map((risk) => (risk <= 0 ? -Infinity : risk >= 1 ? Infinity : normalQuantile(risk)));
    return { cuts, shares: byAssignedArm(study, (arm) => latentCorrelation(ofArms[arm], ofArms[arm], study.icc ?? 0)) };
  }
  const models = { effect: modelUnder("effect"), null: modelUnder("null") };
  return {
    name: "respond",
    drawsOutcomes: true,
    run(trial, stream, hypothesis) {
      const [{ size, arm, y, score }, cells, { cuts, shares }] = [trial, rowCellsIn(trial), models[hypothesis]];
      for (let cluster = 0, row = 0; cluster < size.length; cluster++) {
        const [shared, own] = [Math.sqrt(shares[arm[cluster]]) * stream.normal(), Math.sqrt(1 - shares[arm[cluster]])];
        for (const end = row + size[cluster]; row < end; row++)
          score[row] = y[row] = +(shared + own * stream.normal() < cuts[cells[row]]);
      }
    },
  };
}

export function clusterSmartStages(study: Population<ClusterSmart>, means: Means, hasCovariate: boolean): DesignStages {
  const binaryOutcomes = isMultilevel(study) ? probitOutcomes : betaOutcomes;
  return {
    enrol: enrolment(study),
    // Clusters are randomised before anyone is lost, so the shortcut can deal them in any way.
    assign: isMultilevel(study) ? nestedPathStages(study) : pathStages(study, false),
    respond: (isBinary(study) ? binaryOutcomes : normalOutcomes)(study, means),
    treatedRisk: isBinary(study) ? armRisk(study, means) : undefined,
    table: (trial) =>
      trial.observed({
        cluster: trial.labels("cluster", trial.unit),
        id: trial.labels("id"),
        ...stratumColumn(study, trial),
        ...pathColumns(study, rowCellsIn(trial)),
        ...(hasCovariate && { x: trial.spread(trial.byUnit("x"), trial.byRow("x")) }),
        y: trial.y,
      }),
  };
}
