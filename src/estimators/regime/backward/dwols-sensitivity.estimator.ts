// Rose, Moodie and Shortreed (2023): dWOLS under doubt about a confounder.
import { combine } from "../../../numerics/columns/arithmetic.ts";
import { refuse } from "../../../study/errors.ts";
import { keys } from "../../../study/keys.ts";
import type { Estimate } from "../../../study/results.ts";
import { factorsOf, modelColumns } from "../../../table/terms.ts";
import { AdjustedFit, type SensitivityOptions } from "./adjusted-fit.ts";
import { withContrastInMain } from "./learner.ts";
import { checkConfounder, confounderField } from "./confounder.ts";
import { learner } from "../learner.ts";
import { checkResamples } from "../resampling.ts";
import { describeRules, ruleOf, treatedShareOf } from "../rules.ts";
import { regimeRoles, contrastNames, directionOf, regimeKeys } from "../stage-keys.ts";
import { readStages, type StagedData } from "../staged-data.ts";

/** The analysis again, with the confounder's effect some multiple of what was assumed. */
export interface ConfoundingStep {
  readonly multiple: number;
  readonly estimates: Readonly<Record<string, Estimate>>;
  readonly treatedShare: Readonly<Record<string, number>>;
  /** The share whose recommended treatment is not the one that they would get without the confounder. */
  readonly changedShare: Readonly<Record<string, number>>;
}

const multiples = [0, 0.5, 1, 1.5, 2];
const mostChartDraws = 500;

function stepsOf(data: StagedData, fits: readonly AdjustedFit[], options: SensitivityOptions): ConfoundingStep[] {
  const terms = [...new Set([options.term ?? [], ...options.stages.map(({ treatment }) => treatment)].flat())];
  const decisions = fits.map(({ contrasts }) =>
    data.stages.map(({ contrast, index }) =>
      combine(contrast, contrasts[index]).map((effect) => Number(directionOf(options) * effect > 0)),
    ),
  );
  const byStage = (read: (index: number) => Float64Array): Record<string, number> =>
    Object.fromEntries(data.stages.map((stage) => [stage.stage.treatment, treatedShareOf(stage, read(stage.index))]));
  return fits.map((fit, step) => ({
    multiple: multiples[step],
    estimates: Object.fromEntries(terms.map((term) => [term, fit.estimate(term)])),
    treatedShare: byStage((index) => decisions[step][index]),
    changedShare: byStage((index) =>
      decisions[step][index].map((arm, row) => Math.abs(arm - decisions[0][index][row])),
    ),
  }));
}

export default learner<SensitivityOptions>({
  id: "dwols-sensitivity",
  title: "dWOLS with a hidden confounder",
  summary:
    "For observational data: how the rules and their intervals change under your assumptions about a confounder that was not measured.",
  reads: { shape: "person", roles: { ...regimeRoles, "confounder.terms": "term" } },
  estimand: "rules",
  inR: "`DTRreg::DTRreg` gives the rules if the confounder's assumed part is first taken from the outcome. We know of no R function that gives the intervals.",
  fields: {
    ...regimeKeys,
    term: { ...regimeKeys.term, defaultText: "the first treatment" },
    confounder: confounderField,
    resamples: {
      ...keys.resamples,
      default: 500,
      label: "Draws",
      help: "Each resamples the people and draws from the priors. At least 20, or 0 for one fit at the priors' means, with no interval.",
    },
    mTuning: {
      kind: "number",
      min: 0,
      max: 10,
      default: 0.05,
      advanced: true,
      label: "Tuning of the resample size",
      help: "Larger values give smaller resamples and wider intervals at the stages before the last.",
    },
  },
  check({ confounder, resamples, outcome }, prefix) {
    checkConfounder(confounder, outcome, prefix);
    if (resamples > 0 && resamples < 20)
      refuse(`${prefix}resamples`, `\`${prefix}resamples\` is ${resamples}, but must be 0 or at least 20.`);
  },
  terms: ({ stages }) => stages.flatMap(contrastNames),
  defaultTerm: ({ stages }) => stages[0].treatment,
  contrasts: ({ resamples }) => ({ haveTruth: true, haveIntervals: resamples > 0 }),
  learn(table, options, stream) {
    const { confounder, stages, resamples } = options;
    const needs = confounder.terms
      .flatMap((term) => factorsOf(term, table))
      .filter((name) => !stages.some(({ treatment }) => treatment.toLowerCase() === name.toLowerCase()));
    const data = readStages(table, stages.map(withContrastInMain), options.outcome, { needs });
    checkResamples(resamples, data.rows, stages.length);
    const predictors = modelColumns(data.table, confounder.terms);
    const fit = new AdjustedFit(data, predictors, options, stream());
    const rules = data.stages.map((stage) => ruleOf(stage, fit.contrasts[stage.index], directionOf(options)));
    return {
      rules,
      estimate: (term) => fit.estimate(term),
      describe() {
        const sizes = stages
          .slice(0, resamples > 0 ? -1 : 0)
          .map(({ treatment }, index) => [treatment, fit.sizeAt(index)] as const);
        const lighter = { ...options, resamples: Math.min(resamples, mostChartDraws) };
        const fits = multiples.map((multiple) =>
          multiple === 1 ? fit : new AdjustedFit(data, predictors, lighter, stream(), multiple),
        );
        return {
          details: {
            ...describeRules(data, rules),
            ...(sizes.length > 0 && { m: Object.fromEntries(sizes) }),
            confounding: stepsOf(data, fits, options),
          },
          warnings: data.warnings,
        };
      },
    };
  },
});
