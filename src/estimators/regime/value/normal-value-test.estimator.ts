import { normalCdf, normalQuantile } from "../../../numerics/distributions.ts";
import { choices } from "../../../study/fields.ts";
import { noEquivalentInR } from "../../declaration.ts";
import { learner } from "../learner.ts";
import { describeFirstRule, firstRule } from "./normal-rule.ts";
import { fitNormalValue, normalAverage } from "./normal-value.ts";
import { describeRules, ruleOf } from "../rules.ts";
import { directionOf } from "../stage-keys.ts";
import { modelWarnings, readTwoStages } from "./two-stages.ts";
import {
  valueTestRoles,
  checkSecondStage,
  levelOf,
  valueSdField,
  valueTestKeys,
  type ValueTestOptions,
} from "./value-test-keys.ts";
import { beats, boundedValue, testInWords } from "./value-test.ts";

interface NormalTestOptions extends ValueTestOptions {
  readonly valueSd?: number;
  readonly average: "normal" | "empirical";
}

export default learner<NormalTestOptions>({
  id: "normal-value-test",
  title: "Optimal regime against standard care: normality-based test",
  summary: "Estimates the optimal two-stage regime under normal models, and tests its value against a known standard.",
  reads: { shape: "person", roles: valueTestRoles },
  estimand: "optimal-value",
  traits: ["rules-read-main-terms"],
  inR: noEquivalentInR,
  fields: {
    ...valueTestKeys,
    valueSd: { ...valueSdField, defaultText: "estimated", advanced: true },
    average: {
      kind: "choice",
      choices: choices({ normal: "A normal distribution (Rose)", empirical: "The trial's own rows" }),
      default: "normal",
      advanced: true,
      label: "Average the baseline over",
      help: "The rows suit baseline variables that are far from normal, such as yes-or-no ones. With `eligible` they are always used.",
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
        const first = describeFirstRule(data, fit, rules[0].terms);
        const second = describeRules(data, [rules[1]]);
        const details = {
          summary: [testInWords(estimate, options), first.sentence, ...second.summary],
          treatedShare: { [rules[0].treatment]: first.share, ...second.treatedShare },
        };
        const rejects = Number(beats(estimate, options.standardCareMean));
        return { details: { ...details, rejects, valueSd }, warnings: [...data.warnings, ...modelWarnings(trial)] };
      },
    };
  },
});
