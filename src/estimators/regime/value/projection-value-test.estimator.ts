import { normalQuantile } from "../../../numerics/distributions.ts";
import { refuse } from "../../../study/errors.ts";
import { formatInput } from "../../../study/format.ts";
import { keys } from "../../../study/keys.ts";
import { noEquivalentInR } from "../../declaration.ts";
import { ConfidenceSet } from "./confidence-set.ts";
import { learner } from "../learner.ts";
import { describeRules, ruleOf } from "../rules.ts";
import { SetSearch } from "./set-search.ts";
import { modelWarnings, readTwoStages } from "./two-stages.ts";
import {
  valueTestRoles,
  checkSecondStage,
  checkSetAlpha,
  levelOf,
  searchKeys,
  valueTestKeys,
  type SearchOptions,
  type ValueTestOptions,
} from "./value-test-keys.ts";
import { beats, boundedValue, testInWords } from "./value-test.ts";

/** Rows times the square of the number of coefficients, which the set keeps in memory; rows times points. */
const limits = { cells: 100_000_000, visits: 200_000_000 };

export default learner<ValueTestOptions & SearchOptions>({
  id: "projection-value-test",
  title: "Optimal regime against standard care: projection test",
  summary:
    "Tests the value of the Q-learning regime against a known standard, and holds its level even if the models are wrong.",
  reads: { shape: "person", roles: valueTestRoles },
  estimand: "fitted-regime-value",
  inR: noEquivalentInR,
  fields: { ...valueTestKeys, ...searchKeys, seed: keys.seed },
  check(options, prefix) {
    checkSecondStage(options.stages, prefix);
    checkSetAlpha(options.setAlpha, levelOf(options), "`alpha` divided by `sides`", prefix);
  },
  terms: () => ["value"],
  defaultTerm: () => "value",
  learn(table, options, stream) {
    const trial = readTwoStages(table, options);
    const { data } = trial;
    const order = data.stages.reduce((total, { main, contrast }) => total + main.length + contrast.length, 0);
    const most = Math.floor(
      Math.min(limits.cells / order ** 2, limits.visits / (1 + options.searchPoints + 20 * options.searchStarts)),
    );
    if (data.rows > most) {
      refuse(
        "searchPoints",
        `There are ${formatInput(data.rows)} rows, but these \`stages\` and \`searchPoints\` allow at most ${formatInput(most)}. Use fewer terms or points.`,
      );
    }
    const set = new ConfidenceSet(trial, options.setAlpha).build(data.rows);
    const { value, sd } = set;
    const rules = [set.first, set.second].map(({ centre }, index) => ruleOf(data.stages[index], centre));
    const penalty = -normalQuantile(levelOf(options) - options.setAlpha) / Math.sqrt(data.rows);
    const bound = new SetSearch(set, options)
      .drawPoints(stream())
      .survey()
      .least({ sign: 1, floor: 0, margin: Infinity, penalty });
    const estimate = boundedValue(value, sd / Math.sqrt(data.rows), bound, options);
    return {
      rules,
      estimate: () => estimate,
      describe() {
        const details = describeRules(data, rules);
        details.summary.unshift(testInWords(estimate, options));
        const rejects = Number(beats(estimate, options.standardCareMean));
        return { details: { ...details, rejects }, warnings: [...data.warnings, ...modelWarnings(trial)] };
      },
    };
  },
});
