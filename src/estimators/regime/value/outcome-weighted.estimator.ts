import { fitHingeClassifier, fitLogisticClassifier } from "../../../models/linear/classifier.ts";
import { ColumnRegression } from "../../../models/linear/least-squares.ts";
import { combine, times } from "../../../numerics/columns/arithmetic.ts";
import { sum } from "../../../numerics/sums.ts";
import { FitError, refuse } from "../../../study/errors.ts";
import { choices } from "../../../study/fields.ts";
import { formatInput } from "../../../study/format.ts";
import { learner } from "../learner.ts";
import { overlapWarnings, receivedChances } from "../propensity.ts";
import { describeRules, ruleOf, type LinearRule } from "../rules.ts";
import { regimeRoles, directionOf, contrastNames, regimeKeys, type RegimeOptions } from "../stage-keys.ts";
import { readStages, singularTerm, totalOutcome, type StageData } from "../staged-data.ts";

interface WeightedOptions extends RegimeOptions {
  readonly loss: "logistic" | "hinge";
  readonly penalty: number;
  readonly residualize: boolean;
}

const mostHingeRows = 20_000;

/** The rule's coefficients, from the rows marked in `kept`, whose treatments from here on had the given chances. */
function classify(
  stage: StageData,
  outcome: Float64Array,
  kept: Float64Array,
  chances: Float64Array,
  options: WeightedOptions,
): Float64Array {
  const fitted = options.residualize
    ? combine(
        stage.main,
        new ColumnRegression(stage.main, singularTerm(stage.stage, stage.index)).weigh(kept).fit(outcome),
      )
    : undefined;
  const gains = outcome.map((y, row) => directionOf(options) * kept[row] * (y - (fitted?.[row] ?? 0)));
  const used = (column: Float64Array): Float64Array => column.filter((_, row) => gains[row] !== 0);
  const labels = used(gains.map((gain, row) => Math.sign(gain) * stage.treatment[row]));
  if (!labels.includes(1) || !labels.includes(-1)) {
    throw new FitError(
      `At stage ${stage.index + 1} the rows that can be used do not favour both treatments, so no rule can be fitted.`,
    );
  }
  const count = sum(kept);
  const weights = used(gains.map((gain, row) => Math.abs(gain) / (chances[row] * count)));
  const fit = options.loss === "hinge" ? fitHingeClassifier : fitLogisticClassifier;
  return fit({ columns: stage.contrast.map(used), labels, weights, penalty: options.penalty });
}

export default learner<WeightedOptions>({
  id: "outcome-weighted",
  title: "Outcome-weighted learning",
  summary: "Finds each stage's rule as a classifier of treatments, weighted by how well each person did.",
  reads: { shape: "person", roles: regimeRoles },
  estimand: "rules",
  inR: "`DynTxRegime::owl` gives the rule under the logistic loss. Its fit under the hinge loss differs from ours at the same penalty.",
  fields: {
    ...regimeKeys,
    loss: {
      kind: "choice",
      choices: choices({ logistic: "Logistic", hinge: "Hinge (support vector machine)" }),
      default: "logistic",
      label: "Loss",
      help: "What stands in for the count of wrong decisions.",
    },
    penalty: {
      kind: "number",
      above: 0,
      max: 1e12,
      default: 0.1,
      label: "Penalty",
      help: "The ridge penalty on the tailoring variables, which are not rescaled.",
    },
    residualize: {
      kind: "boolean",
      default: true,
      advanced: true,
      label: "Weight by residuals",
      help: "Takes the fit on the predictors out of the outcome first, which steadies the rule.",
    },
  },
  terms: ({ stages }) => stages.flatMap(contrastNames),
  learn(table, options) {
    const data = readStages(table, options.stages, options.outcome);
    if (options.loss === "hinge" && data.rows > mostHingeRows) {
      refuse(
        "loss",
        `\`loss\` is "hinge", which takes at most ${formatInput(mostHingeRows)} rows, but there are ${formatInput(data.rows)}. Use "logistic".`,
      );
    }
    const received = data.stages.map(receivedChances);
    const rules: LinearRule[] = [];
    let followed: Float64Array = new Float64Array(data.rows).fill(1);
    let chances = followed;
    for (const stage of data.stages.toReversed()) {
      chances = times(chances, received[stage.index]);
      const coefficients = classify(
        stage,
        totalOutcome(data, stage.index),
        times(followed, stage.eligible),
        chances,
        options,
      );
      const scores = combine(stage.contrast, coefficients);
      followed = followed.map((has, row) => (stage.treatment[row] === (scores[row] > 0 ? -1 : 1) ? 0 : has));
      rules.unshift(ruleOf(stage, coefficients));
    }
    return {
      rules,
      estimate(term) {
        const index = options.stages.findIndex((stage) => contrastNames(stage).includes(term));
        const coefficient = rules[index].coefficients[contrastNames(options.stages[index]).indexOf(term)];
        return { estimate: directionOf(options) * data.stages[index].coding * coefficient, scale: "value" };
      },
      describe() {
        const details = describeRules(data, rules);
        details.summary.push("The coefficients are not effects: only the rules that they make have a meaning.");
        return { details, warnings: [...data.warnings, ...overlapWarnings(received)] };
      },
    };
  },
});
