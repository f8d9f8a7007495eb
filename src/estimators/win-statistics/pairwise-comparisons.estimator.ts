import { FitError, refuse, show } from "../../study/errors.ts";
import { choices, type Fields, type Values } from "../../study/fields.ts";
import type { Estimate, Warning } from "../../study/results.ts";
import { completeNumbersOf, findColumn } from "../../table/columns.ts";
import type { Table } from "../../table/table.ts";
import { analysisKeys } from "../estimator.ts";
import { adjustedNetBenefit, adjustedTerm } from "./adjusted.ts";
import { isRatio, measureChoices, measureTerms, nullOf, termOf, tieOf } from "./measures.ts";
import { droppedStrataWarnings, estimateOf, termAnalysis, winEstimator } from "./method.ts";
import { endpointRoles, endpointsOf, sharedOptions, strataOption, testOptions } from "./options.ts";
import { Pairwise } from "./pairwise.ts";

const fields = {
  ...sharedOptions,
  cluster: {
    kind: "column",
    label: "Cluster",
    help: "The column of cluster labels, if whole clusters were randomised.",
  },
  strata: strataOption,
  covariates: {
    ...analysisKeys.covariates,
    default: undefined,
    help: "Baseline columns that the win odds, net benefit and win probability are adjusted for. The win ratio is then left out.",
  },
  strataWeights: {
    kind: "choice",
    choices: choices({
      cmh: "Mantel-Haenszel",
      pairs: "Number of pairs",
      size: "Number of participants",
      equal: "Equal",
    }),
    applies: { only: "with `strata`", when: (draft) => draft.strata !== undefined },
    default: "cmh",
    advanced: true,
    label: "Weights of the strata",
    help: "How the strata's shares of wins and losses are averaged.",
  },
  variance: {
    kind: "choice",
    choices: choices({
      "u-statistic": "U-statistic",
      null: "Under the null (Dong)",
      "yu-ganju": "From the share of ties (Yu and Ganju)",
      "cluster-score": "From cluster scores (Fang)",
    }),
    default: (draft) => (draft.cluster === undefined ? "u-statistic" : "cluster-score"),
    defaultText: '"cluster-score" with `cluster`, else "u-statistic"',
    advanced: true,
    label: "Variance estimator",
    help: "Only cluster scores allow for clustering.",
  },
  term: {
    kind: "choice",
    choices: measureChoices.map(({ value, label }) => ({ value: termOf[value], label })),
    default: "winRatio",
    defaultText: "the study's measure",
    advanced: true,
    label: "Measure to simulate",
    help: "The one that a simulation follows. An analysis reports all four.",
  },
  margin: {
    kind: "number",
    above: -1,
    max: 1e6,
    defaultText: "no effect; in a simulation, the study's",
    advanced: true,
    label: "Margin",
    help: "The value that the p-value of `term` tests against, for non-inferiority.",
  },
  ...testOptions,
} as const satisfies Fields;

export type PairwiseOptions = Values<typeof fields>;

/** On the scale of the test. A margin is a value of one measure only. */
const nullValueOf = ({ margin, term }: PairwiseOptions, name = term): number =>
  margin === undefined || name !== term ? nullOf(name) : isRatio(name) ? Math.log(margin) : margin;

const noRatio = "The treated arm had no wins or no losses, so the ratio does not exist.";

function clusterWarnings({ cluster, strata, variance }: PairwiseOptions, table: Table): Warning[] {
  const column = cluster ?? findColumn(table, "cluster");
  if (column === undefined || variance === "cluster-score" || strata !== undefined) return [];
  const advice = cluster === undefined ? "set `cluster`" : 'set `variance` to "cluster-score"';
  const message = `The variance ignores the clusters in column ${show(column)}. If whole clusters were randomised, ${advice}.`;
  return [{ code: "clusters-ignored", message, key: cluster === undefined ? "cluster" : "variance" }];
}

export default winEstimator<PairwiseOptions>({
  id: "pairwise-comparisons",
  title: "Generalised pairwise comparisons",
  summary: "The win ratio, win odds, net benefit and win probability, for one outcome or a hierarchy of endpoints.",
  reads: {
    shape: "person",
    roles: { ...endpointRoles, cluster: "cluster", strata: "strata", covariates: "covariate" },
  },
  estimand: "win-probability",
  traits: ["pairwise"],
  inR: "`hce::calcWO` gives the win odds of one outcome and `hce::regWO` those adjusted for a covariate, `WINS::win.stat` the statistics of a hierarchy with the null variance, and `WR::WRrec` the win ratio of recurrent events.",
  fields,
  check({ variance, cluster, strata, covariates = [], margin, term }, prefix) {
    if (margin !== undefined && ((margin <= 0 && term !== "netBenefit") || (margin >= 1 && !isRatio(term))))
      refuse(
        `${prefix}margin`,
        `\`${prefix}margin\` is ${margin}, but must be a value that \`${prefix}term\`, "${term}", can take.`,
      );
    const key = `${prefix}variance`;
    if (variance === "cluster-score" && cluster === undefined) {
      refuse(
        `${prefix}cluster`,
        `\`${prefix}cluster\` is missing. It must name a column when \`${key}\` is "cluster-score".`,
      );
    }
    if (strata !== undefined && variance !== "u-statistic" && variance !== "null") {
      refuse(key, `\`${key}\` is ${show(variance)}, but must be "u-statistic" or "null" with \`${prefix}strata\`.`);
    }
    if (covariates.length > 0 && (prefix !== "" || strata !== undefined || variance !== "u-statistic")) {
      refuse(
        `${prefix}covariates`,
        `\`${prefix}covariates\` applies only to a data file, with the "u-statistic" variance and without \`strata\`. A stratum can be one of the covariates.`,
      );
    }
  },
  fitSample(sample, options, table) {
    const pairwise = new Pairwise(options.variance, options.strataWeights, true);
    pairwise.fit(sample);
    const estimates: Record<string, Estimate> = {};
    const covariates = (options.covariates ?? []).map((name) => completeNumbersOf(table, name));
    const adjusted =
      covariates.length > 0 ? adjustedNetBenefit(sample.arms, pairwise.netShares(sample), covariates) : undefined;
    for (const name of measureTerms) {
      const term = adjusted ? adjustedTerm(name, adjusted) : pairwise.term(name);
      const scale = isRatio(name) ? "ratio" : name === "netBenefit" ? "difference" : "value";
      if (term)
        estimates[name] = estimateOf(
          term,
          nullValueOf(options, name),
          options,
          scale,
          isRatio(name) ? Math.exp : undefined,
        );
    }
    const levels = endpointsOf(options).map(({ name }, depth) => [
      name,
      { win: pairwise.levelWins[depth], loss: pairwise.levelLosses[depth] },
    ]);
    return {
      estimates,
      details: {
        tieProbability: tieOf(pairwise),
        endpoints: Object.fromEntries(levels),
        icc: options.variance === "cluster-score" ? pairwise.clusters.icc() : undefined,
      },
      warnings: [
        ...droppedStrataWarnings(pairwise.droppedStrata),
        ...(estimates.winRatio || adjusted ? [] : [{ code: "no-win-ratio", message: noRatio }]),
        ...clusterWarnings(options, table),
      ],
    };
  },
  sampleAnalysis(options, test) {
    const pairwise = new Pairwise(options.variance, options.strataWeights);
    const analyse = termAnalysis(options, test, nullValueOf(options));
    return (sample) => {
      pairwise.fit(sample);
      const term = pairwise.term(options.term);
      if (!term) throw new FitError(noRatio);
      return analyse(term);
    };
  },
});
