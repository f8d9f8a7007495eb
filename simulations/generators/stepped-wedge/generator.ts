import { recommendedAnalysis } from "../../../calculators/stepped-wedge/analyses.ts";
import { checkExposures } from "../../../calculators/stepped-wedge/checks.ts";
import type { Wedge } from "../../../calculators/stepped-wedge/inputs.ts";
import { effectOf, poissonRatio } from "../../../calculators/stepped-wedge/outcome.ts";
import { clusterCount, groupsOf, isCohort } from "../../../calculators/stepped-wedge/plan.ts";
import { hasTrait } from "../../../src/estimators/declaration.ts";
import type { ReplicateAnalysis, TestPlan } from "../../../src/estimators/estimator.ts";
import { estimatorOf } from "../../../src/estimators/registry.ts";
import { withCovariates, type CellGrid, type GridColumns } from "../../../src/estimators/stepped-wedge/data.ts";
import type { Estimand } from "../../../src/estimators/stepped-wedge/keys.ts";
import type { CellEstimator } from "../../../src/estimators/stepped-wedge/method.ts";
import { refuse, show } from "../../../src/study/errors.ts";
import type { Draft } from "../../../src/study/fields.ts";
import { formatNumber } from "../../../src/study/format.ts";
import type { Analysis, Warning } from "../../../src/study/results.ts";
import type { Generator, Population, TrialModel } from "../generator.ts";
import { checkTrialSize } from "../../../src/trial/sizes.ts";
import { covariatesOf, outcomeModels } from "./outcomes.ts";
import { wedgeStages } from "./stages.ts";
import { ScenarioTrials } from "./scenarios.ts";
import { PlannedTrials, type GridSource } from "./shortcut.ts";
import { truthOf } from "./estimand.ts";

const isOwn = (method: string): boolean => estimatorOf(method).reads.shape === "cluster-period";

const usualColumns = { outcome: "y", treatment: "treatment", treated: undefined, cluster: "cluster", period: "period" };

/** Feeds the method the trial's cells, unless its options name columns that only the rows have. */
function summaryAnalysis(
  source: GridSource,
  analysis: Analysis,
  test: TestPlan,
): ReplicateAnalysis<CellGrid> | undefined {
  if (!isOwn(analysis.method) || Object.entries(usualColumns).some(([key, name]) => analysis[key] !== name))
    return undefined;
  const { covariates = [], id } = analysis as Analysis & GridColumns;
  const chosen = covariates.map((name) => (source.covariates as readonly string[]).indexOf(name));
  if (chosen.includes(-1) || (id !== undefined && !(id === "id" && source.hasRows))) return undefined;
  const analyse = (estimatorOf(analysis.method) as CellEstimator<Draft>).cellAnalysis(analysis, test);
  return (grid, stream) =>
    analyse(withCovariates(id === undefined ? { ...grid, people: undefined } : grid, chosen), stream);
}

function inherited(study: Wedge, { covariates }: GridSource, method: string): Draft {
  if (!isOwn(method)) return {};
  const { correlation, estimand, effectModel, exposureWeights, timeModel, link, df } = study;
  const shared = { covariates, correlation, estimand, effectModel, exposureWeights, timeModel, df };
  if (hasTrait(estimatorOf(method), "gee")) {
    const family = study.outcome === "count" ? "poisson" : "binomial";
    return { ...shared, covariates: undefined, family, link: link ?? "identity" };
  }
  if (!hasTrait(estimatorOf(method), "mixed-model") || study.scenario) return shared;
  return { ...shared, id: isCohort(study) ? "id" : undefined, variance: study.effectSd ? "md" : undefined };
}

function checkFamily({ outcome = "continuous" }: Wedge, { method, family }: Analysis, prefix: string): void {
  if (
    !isOwn(method) ||
    !hasTrait(estimatorOf(method), "gee") ||
    outcome === "binary" ||
    (outcome === "count" && family === "poisson")
  )
    return;
  const key = `${prefix}${outcome === "count" ? "family" : "method"}`;
  refuse(key, `\`${key}\` asks for a ${family} GEE, but the study's \`outcome\` is ${show(outcome)}.`);
}

function sharedParts(study: Wedge, source: GridSource): Omit<TrialModel<CellGrid>, "target"> {
  return {
    recommended: recommendedAnalysis(study),
    inherited: (method) => inherited(study, source, method),
    draw: (stream, hypothesis) => source.draw(stream, hypothesis),
    table: (_, stream) => source.table(stream),
    replicateAnalysis: (analysis, test) => summaryAnalysis(source, analysis, test),
  };
}

function scenarioModel(study: Wedge, scenario: string): TrialModel<CellGrid> {
  const source = new ScenarioTrials(scenario, clusterCount(study));
  return {
    ...sharedParts(study, source),
    target(analysis, prefix) {
      checkFamily(study, analysis, prefix);
      if (!isOwn(analysis.method)) return { hasNull: true };
      return { hasNull: true, truth: () => source.estimands[(analysis.estimand ?? study.estimand) as Estimand] };
    },
  };
}

function plannedModel(study: Population<Wedge>, plan: Wedge): TrialModel<CellGrid> {
  if (study.varianceRatio !== undefined && study.varianceRatio < poissonRatio(study) * (1 - 1e-9)) {
    const least = formatNumber(Math.ceil(1e4 * poissonRatio(study)) / 1e4, 6);
    refuse(
      "varianceRatio",
      `\`varianceRatio\` is ${study.varianceRatio}, but counts with these correlations can be generated only from ${least} up.`,
    );
  }
  if (study.formula === "marginal" && study.effectModel === "exposure-time" && !study.analyses) {
    const message =
      '`effectModel` is "exposure-time", for which the marginal model has no analysis to simulate. Set `formula` to "gls", or name other `analyses`.';
    refuse("effectModel", message);
  }
  checkTrialSize(study.clustersPerSequence ? "clustersPerSequence" : "clusters", "clusters", clusterCount(study));
  const [groups, covariates] = [groupsOf(study), covariatesOf(study, plan)];
  const models = {
    effect: outcomeModels(study, groups, covariates, "effect"),
    null: outcomeModels(study, groups, covariates, "null"),
  };
  const wedge = { study, groups, covariates, models };
  const source = new PlannedTrials(wedge);
  const warnings: Warning[] = [];
  if (source.shortfall > 0.01) {
    const message = `The generator cannot give all these correlations at once with these means. It misses one by up to about ${formatNumber(source.shortfall, 1)}.`;
    warnings.push({ code: "correlation-approximate", message, key: study.iac ? "iac" : "icc" });
  }
  return {
    ...sharedParts(study, source),
    target(analysis, prefix) {
      checkFamily(study, analysis, prefix);
      const side = effectOf(study) < 0 ? -1 : 1;
      if (!isOwn(analysis.method)) return { hasNull: true, side };
      if (analysis.effectModel === "exposure-time")
        checkExposures(groups, analysis.exposureWeights as number[] | undefined, prefix);
      const truth = truthOf(study, groups, analysis);
      return { hasNull: true, side, truth: Number.isFinite(truth) ? truth : undefined };
    },
    stages: wedgeStages(wedge),
    warnings,
  };
}

const generator: Generator<Wedge, CellGrid> = {
  model: (study, { plan }) => (study.scenario ? scenarioModel(study, study.scenario) : plannedModel(study, plan)),
};

export default generator;
