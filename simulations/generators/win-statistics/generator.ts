import { hasClusters, sizeKeyOf, splitsClusters, type WinStudy } from "../../../calculators/win-statistics/inputs.ts";
import { enrolled } from "../../../calculators/win-statistics/parallel-power.ts";
import { hasTrait } from "../../../src/estimators/declaration.ts";
import { estimatorOf } from "../../../src/estimators/registry.ts";
import { termOf, type Chances } from "../../../src/estimators/win-statistics/measures.ts";
import type { WinEstimator } from "../../../src/estimators/win-statistics/method.ts";
import type { WinOptions } from "../../../src/estimators/win-statistics/options.ts";
import type { Sample } from "../../../src/estimators/win-statistics/pairs/sample.ts";
import { mostHierarchyRows } from "../../../src/estimators/win-statistics/read-sample.ts";
import { refuse } from "../../../src/study/errors.ts";
import type { Draft } from "../../../src/study/fields.ts";
import { formatInput } from "../../../src/study/format.ts";
import type { Analysis } from "../../../src/study/results.ts";
import type { Generator, Target } from "../generator.ts";
import { checkTrialSize } from "../../../src/trial/sizes.ts";
import { analysedAs, HierarchyTrials } from "./hierarchy.ts";
import { withArms } from "../shared/additions/arms.ts";
import { withMargin } from "./margin.ts";
import { OrderedTrials } from "./ordered.ts";
import { assignedChances, estimandOf } from "./estimand.ts";
import { winStages } from "./stages.ts";

const isPairwise = (method: string): boolean => hasTrait(estimatorOf(method), "pairwise");

const splitsPairs = (method: string): boolean => hasTrait(estimatorOf(method), "within-and-between");

function checkSize(study: WinStudy): void {
  const [key, rows] = [sizeKeyOf(study), enrolled(study)];
  checkTrialSize(key, "clusters", study.clusters ?? 0);
  checkTrialSize(key, "rows", rows);
  if (!study.endpoints || rows <= mostHierarchyRows) return;
  refuse(
    key,
    `\`${key}\` gives a trial of ${formatInput(Math.round(rows))} rows, but one with a hierarchy may have at most ${formatInput(mostHierarchyRows)}.`,
  );
}

function inherited(study: WinStudy, method: string): Draft {
  if (!isPairwise(method)) return { sides: study.sides, ...(hasClusters(study) && { cluster: "cluster" }) };
  return {
    sides: study.sides,
    endpoints: study.endpoints?.map(analysedAs),
    ...(study.assignment === "cluster" && { cluster: "cluster" }),
    ...(splitsPairs(method)
      ? { term: study.comparison, smallSample: study.test !== "z" }
      : { term: termOf[study.measure] }),
  };
}

/** Whether an analysis compares the study's own arms on the study's own outcome, without strata. */
function isAsGenerated(study: WinStudy, analysis: Analysis): boolean {
  const { treatment, treated = 1, cluster, strata, endpoints, outcome, better } = analysis;
  const hasOutcome = study.endpoints
    ? JSON.stringify(endpoints) === JSON.stringify(study.endpoints.map(analysedAs))
    : outcome === "y" && better === "lower";
  const hasUnits = cluster === undefined || (cluster === "cluster" && hasClusters(study));
  return (
    isPairwise(analysis.method) &&
    treatment === "treatment" &&
    treated === 1 &&
    hasOutcome &&
    hasUnits &&
    strata === undefined
  );
}

function targetOf(study: WinStudy, chancesOf: () => Chances, analysis: Analysis, prefix: string): Target<Sample> {
  const { method, term } = analysis;
  if (!isPairwise(method)) return { hasNull: true };
  if (splitsPairs(method) && term !== "between" && !splitsClusters(study)) {
    refuse(
      `${prefix}term`,
      `\`${prefix}term\` is "${String(term)}", but must be "between" as no cluster holds both arms.`,
    );
  }
  const chances = chancesOf();
  const isOwn = isAsGenerated(study, analysis);
  // Only a one-sided test of the study's own outcome is known to point against the treatment.
  const side = isOwn && chances.win < chances.loss ? -1 : 1;
  const hasEstimand = isOwn && estimatorOf(method).estimand !== "none";
  return {
    hasNull: true,
    ...(term !== "difference" && { side }),
    ...(hasEstimand && estimandOf(study, chances, term)),
  };
}

const generator: Generator<WinStudy, Sample> = {
  model(study) {
    checkSize(study);
    const trials = study.endpoints ? new HierarchyTrials(study) : new OrderedTrials(study);
    let chances: Chances | undefined;
    const chancesOf = (): Chances => (chances ??= assignedChances(study, trials));
    return {
      recommended: { method: splitsClusters(study) ? "cluster-door" : "pairwise-comparisons" },
      inherited: (method) => inherited(study, method),
      target: (analysis, prefix) => targetOf(study, chancesOf, analysis, prefix),
      stages: winStages(study, trials),
      draw: (stream, hypothesis) => trials.draw(stream, hypothesis),
      table: (sample, stream) => trials.table(sample, stream),
      replicateAnalysis: (analysis, test) =>
        isAsGenerated(study, analysis)
          ? (estimatorOf(analysis.method) as unknown as WinEstimator<WinOptions>).sampleAnalysis(
              analysis as Analysis & WinOptions,
              test,
            )
          : undefined,
    };
  },
};

export default withArms(withMargin(generator as unknown as Generator));
