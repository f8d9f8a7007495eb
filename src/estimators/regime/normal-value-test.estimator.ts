import { ColumnRegression, combine } from "../../models/least-squares.ts";
import { normalCdf, normalQuantile } from "../../numerics/distributions.ts";
import { meanAbsolute } from "../../numerics/folded-normal.ts";
import { FitError } from "../../study/errors.ts";
import { choices } from "../../study/fields.ts";
import { formatChance } from "../../study/format.ts";
import type { Details } from "../../study/results.ts";
import { lastingTermValues } from "../../table/terms.ts";
import { learner } from "./learner.ts";
import { fitNormalValue, normalAverage, type NormalValueFit } from "./normal-value.ts";
import { describeRules, LinearRule, ruleOf, treatedShareOf, type Rule } from "./rules.ts";
import { directionOf } from "./stage-keys.ts";
import { stageColumns, type StagedData } from "./staged-data.ts";
import { imbalanceWarnings, readTwoStages } from "./two-stages.ts";
import { checkSecondStage, levelOf, valueSdField, valueTestKeys, type ValueTestOptions } from "./value-test-keys.ts";
import { beats, boundedValue, testInWords } from "./value-test.ts";

interface NormalTestOptions extends ValueTestOptions {
  readonly valueSd?: number;
  readonly average: "normal" | "empirical";
}

/** Its score is Q₁(1) − Q₁(−1), which is not linear. */
function firstRule({ ofLevel, ofEffect, effectSd }: NormalValueFit): Rule {
  const { treatment, contrast } = ofLevel.model.stage;
  const next = ofEffect.model.stage;
  const direct = new LinearRule(treatment, contrast, [...ofLevel.coefficients.subarray(ofLevel.model.main.length)]);
  const [level, effect] = [ofEffect.coefficients, ofEffect.coefficients.subarray(ofEffect.model.main.length)];
  return {
    treatment,
    terms: [...new Set([...contrast, ...next.main, ...next.contrast])],
    score(people, into) {
      direct.score(people, into);
      const [mains, contrasts] = [next.main, next.contrast].map((terms) =>
        terms.map((term) => lastingTermValues(people, term)),
      );
      for (let row = 0; row < into.length; row++) {
        let middle = level[0];
        let shift = effect[0];
        for (let j = 0; j < mains.length; j++) middle += level[j + 1] * mains[j][row];
        for (let j = 0; j < contrasts.length; j++) shift += effect[j + 1] * contrasts[j][row];
        into[row] = 2 * into[row] + meanAbsolute(middle + shift, effectSd) - meanAbsolute(middle - shift, effectSd);
      }
    },
  };
}

/** The first stage's rule is put in words as the linear rule that is nearest to it. */
function describe(
  data: StagedData,
  fit: NormalValueFit,
  terms: readonly string[],
  second: LinearRule,
): Details & { summary: string[] } {
  const [first] = data.stages;
  const contrast = stageColumns(data.table, first.eligible, terms);
  let coefficients: Float64Array;
  try {
    coefficients = new ColumnRegression(contrast).weigh().fit(fit.advantages);
  } catch (error) {
    if (!(error instanceof FitError)) throw error;
    return describe(data, fit, terms.slice(0, -1), second);
  }
  const widened = { ...first, stage: { ...first.stage, contrast: terms }, contrast };
  const { summary, treatedShare } = describeRules({ ...data, stages: [widened, data.stages[1]] }, [
    ruleOf(widened, coefficients),
    second,
  ]);
  const differing = combine(contrast, coefficients).filter(
    (score, row) => score > 0 !== fit.advantages[row] > 0,
  ).length;
  if (differing > 0)
    summary[0] += ` This is a linear stand-in for the fitted rule, and agrees with it in ${formatChance(1 - differing / data.rows)} of the rows.`;
  return {
    summary,
    treatedShare: { ...(treatedShare as object), [first.stage.treatment]: treatedShareOf(first, fit.advantages) },
  };
}

export default learner<NormalTestOptions>({
  id: "normal-value-test",
  title: "Optimal regime against standard care: normality-based test",
  summary: "Estimates the optimal two-stage regime under normal models, and tests its value against a known standard.",
  fields: {
    ...valueTestKeys,
    valueSd: { ...valueSdField, defaultText: "estimated", advanced: true },
    average: {
      kind: "choice",
      choices: choices({ normal: "A normal distribution (Rose)", empirical: "The trial's own rows" }),
      default: "normal",
      advanced: true,
      label: "Average the baseline over",
      help: "The rows suit baseline variables that are far from normal, such as yes-or-no ones.",
    },
  },
  check: ({ stages }, prefix) => checkSecondStage(stages, prefix),
  terms: () => ["value"],
  defaultTerm: () => "value",
  learn(table, options) {
    const trial = readTwoStages(table, options);
    const { data } = trial;
    const fit = fitNormalValue(trial);
    const value = options.average === "normal" ? normalAverage(fit) : fit.empiricalValue;
    const valueSd = options.valueSd ?? fit.valueSd;
    const se = valueSd / Math.sqrt(data.rows);
    const gain = value - directionOf(options) * options.standardCareMean;
    const p = se > 0 ? normalCdf(-gain / se) : undefined;
    const estimate = { ...boundedValue(value, se, value + normalQuantile(levelOf(options)) * se, options), p };
    const rules = [firstRule(fit), ruleOf(data.stages[1], fit.second.coefficients)] as const;
    return {
      rules,
      estimate: () => estimate,
      describe() {
        const details = describe(data, fit, rules[0].terms, rules[1]);
        details.summary.unshift(testInWords(estimate, options));
        const rejects = Number(beats(estimate, options.standardCareMean));
        return { details: { ...details, rejects, valueSd }, warnings: [...data.warnings, ...imbalanceWarnings(trial)] };
      },
    };
  },
});
