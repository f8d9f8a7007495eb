import { clusters } from "../../../calculators/cluster-smart/formula.ts";
import type { ClusterSmart } from "../../../calculators/cluster-smart/inputs.ts";
import { hasCovariate, isBinary, isMultilevel, timesOf } from "../../../calculators/shared/smart/study.ts";
import type { ReplicateAnalysis, TestPlan } from "../../../src/estimators/estimator.ts";
import { structureOf } from "../../../src/estimators/smart/structure.ts";
import type { Analysis } from "../../../src/study/results.ts";
import type { Participants } from "../../../src/trial/participants.ts";
import { checkTrialSize } from "../../../src/trial/sizes.ts";
import type { Hypothesis } from "../../../src/trial/stage.ts";
import type { Generator, Population, TrialModel } from "../generator.ts";
import { checkGenerable, isGee, meansOf, plannedAnalyses } from "../shared/smart/analyses.ts";
import { byRows } from "../shared/smart/by-rows.ts";
import { repeatedModel } from "../shared/smart/repeated.ts";
import { geeTest, readsAsGenerated, screeningAnalysis } from "../shared/smart/replicate-analyses.ts";
import { drawRows, summaryDrawer, type ClusterSummaries } from "./shortcut.ts";
import { clusterSmartStages, enrolment } from "./stages.ts";
import { summariser, summaryAnalysis } from "./summary-analysis.ts";

/** For an outcome that is measured once. */
function measuredModel(
  study: Population<ClusterSmart>,
  plan: ClusterSmart,
): TrialModel<ClusterSummaries> | TrialModel<Participants> {
  const [means, isAdjusted] = [meansOf(study), hasCovariate(study) || hasCovariate(plan)];
  const [setting, stages] = [{ study, plan, unit: clusters.unit(plan) }, clusterSmartStages(study, means, isAdjusted)];
  const common = { ...plannedAnalyses(study, means, "cluster"), stages, tableAnalysis: screeningAnalysis(setting) };
  function ofSummaries(
    analysis: Analysis,
    test: TestPlan,
    hypothesis: Hypothesis,
  ): ReplicateAnalysis<ClusterSummaries> | undefined {
    if (!isGee(analysis) || !readsAsGenerated(study, analysis, { outcome: "y", cluster: "cluster" }, isAdjusted))
      return undefined;
    return summaryAnalysis(study, analysis, geeTest(setting, analysis, test, hypothesis));
  }
  if (isBinary(study) || isMultilevel(study)) {
    checkTrialSize("clusterSize", "rows", study.clusters * study.clusterSize);
    const summarise = summariser(study);
    return {
      ...common,
      ...byRows(study, stages),
      replicateAnalysis(analysis, test, hypothesis) {
        const analyse = ofSummaries(analysis, test, hypothesis);
        return analyse && ((trial, stream) => analyse(summarise(trial), stream));
      },
    } satisfies TrialModel<Participants>;
  }
  const draw = summaryDrawer(study, isAdjusted);
  return {
    ...common,
    draw: (stream, hypothesis) => draw(stream, means[hypothesis][0]),
    table: (trial, stream) => drawRows(study, isAdjusted, trial, stream()),
    replicateAnalysis: ofSummaries,
  } satisfies TrialModel<ClusterSummaries>;
}

const generator: Generator<ClusterSmart> = {
  model(study, { plan }) {
    checkGenerable(study);
    checkTrialSize("clusters", "clusters", study.clusters);
    const times = timesOf(study);
    if (!times) return measuredModel(study, plan) as TrialModel<unknown>;
    checkTrialSize("clusterSize", "rows", study.clusters * study.clusterSize * times.length);
    const sds = structureOf(study).cells.map(() => study.sd ?? 1);
    return repeatedModel(study, {
      enrol: enrolment(study),
      units: study.clusters,
      hasClusters: true,
      sds,
    }) as TrialModel<unknown>;
  },
};

export default generator;
