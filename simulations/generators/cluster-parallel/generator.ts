import { armSizes } from "../../../calculators/shared/arms.ts";
import { analysesOf } from "../../../calculators/cluster-parallel/analyses.ts";
import { sizesOf, type ClusterParallel } from "../../../calculators/cluster-parallel/inputs.ts";
import { armLevels, nullLevels } from "../../../calculators/shared/parallel/effect.ts";
import { liberalQif } from "../../../src/estimators/parallel/qif.estimator.ts";
import { sumOf } from "../../../src/numerics/sums.ts";
import { refuse } from "../../../src/study/errors.ts";
import type { Warning } from "../../../src/study/results.ts";
import type { Generator } from "../generator.ts";
import { summaryAnalysis } from "../shared/parallel/summary-analysis.ts";
import { inheritedOptions, targetOf, type Truths } from "../shared/parallel/targets.ts";
import { GroupedTrial, hasEagerRows, tableOf } from "../shared/parallel/trial.ts";
import { checkTrialSize, drawCompleters } from "../shared/sizes.ts";
import { outcomeModel, type OutcomeModel } from "./outcomes.ts";
import { sizeDistribution, sizeDrawer, sizeShift } from "./sizes.ts";

function truthsOf(study: ClusterParallel, model: OutcomeModel): Truths {
  const { estimand } = study;
  const levels = armLevels(study);
  const [control, treated] = levels.map((level) => model.predictorOf(level));
  if (!study.sizeEffect) {
    const conditional = study.mixing === "logit-normal" ? treated - control : undefined;
    return { cluster: levels, individual: levels, estimand, conditional };
  }
  const shift = sizeShift(study);
  const sizes = sizeDistribution(study).map(([size, chance]) => ({
    size,
    chance,
    level: model.levelOf(treated + shift(size)),
  }));
  const average = (power: number): number =>
    sumOf(sizes, ({ size, chance, level }) => chance * size ** power * level) /
    sumOf(sizes, ({ size, chance }) => chance * size ** power);
  if (study.outcome === "binary" && ![average(0), average(1)].every((risk) => risk > 1e-12 && risk < 1 - 1e-12)) {
    refuse(
      "sizeEffect",
      `\`sizeEffect\` is ${study.sizeEffect}, which makes every treated risk 0 or 1. It must be nearer 0.`,
    );
  }
  return { cluster: [levels[0], average(0)], individual: [levels[0], average(1)], estimand };
}

function warningsOf(study: ClusterParallel): Warning[] {
  const usesQif = Object.values(study.analyses ?? {}).some(({ method }) => method === "qif");
  const generated = study.r2Cluster ? 1 : 0;
  const message = `The recommended analysis of a generated trial adjusts for ${generated ? "one" : "no"} cluster-level covariate, whatever \`clusterCovariates\` is, so its degrees of freedom differ from the formula's.`;
  return [
    ...(usesQif && study.clusters < 40 ? [liberalQif] : []),
    ...(study.clusterCovariates === generated
      ? []
      : [{ code: "covariates-not-generated", message, key: "clusterCovariates" }]),
  ];
}

const generator: Generator<ClusterParallel, GroupedTrial> = {
  model(study) {
    const { clusters, attrition } = study;
    const isEager = hasEagerRows(study);
    checkTrialSize("clusters", "clusters", clusters);
    if (isEager) checkTrialSize("clusterSize", "rows", clusters * sizesOf(study).mean);
    const model = outcomeModel(study);
    const truths = truthsOf(study, model);
    const [drawSize, shift] = [sizeDrawer(study), sizeShift(study)];
    const [withEffect, atNull] = [armLevels(study), nullLevels(study)].map((levels) =>
      levels.map((level) => model.predictorOf(level)),
    );
    const covariates = [...(study.r2Individual ? ["x"] : []), ...(study.r2Cluster ? ["h"] : [])];
    const trial = new GroupedTrial(clusters, armSizes(clusters, study.allocation).treated);
    return {
      recommended: Object.values(analysesOf(study))[0],
      inherited: (method) => ({
        ...inheritedOptions(study, method, covariates),
        ...(method === "gee" && study.sizeAdjustment === "inflated" && { correlation: "independence" }),
      }),
      target: (analysis, prefix) => targetOf(study, truths, analysis, prefix),
      draw(stream, hypothesis) {
        const { arm, recruited, size } = trial;
        trial.rows = 0;
        for (let cluster = 0; cluster < clusters; cluster++) {
          recruited[cluster] = drawSize(stream);
          trial.rows += size[cluster] = drawCompleters(stream, recruited[cluster], attrition);
          trial.h[cluster] = stream.normal();
        }
        if (isEager) trial.makeRoom("clusterSize");
        for (let cluster = 0, start = 0; cluster < clusters; start += size[cluster++]) {
          const moved = hypothesis === "effect" && arm[cluster] === 1 ? shift(recruited[cluster]) : 0;
          model.draw(
            trial,
            stream,
            cluster,
            start,
            (hypothesis === "effect" ? withEffect : atNull)[arm[cluster]] + moved,
          );
        }
        return trial;
      },
      table: (drawn, stream) => tableOf(study, drawn, stream(), true),
      replicateAnalysis: (analysis, test) => summaryAnalysis(study, analysis, test, clusters),
      warnings: warningsOf(study),
    };
  },
};

export default generator;
