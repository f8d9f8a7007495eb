import { hasCovariate, type ClusterSmart } from "../../../calculators/cluster-smart/inputs.ts";
import { cellOutcomes } from "../../../calculators/cluster-smart/outcomes.ts";
import { withoutEffect } from "../../../calculators/shared/smart/placement.ts";
import { estimatorOf } from "../../../src/estimators/registry.ts";
import type { GeeOptions } from "../../../src/estimators/smart/gee-options.ts";
import type { Analysis } from "../../../src/study/results.ts";
import type { Generator } from "../generator.ts";
import { checkTrialSize } from "../../../src/trial/sizes.ts";
import { geeTest, readsAsGenerated, screeningAnalysis } from "../shared/smart/replicate-analyses.ts";
import {
  analysisDetails,
  checkAnalysis,
  checkGenerable,
  contrastTarget,
  inheritedPlan,
} from "../shared/smart/targets.ts";
import { summaryAnalysis } from "./summary-analysis.ts";
import { drawRows, summaryDrawer, type ClusterSummaries } from "./shortcut.ts";
import { clusterSmartStages } from "./stages.ts";

const isSmartGee = (analysis: Analysis): analysis is Analysis & GeeOptions =>
  estimatorOf(analysis.method).estimand === "regime-means";

const generator: Generator<ClusterSmart, ClusterSummaries> = {
  model(study, { plan }) {
    checkGenerable(study);
    checkTrialSize("clusters", "clusters", study.clusters);
    const means = cellOutcomes(study).map(({ mean }) => mean);
    const cellMeans = { effect: means, null: withoutEffect(study, means) };
    const isAdjusted = hasCovariate(study) || hasCovariate(plan);
    const [draw, setting] = [summaryDrawer(study, isAdjusted), { study, plan, cellMeans: means }];
    return {
      recommended: { method: study.aim === "pilot" ? "smart-pilot" : "smart-gee" },
      inherited: () => ({
        ...inheritedPlan(study),
        treatment: "a1",
        cluster: "cluster",
        covariates: hasCovariate(study) ? ["x"] : [],
      }),
      target(analysis, prefix) {
        checkAnalysis(study, analysis, prefix);
        return isSmartGee(analysis) ? contrastTarget(study, analysis, cellMeans) : { hasNull: false };
      },
      stages: clusterSmartStages(study, cellMeans, isAdjusted),
      tableAnalysis: (analysis, test, hypothesis) => screeningAnalysis(setting, analysis, test, hypothesis),
      draw: (stream, hypothesis) => draw(stream, cellMeans[hypothesis]),
      table: (trial, stream) => drawRows(study, isAdjusted, trial, stream()),
      replicateAnalysis(analysis, test, hypothesis) {
        const own = { family: "gaussian", outcome: "y", cluster: "cluster" };
        if (!isSmartGee(analysis) || !readsAsGenerated(analysis, own, isAdjusted)) return undefined;
        return summaryAnalysis(study, analysis, geeTest(setting, analysis, test, hypothesis));
      },
      details: analysisDetails,
    };
  },
};

export default generator;
