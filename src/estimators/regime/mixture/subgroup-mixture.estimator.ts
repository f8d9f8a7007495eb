// Yu (2021): the best sequence of two to five treatments with binary responses, from a mixture of hidden subgroups.
import { Stream } from "../../../random/stream.ts";
import { formatChance } from "../../../study/format.ts";
import type { Warning } from "../../../study/results.ts";
import { noEquivalentInR } from "../../declaration.ts";
import type { Estimator } from "../../estimator.ts";
import { readCourses } from "./data.ts";
import { MixtureFit } from "./fit.ts";
import { checkMixture, mixtureKeys, type MixtureOptions } from "./keys.ts";
import { sequencesOf, valueSequences, type Sequence } from "./regimes.ts";

function sequenceInWords({ treatments }: Sequence, { protocol }: MixtureOptions): string {
  const [a, b, c] = treatments.map((treatment) => treatment + 1);
  if (protocol === "two-stage") return `Start on treatment ${a}, then give ${b} after a response and ${c} after none`;
  return `Start on treatment ${a}, and switch to ${b} if it fails${b === c ? "" : ` at once, or to ${c} if it fails after a response`}`;
}

const singular: Warning = {
  code: "singular-information",
  message:
    "The data do not settle every parameter, so there are no standard errors. The values of the sequences do not depend on that.",
  key: "subgroupModel",
};

const unfinished: Warning = {
  code: "not-converged",
  message: "The likelihood was still rising slowly when the search stopped. Try a simpler `subgroupModel`.",
  key: "subgroupModel",
};

const subgroupMixture: Estimator<MixtureOptions> = {
  id: "subgroup-mixture",
  title: "Best sequence of treatments, by hidden subgroups",
  summary: "For binary responses to courses of two to five treatments, each of which can work only for some people.",
  reads: {
    shape: "person",
    roles: {
      "stages[].treatment": "label",
      "stages[].response": "indicator",
      subgroupCovariates: "covariate",
      responseCovariates: "covariate",
    },
  },
  estimand: "subgroup-responses",
  inR: noEquivalentInR,
  fields: mixtureKeys,
  check: checkMixture,
  fit(table, options) {
    const { protocol, freeSwitch } = options;
    const data = readCourses(table, options);
    const fit = new MixtureFit(data, options, () => new Stream(options.seed));
    const sequences = sequencesOf(protocol, data.treatments, freeSwitch);
    const isPlain = options.subgroupCovariates.length + options.responseCovariates.length === 0;
    const valued = data.histories
      .slice(0, isPlain ? 1 : undefined)
      .map((it) => valueSequences(fit.law(it), protocol, sequences, data.treatments));
    const estimatedValue = valued.reduce((total, { values, best }) => total + values[best], 0) / valued.length;
    const chosen = sequences
      .map((sequence, at) => ({ sequence, share: valued.filter(({ best }) => best === at).length / valued.length }))
      .filter(({ share }) => share > 0)
      .sort((a, b) => b.share - a.share);
    const summary = [
      ...chosen
        .slice(0, 6)
        .map(
          ({ sequence, share }) =>
            `${sequenceInWords(sequence, options)}${isPlain ? "" : `: best for ${formatChance(share)} of these people`}.`,
        ),
      `${protocol === "two-stage" ? "The share of courses with a response" : "The chance of two responses in a row"} is then estimated at ${formatChance(estimatedValue)}, which is optimistic.`,
    ];
    const estimates = fit.estimates();
    return {
      estimates,
      details: {
        summary,
        logLikelihood: fit.logLikelihood,
        estimatedValue,
        ...(isPlain
          ? {
              regimeValues: Object.fromEntries(sequences.map(({ name }, at) => [name, valued[0].values[at]])),
              bestRegime: chosen[0].sequence.name,
            }
          : { bestShare: Object.fromEntries(chosen.map(({ sequence, share }) => [sequence.name, share])) }),
      },
      warnings: [
        ...data.warnings,
        ...(estimates.tau1.se === undefined ? [singular] : []),
        ...(fit.hasConverged ? [] : [unfinished]),
      ],
    };
  },
};

export default subgroupMixture;
