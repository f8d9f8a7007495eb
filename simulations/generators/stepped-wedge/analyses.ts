// What an analysis takes from a stepped-wedge study, and what it is after in that study's trials.
import { atMedian } from "../../../calculators/stepped-wedge/additions/conditional.ts";
import { checkExposures } from "../../../calculators/stepped-wedge/checks.ts";
import type { Wedge } from "../../../calculators/stepped-wedge/inputs.ts";
import { controlMean, nullMean } from "../../../calculators/stepped-wedge/outcome.ts";
import { isCohort } from "../../../calculators/stepped-wedge/plan.ts";
import { sideOf } from "../../../calculators/stepped-wedge/power.ts";
import { hasTrait } from "../../../src/estimators/declaration.ts";
import { estimatorOf } from "../../../src/estimators/registry.ts";
import { nullValueOf, type CellEstimator } from "../../../src/estimators/stepped-wedge/method.ts";
import { links, type LinkName } from "../../../src/models/glm/links.ts";
import { refuse, show } from "../../../src/study/errors.ts";
import type { Draft } from "../../../src/study/fields.ts";
import type { Analysis } from "../../../src/study/results.ts";
import { hasSwitching } from "../../../src/trial/adhere.ts";
import { unitCounts } from "../../../src/trial/nest.ts";
import type { Target } from "../generator.ts";
import { truthOf } from "./estimand.ts";
import type { Covariate } from "./outcomes.ts";
import type { WedgeTrial } from "./stages.ts";

export const isOwn = (method: string): boolean => estimatorOf(method).reads.shape === "cluster-period";

const isConditional = (method: string): boolean => estimatorOf(method).estimand === "conditional-effect";
const readsTimes = (method: string): boolean => estimatorOf(method).reads.roles.status !== undefined;

/** The scale on which a method works in this study, unless its analysis says otherwise. */
function usualLink({ outcome, link, formula, margin }: Wedge, method: string): LinkName {
  const canonical = outcome === "binary" ? "logit" : "log";
  if (readsTimes(method) || isConditional(method)) return canonical;
  if (!hasTrait(estimatorOf(method), "gee")) return "identity";
  return link ?? (formula === "conditional" && (margin === undefined || outcome === "count") ? canonical : "identity");
}

/** The study's margin as a method takes it: a difference, or a ratio on its own scale. */
function marginFor(given: Wedge, method: string): number | undefined {
  const [study, scale] = [isConditional(method) ? atMedian(given) : given, usualLink(given, method)];
  const isAsGiven = scale === (study.controlRate === undefined ? "identity" : "log");
  if (study.margin === undefined || isAsGiven) return study.margin;
  const effect = links[scale].link(nullMean(study)) - links[scale].link(controlMean(study));
  return scale === "identity" ? effect : Math.exp(effect);
}

export function inheritedOptions(study: Wedge, covariates: readonly Covariate[], method: string): Draft {
  if (!isOwn(method)) return {};
  const { correlation, estimand, effectModel, exposureWeights, timeModel, batchPeriodEffects, df } = study;
  const shared = {
    ...{ covariates, correlation, estimand, effectModel, exposureWeights, timeModel, batchPeriodEffects, df },
    batch: Number(study.batches) > 1 ? "batch" : undefined,
    margin: marginFor(study, method),
  };
  if ("family" in estimatorOf(method).fields) {
    const family = study.outcome === "count" ? "poisson" : "binomial";
    return { ...shared, covariates: undefined, family, link: usualLink(study, method) };
  }
  if (!hasTrait(estimatorOf(method), "mixed-model") || study.scenario) return shared;
  // The one subcluster of a cluster is that cluster.
  const units = unitCounts(study).findIndex((count) => count > 1);
  const subcluster = ["subcluster", "subcluster2"][units];
  const id = isCohort(study) && !subcluster ? "id" : undefined;
  return { ...shared, subcluster, id, variance: study.effectSd ? "md" : undefined };
}

/** Refuses a method for another kind of outcome. */
export function checkOutcome(
  { outcome = "continuous", margin }: Wedge,
  { method, family }: Analysis,
  prefix: string,
): void {
  if (!isOwn(method)) return;
  const wrong = (option: string, asked: string): never =>
    refuse(
      prefix + option,
      `\`${prefix}${option}\` asks for ${asked}, but the study's \`outcome\` is ${show(outcome)}.`,
    );
  if (readsTimes(method) !== (outcome === "survival"))
    wrong("method", readsTimes(method) ? "a Cox model" : "an analysis of a measured outcome");
  if (family !== undefined && outcome !== "binary" && !(outcome === "count" && family === "poisson"))
    wrong(outcome === "count" ? "family" : "method", `a ${family} ${isConditional(method) ? "mixed model" : "GEE"}`);
  if (margin !== undefined && outcome !== "continuous" && hasTrait(estimatorOf(method), "permutation"))
    wrong("method", "a permutation test, which takes a `margin` only for a continuous outcome");
}

/** `given` has the risks and the margin that its user stated. */
export function targetOf(
  given: Wedge,
  { study, groups }: WedgeTrial,
  analysis: Analysis,
  prefix: string,
): Target<unknown> {
  checkOutcome(study, analysis, prefix);
  const [{ method }, side] = [analysis, sideOf(study)];
  if (!isOwn(method)) return { hasNull: study.margin === undefined, side };
  if (analysis.effectModel === "exposure-time")
    checkExposures(groups, analysis.exposureWeights as number[] | undefined, prefix);
  const [margin, planned] = [analysis.margin as number | undefined, marginFor(given, method)];
  const link = (analysis.link ?? usualLink(given, method)) as LinkName;
  const hasOwnLink = link !== usualLink(given, method);
  if (hasOwnLink && margin !== undefined && margin === planned)
    refuse(`${prefix}margin`, `\`${prefix}link\` is not the study's, so give \`${prefix}margin\` on that scale too.`);
  // An effect within a cluster and one in the population are not each other's estimand, nor is a blend of two hazards.
  const isSameKind = isConditional(method) === (study.formula === "conditional");
  const isBlended = hasSwitching(study) && (isConditional(method) || readsTimes(method));
  const truth = isSameKind && !isBlended ? truthOf(study, groups, analysis, link) : NaN;
  const scale = (estimatorOf(method) as CellEstimator<Draft>).scale(analysis);
  return {
    hasNull:
      hasOwnLink ||
      ((margin === undefined) === (planned === undefined) && (margin === planned || isConditional(method))),
    side,
    truth: Number.isFinite(truth) ? truth : undefined,
    isOneSided: margin !== undefined,
    nullValue: nullValueOf(margin, scale, prefix),
  };
}
