// Linn, Laber and Stefanski: two-stage regimes that are best for a mean, for a chance of passing a threshold, or for a quantile.
import { ColumnRegression } from "../../../models/linear/least-squares.ts";
import { combine, filled, innerProduct, times } from "../../../numerics/columns/arithmetic.ts";
import { findRoot } from "../../../numerics/roots.ts";
import { spreadOf } from "../../../numerics/standardise.ts";
import { FitError, refuse } from "../../../study/errors.ts";
import { formatInput, formatNumber, listed } from "../../../study/format.ts";
import type { Table } from "../../../table/table.ts";
import { lastingTermValues } from "../../../table/terms.ts";
import { waldEstimate } from "../../wald.ts";
import { iqKeys, type IqOptions } from "./keys.ts";
import { fitLocationScale, IqModel, type Histories } from "./model.ts";
import { learner } from "../learner.ts";
import { armInWords, describeRules, ruleOf, shareInWords, termInWords, treatedShareOf, type Rule } from "../rules.ts";
import { regimeRoles, contrastNames, directionOf } from "../stage-keys.ts";
import { designOf, readStages, singularTerm, type StageData } from "../staged-data.ts";

/** The empirical law of a threshold or quantile pairs every row with every other. */
const mostPairedRows = 5000;

const regressionOf = (data: StageData): ColumnRegression =>
  new ColumnRegression(designOf(data), singularTerm(data.stage, data.index)).weigh();

const meanOf = (first: Float64Array, second: Float64Array, pick: (a: number, b: number) => number): number => {
  let total = 0;
  for (let row = 0; row < first.length; row++) total += pick(first[row], second[row]);
  return total / first.length;
};

/** What the target is estimated to be, and the threshold, if any, that the first rule works to. More is better in `y`. */
function aimOf(
  model: IqModel,
  people: Histories,
  y: Float64Array,
  options: IqOptions,
): { figures: Record<string, number>; threshold?: number } {
  const direction = directionOf(options);
  if (options.target === "mean") {
    return {
      figures: { estimatedValue: direction * meanOf(model.means(people, 1), model.means(people, -1), Math.max) },
    };
  }
  const [treated, untreated] = [model.shortfalls(people, 1), model.shortfalls(people, -1)];
  const shortfall = (threshold: number): number => meanOf(treated(threshold), untreated(threshold), Math.min);
  if (options.target === "threshold") {
    const threshold = direction * (options.threshold ?? 0);
    const below = shortfall(threshold);
    return { threshold, figures: { estimatedExceedance: direction === 1 ? 1 - below : below } };
  }
  const { quantile = 0.5 } = options;
  const excess = (threshold: number): number => shortfall(threshold) - (direction === 1 ? quantile : 1 - quantile);
  const sd = spreadOf(y).sd || 1;
  for (let reach = 4 * sd; reach < 1e12 * sd; reach *= 4) {
    if (!(excess(y[0] - reach) < 0 && excess(y[0] + reach) > 0)) continue;
    const threshold = findRoot(excess, y[0] - reach, y[0] + reach, 1e-8 * sd);
    return { threshold, figures: { estimatedQuantile: direction * threshold } };
  }
  throw new FitError('The fitted spread is too wide to give a quantile. Try a `spread` of "constant".');
}

function firstScores(
  model: IqModel,
  people: Histories,
  threshold: number | undefined,
  into: Float64Array,
): Float64Array {
  const [gain, loss] =
    threshold === undefined
      ? [model.means(people, 1), model.means(people, -1)]
      : [model.shortfalls(people, -1)(threshold), model.shortfalls(people, 1)(threshold)];
  return combine([gain, loss], [1, -1], 0, into);
}

function aimInWords({ target, threshold = 0, quantile = 0, better }: IqOptions, figure: number): string {
  if (target === "mean") return `the better mean outcome (estimated at ${formatNumber(figure, 4)} overall)`;
  if (target === "quantile")
    return `the better chance of passing ${formatNumber(figure, 4)}, the best ${formatInput(quantile)} quantile that can be reached`;
  return `the better chance of an outcome ${better === "lower" ? "below" : "above"} ${formatInput(threshold)}`;
}

export default learner<IqOptions>({
  id: "iq-learning",
  title: "IQ-learning",
  summary:
    "For a two-stage trial: the regime with the best mean, the best chance of passing a threshold, or the best quantile.",
  reads: { shape: "person", roles: regimeRoles },
  estimand: "rules",
  traits: ["rules-read-main-terms"],
  inR: "The iqLearn package gives the regime with the best mean. We know of no R function for a threshold or a quantile.",
  fields: iqKeys,
  check({ stages }, prefix) {
    stages.forEach((stage, index) => {
      for (const name of ["eligible", "reward"] as const) {
        const key = `${prefix}stages[${index}].${name}`;
        if (stage[name] !== undefined)
          refuse(
            key,
            `\`${key}\` is given, but IQ-learning needs everyone randomised twice, and one final outcome. Leave it out, or use "q-learning".`,
          );
      }
    });
  },
  terms: ({ stages }) => contrastNames(stages[1]),
  contrasts: () => ({ haveTruth: true, haveIntervals: true }),
  learn(table, options, _, blank) {
    const data = readStages(
      table,
      options.stages.map((stage) => ({ ...stage, propensity: [] })),
      options.outcome,
      { blank },
    );
    const [first, second] = data.stages;
    const isEmpirical = options.density === "empirical";
    if (isEmpirical && options.target !== "mean" && data.rows > mostPairedRows) {
      const [most, rows] = [mostPairedRows, data.rows].map(formatInput);
      refuse(
        "density",
        `\`density\` is "empirical", which for this \`target\` takes at most ${most} rows, but there are ${rows}. Use "normal".`,
      );
    }
    const direction = directionOf(options);
    const y = direction === 1 ? data.outcome : data.outcome.map((value) => -value);
    const last = regressionOf(second);
    const coefficients = last.fit(y);
    const df = data.rows - coefficients.length;
    if (df < 1) throw new FitError("Stage 2 has no more rows than coefficients.");
    const [level, effect] = [
      combine(second.main, coefficients),
      combine(second.contrast, coefficients, second.main.length),
    ];
    const residuals = combine([y, level, times(second.treatment, effect)], [1, -1, -1]);
    const squares = innerProduct(residuals, residuals);

    const earlier = regressionOf(first);
    const [main, contrast] = [level, effect].map((values) =>
      fitLocationScale(earlier, values, options.spread === "constant"),
    );
    const model = new IqModel(
      main,
      contrast,
      Math.sqrt(squares / (data.rows - 1)),
      isEmpirical ? first.treatment : undefined,
    );
    const { figures, threshold } = aimOf(model, first, y, options);
    const { stage } = first;
    const firstRule: Rule = {
      treatment: stage.treatment,
      terms: [...new Set([...stage.main, ...stage.contrast])],
      score(people: Table, into) {
        const ones = filled(into, 1);
        const [main, contrast] = [stage.main, stage.contrast].map((terms) => [
          ones,
          ...terms.map((term) => lastingTermValues(people, term)),
        ]);
        firstScores(model, { main, contrast }, threshold, into);
      },
    };
    const secondRule = ruleOf(second, coefficients);
    return {
      rules: [firstRule, secondRule],
      figures,
      estimate(term) {
        const j = second.main.length + contrastNames(second.stage).indexOf(term);
        const se = Math.sqrt((last.solve(coefficients.map((_, k) => Number(k === j)))[j] * squares) / df);
        return waldEstimate(
          direction * second.coding * coefficients[j],
          second.coding * se,
          df,
          options.alpha,
          "difference",
        );
      },
      describe() {
        const names = ["intercept", ...stage.main, ...contrastNames(stage)];
        const named = (values?: Float64Array, sign = 1): object | undefined =>
          values && Object.fromEntries(names.map((name, j) => [name, sign * values[j]]));
        const share = treatedShareOf(first, firstScores(model, first, threshold, new Float64Array(data.rows)));
        const { summary, treatedShare } = describeRules(data, [secondRule]);
        const given = firstRule.terms.length > 0 ? `, given ${listed(firstRule.terms.map(termInWords))},` : "";
        const sentence = `Stage 1: give ${armInWords(first, true)} if${given} it has ${aimInWords(options, Object.values(figures)[0])}. ${shareInWords(first, share)}`;
        const details = {
          summary: [sentence, ...summary],
          treatedShare: { [stage.treatment]: share, ...treatedShare },
          mainMean: named(main.mean, direction),
          mainLogVariance: named(main.logVariance),
          contrastMean: named(contrast.mean, direction),
          contrastLogVariance: named(contrast.logVariance),
          errorSd: model.errorSd,
          residualCorrelation: model.correlation,
        };
        return { details, warnings: data.warnings };
      },
    };
  },
});
