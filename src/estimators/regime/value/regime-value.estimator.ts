import { combine } from "../../../numerics/columns/arithmetic.ts";
import { refuse, show } from "../../../study/errors.ts";
import { counted } from "../../../study/format.ts";
import type { Warning } from "../../../study/results.ts";
import { waldEstimate } from "../../wald.ts";
import { learner } from "../learner.ts";
import { overlapWarnings } from "../propensity.ts";
import { describeRules, ruleOf } from "../rules.ts";
import { regimeRoles, regimeKeys, stageKeys, stagesField } from "../stage-keys.ts";
import { readStages } from "../staged-data.ts";
import { estimatorField, WeightedValue, type ValueOptions } from "./weighted-value.ts";

const rule = {
  kind: "list",
  item: {
    kind: "number",
    min: -1e100,
    max: 1e100,
    label: "Coefficient",
    help: "Of the intercept or a tailoring variable.",
  },
  minLength: 1,
  maxLength: 51,
  required: true,
  label: "Rule",
  help: "The coefficients of 1 and of each tailoring variable. The rule treats where their sum is above 0.",
} as const;

function followerWarnings(followers: number): Warning[] {
  const message = `Only ${counted(followers, "row")} followed the regime at every stage, so the interval is unreliable.`;
  return followers < 20 ? [{ code: "few-followers", message }] : [];
}

export default learner<ValueOptions>({
  id: "regime-value",
  title: "Value of a given regime",
  summary: "Estimates the mean outcome if everyone followed rules that you state, by weighting those who did.",
  reads: { shape: "person", roles: regimeRoles },
  estimand: "given-regime-value",
  inR: "`DynTxRegime::optimalSeq` on a fixed regime gives the estimate, but no standard error.",
  fields: {
    ...regimeKeys,
    stages: { ...stagesField({ ...stageKeys, rule }), required: true },
    estimator: estimatorField,
  },
  check({ stages }, prefix) {
    stages.forEach(({ rule, contrast }, index) => {
      if (rule?.length === contrast.length + 1) return;
      const key = `${prefix}stages[${index}].rule`;
      refuse(
        key,
        `\`${key}\` is ${show(rule)}, but must hold ${counted(contrast.length + 1, "number")}: the intercept, then one for each \`contrast\` term.`,
      );
    });
  },
  terms: () => ["value"],
  learn(table, options) {
    const data = readStages(table, options.stages, options.outcome);
    const rules = data.stages.map((stage) => ruleOf(stage, stage.stage.rule ?? []));
    const models = new WeightedValue(data, options);
    const followed = data.stages.reduce((before, { contrast }, index) => {
      const scores = combine(contrast, rules[index].coefficients);
      return models.advance(index, before, (row) => (scores[row] > 0 ? 1 : -1));
    }, models.start());
    const { value, se, followers } = models.estimate(followed);
    return {
      rules,
      figures: { estimatedValue: value },
      estimate: () => waldEstimate(value, se, Infinity, options.alpha, "value"),
      describe: () => ({
        details: { ...describeRules(data, rules), followers },
        warnings: [...data.warnings, ...overlapWarnings(models.received), ...followerWarnings(followers)],
      }),
    };
  },
});
