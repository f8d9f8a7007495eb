import { settled } from "../../../calculators/stepped-wedge/additions/formula.ts";
import { completed } from "../../../calculators/stepped-wedge/additions/completed.ts";
import { recommendedAnalysis } from "../../../calculators/stepped-wedge/analyses.ts";
import type { Wedge } from "../../../calculators/stepped-wedge/inputs.ts";
import { poissonRatio } from "../../../calculators/stepped-wedge/outcome.ts";
import { clusterCount, groupsOf } from "../../../calculators/stepped-wedge/plan.ts";
import type { ReplicateAnalysis, TestPlan } from "../../../src/estimators/estimator.ts";
import { estimatorOf } from "../../../src/estimators/registry.ts";
import { withCovariates, type CellGrid, type GridColumns } from "../../../src/estimators/stepped-wedge/data.ts";
import type { Estimand } from "../../../src/estimators/stepped-wedge/keys.ts";
import type { CellEstimator } from "../../../src/estimators/stepped-wedge/method.ts";
import { refuse } from "../../../src/study/errors.ts";
import type { Draft } from "../../../src/study/fields.ts";
import { formatNumber } from "../../../src/study/format.ts";
import type { Analysis, Warning } from "../../../src/study/results.ts";
import type { Generator, Population, TrialModel } from "../generator.ts";
import { checkTrialSize } from "../../../src/trial/sizes.ts";
import { covariatesOf, outcomeModels } from "./outcomes.ts";
import { wedgeStages } from "./stages.ts";
import { ScenarioTrials } from "./scenarios.ts";
import { PlannedTrials, type GridSource } from "./shortcut.ts";
import { checkOutcome, inheritedOptions, isOwn, targetOf } from "./analyses.ts";

const usualColumns = {
  ...{ outcome: "y", treatment: "treatment", treated: undefined, cluster: "cluster", period: "period" },
  ...{ strata: undefined, subcluster: undefined, exposure: undefined },
};

/** Feeds the method the trial's cells, unless its options name columns that only the rows have. */
function summaryAnalysis(
  source: GridSource,
  analysis: Analysis,
  test: TestPlan,
  hasBatches: boolean,
): ReplicateAnalysis<CellGrid> | undefined {
  if (!isOwn(analysis.method) || Object.entries(usualColumns).some(([key, name]) => analysis[key] !== name))
    return undefined;
  const { covariates = [], id, batch } = analysis as Analysis & GridColumns;
  if (batch !== (hasBatches ? "batch" : undefined)) return undefined;
  if (source.lacksScatter && estimatorOf(analysis.method).estimand !== "conditional-effect") return undefined;
  const chosen = covariates.map((name) => (source.covariates as readonly string[]).indexOf(name));
  if (chosen.includes(-1) || (id !== undefined && !(id === "id" && source.hasRows))) return undefined;
  const analyse = (estimatorOf(analysis.method) as CellEstimator<Draft>).cellAnalysis(analysis, test);
  return (grid, stream) =>
    analyse(withCovariates(id === undefined ? { ...grid, people: undefined } : grid, chosen), stream);
}

function sharedParts(study: Wedge, source: GridSource): Omit<TrialModel<CellGrid>, "target"> {
  return {
    recommended: recommendedAnalysis(study),
    inherited: (method) => inheritedOptions(study, source.covariates, method),
    draw: (stream, hypothesis) => source.draw(stream, hypothesis),
    table: (_, stream) => source.table(stream),
    replicateAnalysis: (analysis, test) => summaryAnalysis(source, analysis, test, Number(study.batches) > 1),
  };
}

function scenarioModel(study: Wedge, scenario: string): TrialModel<CellGrid> {
  const source = new ScenarioTrials(scenario, clusterCount(study));
  return {
    ...sharedParts(study, source),
    target(analysis, prefix) {
      checkOutcome(study, analysis, prefix);
      if (!isOwn(analysis.method)) return { hasNull: true };
      return { hasNull: true, truth: () => source.estimands[(analysis.estimand ?? study.estimand) as Estimand] };
    },
  };
}

function plannedModel(given: Population<Wedge>, plan: Wedge): TrialModel<CellGrid> {
  const study: Population<Wedge> = settled(given, plan);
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
  checkTrialSize(given.clustersPerSequence ? "clustersPerSequence" : "clusters", "clusters", clusterCount(study));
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
    ...sharedParts(completed(given), source),
    target: (analysis, prefix) => targetOf(completed(given), wedge, analysis, prefix),
    stages: wedgeStages(wedge),
    warnings,
  };
}

const generator: Generator<Wedge, CellGrid> = {
  model: (study, { plan }) => (study.scenario ? scenarioModel(study, study.scenario) : plannedModel(study, plan)),
};

export default generator;
