import { hasCovariate, type ClusterSmart } from "../../../calculators/cluster-smart/inputs.ts";
import { cellOutcomes } from "../../../calculators/cluster-smart/outcomes.ts";
import { withoutEffect } from "../../../calculators/smart-core/placement.ts";
import type { GeeOptions } from "../../../src/estimators/smart/gee-options.ts";
import { refuse, show } from "../../../src/study/errors.ts";
import type { Analysis } from "../../../src/study/results.ts";
import type { Generator } from "../generator.ts";
import { checkTrialSize } from "../sizes.ts";
import { contrastTarget, inheritedPlan } from "../smart-core/targets.ts";
import { fastJudge } from "./fast-judge.ts";
import { drawRows, summaryDrawer, type ClusterSummaries } from "./trial.ts";

const isSmartGee = (analysis: Analysis): analysis is Analysis & GeeOptions => analysis.method === "smart-gee";

const generator: Generator<ClusterSmart, ClusterSummaries> = {
  model(study) {
    checkTrialSize("clusters", "clusters", study.clusters);
    const means = cellOutcomes(study).map(({ mean }) => mean);
    const cellMeans = { effect: means, null: withoutEffect(study, means) };
    const draw = summaryDrawer(study);
    return {
      recommended: { method: "smart-gee" },
      inherited: () => ({
        ...inheritedPlan(study),
        treatment: "a1",
        cluster: "cluster",
        covariates: hasCovariate(study) ? ["x"] : [],
      }),
      target(analysis, prefix) {
        if (!isSmartGee(analysis)) return { hasNull: false };
        if (analysis.smartType !== study.smartType) {
          const key = `${prefix}smartType`;
          refuse(key, `\`${key}\` is ${show(analysis.smartType)}, but must be the study's, ${show(study.smartType)}.`);
        }
        return contrastTarget(study, analysis, cellMeans);
      },
      draw: (stream, world) => draw(stream, cellMeans[world]),
      table: (trial, stream) => drawRows(study, trial, stream()),
      judge: (analysis, test) => (isSmartGee(analysis) ? fastJudge(study, analysis, test) : undefined),
    };
  },
};

export default generator;
