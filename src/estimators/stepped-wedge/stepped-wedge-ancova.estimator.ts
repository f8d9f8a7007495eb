import { sum } from "../../numerics/sums.ts";
import { refuse, show } from "../../study/errors.ts";
import { choices, type Fields, type Values } from "../../study/fields.ts";
import { listed } from "../../study/format.ts";
import type { Warning } from "../../study/results.ts";
import { analysisKeys } from "../estimator.ts";
import { Ancova } from "./ancova.ts";
import { wedgeKeys } from "./keys.ts";
import { checkCovariates, waldMethod, type CellEstimator, type CellFitter } from "./method.ts";
import { batchKeys, columnKeys, testKeys } from "./options.ts";
import { withBatchesApart } from "./periods.ts";
import { rolloutOf, type Rollout } from "./rollout.ts";
import { wedgeTraits } from "./traits.ts";

const fields = {
  ...columnKeys,
  covariates: analysisKeys.covariates,
  model: {
    kind: "choice",
    choices: choices({
      unadjusted: "No covariates",
      I: "I: common slopes",
      II: "II: slopes by period",
      III: "III: slopes by arm",
      IV: "IV: slopes by period and arm",
    }),
    default: ({ covariates }) => (Array.isArray(covariates) && covariates.length > 0 ? "III" : "unadjusted"),
    defaultText: '"III" with `covariates`, else "unadjusted"',
    label: "Working model",
    help: "None needs to be right for the estimate to hold. More slopes need more clusters.",
  },
  estimand: wedgeKeys.estimand,
  batch: batchKeys.batch,
  variance: {
    kind: "choice",
    choices: choices({ "design-based": "Design-based", robust: "Plain sandwich", md: "Bias-corrected sandwich" }),
    default: "design-based",
    label: "Variance estimator",
    help: "With under 20 clusters, prefer Mancl and DeRouen's corrected sandwich.",
  },
  ...testKeys,
} as const satisfies Fields;

export type AncovaOptions = Values<typeof fields>;

const idleNote = ["A covariate did not vary where it needed a slope, which was set to 0."];

function warningsOf({ idle }: Ancova, { counts }: Rollout, options: AncovaOptions): Warning[] {
  const found: Warning[] = [];
  if (idle.size > 0) {
    const names = listed([...idle].map((covariate) => show(options.covariates[covariate])));
    const message = `Where model ${options.model} needs a slope, ${names} was constant or followed from the other covariates. That slope was set to 0.`;
    found.push({ code: "constant-covariate", message, key: "covariates" });
  }
  if (options.variance === "design-based" && counts.includes(1)) {
    const message = "A sequence has only one cluster, so the design-based variance is too small.";
    found.push({ code: "lone-cluster", message, key: "variance" });
  }
  if (options.variance !== "md" && sum(counts) < 20) {
    const message = 'With under 20 clusters this interval tends to be too narrow. Set `variance` to "md".';
    found.push({ code: "few-clusters", message, key: "variance" });
  }
  return found;
}

const fitter =
  (options: AncovaOptions): CellFitter =>
  (whole) => {
    const grid = withBatchesApart(whole);
    const rollout = rolloutOf(grid, options.estimand);
    const fit = new Ancova(grid, rollout, options.model);
    return {
      estimate: fit.estimate,
      variance: options.variance === "design-based" ? fit.designVariance() : fit.sandwichVariance(options.variance),
      clusters: sum(rollout.counts),
      details: () => ({ periodEffects: fit.periodEffects, periodWeights: rollout.share }),
      warnings: () => warningsOf(fit, rollout, options),
      notes: fit.idle.size > 0 ? idleNote : undefined,
    };
  };

const estimator: CellEstimator<AncovaOptions> = {
  id: "stepped-wedge-ancova",
  title: "Model-assisted ANCOVA for a stepped wedge",
  summary: "Chen and Li's average of within-period comparisons, which needs no model of the correlation or the effect.",
  reads: {
    shape: "cluster-period",
    alsoTakes: ["trials"],
    roles: {
      outcome: "outcome",
      treatment: "arm",
      cluster: "cluster",
      period: "period",
      covariates: "covariate",
      batch: "label",
    },
  },
  estimand: "marginal-effect",
  traits: wedgeTraits["stepped-wedge-ancova"],
  inR: "A weighted `lm` with clubSandwich's CR0 gives the estimate and the plain sandwich. We know of no R package that gives the design-based variance.",
  fields,
  check(options, prefix) {
    checkCovariates(options, prefix);
    if (options.model === "unadjusted" || options.covariates.length > 0) return;
    const key = `${prefix}covariates`;
    refuse(
      key,
      `\`${key}\` is empty, but model ${options.model} adjusts for covariates. Name some, or use "unadjusted".`,
    );
  },
  ...waldMethod(fitter),
};

export default estimator;
