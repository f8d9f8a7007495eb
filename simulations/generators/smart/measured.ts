// Trials whose outcome is binary, or normal at one or several visits.
import { withoutEffect } from "../../../calculators/shared/smart/placement.ts";
import { trueEffect } from "../../../calculators/shared/smart/plan.ts";
import { hasCovariate, type Smart } from "../../../calculators/smart/inputs.ts";
import { visitMeans } from "../../../calculators/smart/outcomes.ts";
import { estimatorOf } from "../../../src/estimators/registry.ts";
import type { GeeOptions } from "../../../src/estimators/smart/gee-options.ts";
import type { LongitudinalOptions } from "../../../src/estimators/smart/longitudinal-options.ts";
import { effectTest } from "../../../src/estimators/smart/smart-gee.estimator.ts";
import { logit } from "../../../src/models/glm/links.ts";
import { sumOf } from "../../../src/numerics/sums.ts";
import { refuse } from "../../../src/study/errors.ts";
import type { Analysis } from "../../../src/study/results.ts";
import type { Population, TrialModel } from "../generator.ts";
import { geeTest, readsAsGenerated, screeningAnalysis } from "../shared/smart/replicate-analyses.ts";
import { analysisDetails, checkAnalysis, contrastTarget, inheritedPlan, targetOf } from "../shared/smart/targets.ts";
import { geeFitter, longitudinalFitter } from "./fits.ts";
import { columnOf, pathColumns, peopleDrawer, type People } from "./people.ts";
import { outcomeDrawer, type VisitMeans } from "./outcomes.ts";
import { measuredStages } from "./stages.ts";

const isGee = (analysis: Analysis): analysis is Analysis & GeeOptions =>
  estimatorOf(analysis.method).estimand === "regime-means";

const isLongitudinal = (analysis: Analysis): analysis is Analysis & LongitudinalOptions =>
  estimatorOf(analysis.method).estimand === "regime-trajectories";

/** The true difference net of that at baseline: at the last visit, or its area with the visits joined by lines. */
function trueCourse(study: Smart, { compare, estimand }: LongitudinalOptions, means: VisitMeans): number {
  const { times = [] } = study;
  const gaps = means.map((atVisit) => trueEffect({ ...study, compare }, atVisit));
  if (estimand === "end") return gaps[gaps.length - 1] - gaps[0];
  return sumOf(times.slice(1), (time, last) => (time - times[last]) * ((gaps[last] + gaps[last + 1]) / 2 - gaps[0]));
}

export function measuredModel(study: Population<Smart>, plan: Smart): TrialModel<People> {
  const { times, changeTime, correlation } = study;
  const planned = visitMeans(study);
  const means = { effect: planned, null: planned.map((atVisit) => withoutEffect(study, atVisit)) };
  const isAdjusted = hasCovariate(study) || hasCovariate(plan);
  const [drawPeople, drawOutcomes] = [peopleDrawer(study), outcomeDrawer(study, isAdjusted)];
  const setting = { study, plan, cellMeans: planned[0] };
  const family = study.outcome === "binary" ? "binomial" : "gaussian";
  const method = times ? "smart-longitudinal-gee" : "smart-gee";
  const { estimand } = estimatorOf(method);

  return {
    // The plain sandwich that the method takes by default rejects about 7% of true nulls in a trial of 50.
    recommended: {
      method: study.aim === "pilot" ? "smart-pilot" : method,
      ...(times && { variance: "md", test: "t" }),
    },
    inherited: (asked) => ({
      ...inheritedPlan(study),
      treatment: "a1",
      covariates: hasCovariate(study) ? ["x"] : [],
      ...(estimatorOf(asked).estimand === estimand && { family, changeTime, correlation }),
    }),
    target(analysis, prefix) {
      checkAnalysis(study, analysis, prefix);
      if (!isGee(analysis) && !isLongitudinal(analysis)) return { hasNull: false };
      if (estimatorOf(analysis.method).estimand !== estimand) {
        const key = `${prefix}method`;
        refuse(
          key,
          `\`${key}\` is "${analysis.method}", but must be "${method}" ${times ? "with" : "without"} \`times\`.`,
        );
      }
      if (isLongitudinal(analysis)) {
        const scale = Math.max(...planned.flat().map(Math.abs)) * Math.max(1, ...(times ?? []));
        return targetOf((hypothesis) => trueCourse(study, analysis, means[hypothesis]), scale);
      }
      const link = family === "binomial" && analysis.family === family ? logit : undefined;
      return contrastTarget(study, analysis, { effect: planned[0], null: means.null[0] }, link);
    },
    stages: measuredStages(study, means, isAdjusted),
    tableAnalysis: (analysis, test, hypothesis) => screeningAnalysis(setting, analysis, test, hypothesis),
    draw(stream, hypothesis) {
      const people = drawPeople(stream);
      drawOutcomes(stream, people, means[hypothesis]);
      return people;
    },
    table(people) {
      const x = isAdjusted && { x: columnOf(people, planned.length, (person) => people.covariate[person]) };
      const y = people.outcome.slice(0, people.count * planned.length);
      return { columns: { ...pathColumns(study, people), ...x, y } };
    },
    replicateAnalysis(analysis, test, hypothesis) {
      const reads = (own: object): boolean => readsAsGenerated(analysis, { outcome: "y", ...own }, isAdjusted);
      if (isGee(analysis) && reads({ family, cluster: undefined })) {
        const [fit, analyse] = [geeFitter(study, analysis), geeTest(setting, analysis, test, hypothesis)];
        return (people) => analyse(fit(people));
      }
      if (!isLongitudinal(analysis) || !reads({ id: "id", time: "time" })) return undefined;
      const [fit, analyse] = [longitudinalFitter(study, analysis), effectTest(test)];
      return (people) => analyse(fit(people));
    },
    details: analysisDetails,
  };
}
