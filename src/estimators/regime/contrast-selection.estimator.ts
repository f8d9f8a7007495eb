// Wang and Tom (2025): at each stage, cross-validation chooses the model of the treatment's effect.
import { HonestTrees } from "../../models/honest-tree.ts";
import { treeValue, type TreeNode } from "../../models/tree.ts";
import type { Stream } from "../../random/stream.ts";
import { refuse, show } from "../../study/errors.ts";
import { formatInput, formatNumber } from "../../study/format.ts";
import type { Warning } from "../../study/results.ts";
import { lastingTermValues } from "../../table/terms.ts";
import { withContrastInMain } from "./backward-learner.ts";
import { crossValidate, testDifference, type Arms } from "./cross-validation.ts";
import { standardDeviation } from "./iq-model.ts";
import { learner } from "./learner.ts";
import {
  armInWords,
  ruleOf,
  scoreInWords,
  shareInWords,
  stageInWords,
  termInWords,
  treatedShareOf,
  type Rule,
} from "./rules.ts";
import {
  candidatesAt,
  checkSelection,
  selectionKeys,
  widenedStages,
  type Candidate,
  type SelectionOptions,
} from "./selection-keys.ts";
import { StageFit } from "./stage-fit.ts";
import { contrastNames, directionOf } from "./stage-keys.ts";
import { readStages, settledOrder, stageColumns, type StageData, type StagedData } from "./staged-data.ts";

/** A candidate, fitted. It holds until the next fit. */
interface Fitted {
  /** Treated minus not. */
  readonly effect: (row: number) => number;
  rule(direction: number): Rule;
  words(direction: number): string;
  estimates?(): [term: string, estimate: number][];
  readonly tree?: TreeNode;
}

function linearFitter(
  { table }: StagedData,
  data: StageData,
  { contrast }: Candidate,
  y: Float64Array,
): (training: Arms) => Fitted {
  const stage = withContrastInMain({ ...data.stage, contrast });
  const columns = (terms: readonly string[]): StageData["main"] => stageColumns(table, data.eligible, terms);
  const own = { ...data, stage, main: columns(stage.main), contrast: columns(contrast) };
  const fit = new StageFit(own, "g-estimation");
  const weights = new Float64Array(y.length);
  return (training) => {
    weights.fill(0);
    for (const rows of training) for (const row of rows) weights[row] = 1;
    fit.fit(y, weights);
    return {
      effect: (row) => 2 * fit.effect[row],
      rule: (direction) => ruleOf(own, fit.coefficients, direction),
      words: (direction) =>
        contrast.length > 0
          ? scoreInWords(own, ruleOf(own, fit.coefficients, direction))
          : `give ${armInWords(own, direction * fit.coefficients[own.main.length] > 0)} to everyone`,
      estimates: () =>
        contrastNames(stage).map((term, j) => [term, own.coding * fit.coefficients[own.main.length + j]]),
    };
  };
}

function treeFitter(
  { table }: StagedData,
  data: StageData,
  { contrast }: Candidate,
  y: Float64Array,
  minLeaf: number,
): (training: Arms) => Fitted {
  const columns = stageColumns(table, data.eligible, contrast).slice(1);
  const trees = new HonestTrees(
    columns,
    Uint8Array.from(data.treatment, (arm) => Number(arm === 1)),
    y,
    minLeaf,
  );
  const [shaping, filling] = [new Float64Array(y.length), new Int32Array(y.length)];
  return (training) => {
    let count = 0;
    shaping.fill(0);
    for (const rows of training) {
      for (let at = 0; at < rows.length; at++) {
        if (at % 2 === 1) shaping[rows[at]] = 1;
        else filling[count++] = rows[at];
      }
    }
    const tree = trees.fit(shaping, filling.subarray(0, count));
    return {
      tree,
      effect: (row) => treeValue(tree, columns, row),
      rule: (direction) => ({
        treatment: data.stage.treatment,
        terms: contrast,
        score(people, into) {
          const values = contrast.map((term) => lastingTermValues(people, term));
          for (let row = 0; row < into.length; row++) into[row] = direction * treeValue(tree, values, row);
        },
      }),
      words(direction) {
        const regions = regionsOf(tree, contrast, (value) => Number(direction * value > 0));
        if (regions.length === 1) return `give ${armInWords(data, regions[0].effect === 1)} to everyone`;
        const treated = regions.filter(({ effect }) => effect === 1).map(({ when }) => when);
        const rest = treated.length > 6 ? `, or in ${treated.length - 6} further regions of the tree` : "";
        return `give ${armInWords(data, true)} if ${treated.slice(0, 6).join(", or if ")}${rest}; otherwise give ${armInWords(data, false)}`;
      },
    };
  };
}

type Bounds = readonly (readonly [above: number, atMost: number])[];

/** The leaves in words, with neighbours merged where `read` gives them the same value. */
function regionsOf(
  node: TreeNode,
  terms: readonly string[],
  read: (value: number) => number,
  bounds: Bounds = terms.map(() => [-Infinity, Infinity]),
): { when: string; effect: number }[] {
  const conditions = bounds.flatMap(([above, atMost], term) => {
    const limits = [
      above > -Infinity && `above ${formatNumber(above, 4)}`,
      atMost < Infinity && `at most ${formatNumber(atMost, 4)}`,
    ].filter(Boolean);
    return limits.length > 0 ? `${termInWords(terms[term])} is ${limits.join(" but ")}` : [];
  });
  const when = conditions.join(" and ") || "always";
  if (!node.split) return [{ when, effect: read(node.value) }];
  const { term, cut, below, above } = node.split;
  const parts = [
    ...regionsOf(below, terms, read, bounds.with(term, [bounds[term][0], cut])),
    ...regionsOf(above, terms, read, bounds.with(term, [cut, bounds[term][1]])),
  ];
  return parts.every(({ effect }) => effect === parts[0].effect) ? [{ when, effect: parts[0].effect }] : parts;
}

interface Choice {
  readonly stage: StageData;
  readonly candidates: readonly Candidate[];
  readonly chosen: Candidate;
  readonly fitted: Fitted;
  readonly evidence?: { readonly difference: number; readonly risk: Readonly<Record<string, number>> };
}

function choose(
  data: StagedData,
  stage: StageData,
  y: Float64Array,
  options: SelectionOptions,
  stream: Stream,
): Choice {
  const { splits, validationShare, protect, halvings = 20, minLeaf } = options;
  const candidates = candidatesAt(options, stage.index);
  const fitters = candidates.map((it) =>
    it.model === "tree" ? treeFitter(data, stage, it, y, minLeaf) : linearFitter(data, stage, it, y),
  );
  const everyone = settledOrder(data, directionOf(options));
  const arms = [-1, 1].map((arm) => everyone.filter((row) => stage.treatment[row] === arm));
  const refit = (index: number): Fitted => fitters[index](arms.map((rows) => stream.shuffle(rows)));
  if (candidates.length === 1) return { stage, candidates, chosen: candidates[0], fitted: refit(0) };

  // A model that is singular on all the rows is named here, and not lost among failed splits.
  candidates.forEach(({ model }, index) => model === "linear" && fitters[index](arms));
  const position = stageColumns(data.table, stage.eligible, matchingTerms(options, stage))
    .slice(1)
    .map((column) => {
      const sd = standardDeviation(column.filter((_, row) => stage.eligible[row] === 1)) || 1;
      return column.map((value) => value / sd);
    });
  const models = fitters.map((fitter) => (training: Arms) => fitter(training).effect);
  const contest = { models, y, position, splits, validationShare, stream };
  const validation = crossValidate(contest, arms);
  const { risks, rival, difference } = validation;
  const test = protect === undefined ? undefined : testDifference(contest, arms, validation, halvings);
  const index = (test ? test.p < (protect ?? 0) : difference > 0) ? rival : 0;
  const risk = Object.fromEntries(candidates.map(({ label }, at) => [label, risks[at]]));
  return {
    stage,
    candidates,
    chosen: candidates[index],
    fitted: refit(index),
    evidence: { risk, difference, ...test },
  };
}

/** The stage's own tailoring variables or, if it names none, its candidates'. */
function matchingTerms({ stages }: SelectionOptions, { index, stage }: StageData): readonly string[] {
  return stages[index].contrast.length > 0 ? stages[index].contrast : stage.contrast;
}

/** In units of one row's share of a fit. Matching grows with the square of the validation rows. */
const mostWork = 300_000_000;

function checkWork(options: SelectionOptions, rows: number): void {
  const { stages, splits, protect, halvings = 20, validationShare } = options;
  const fits = stages.reduce((total, _, index) => {
    const { length } = candidatesAt(options, index);
    return total + (length > 1 ? length * rows + (validationShare * rows) ** 2 / 100 : 0);
  }, 0);
  const most = Math.floor(mostWork / fits / (protect === undefined ? 1 : 2 * halvings + 1));
  if (splits <= most) return;
  refuse(
    "splits",
    `\`splits\` is ${splits}, but with ${formatInput(rows)} rows and these options it may be at most ${formatInput(most)}. Fewer \`halvings\` or a smaller \`validationShare\` allow more.`,
  );
}

function confoundedTreeWarnings({ stage: { stage, index }, candidates }: Choice): Warning[] {
  const shared = stage.propensity?.find((term) => stage.main.includes(term) || stage.contrast.includes(term));
  if (shared === undefined || stage.probability !== undefined || candidates.every(({ model }) => model !== "tree"))
    return [];
  const message = `At stage ${index + 1}, ${show(shared)} predicts both treatment and outcome. A tree compares raw means within its leaves, so it may be confounded.`;
  return [{ code: "tree-ignores-propensity", message, key: `stages[${index}].propensity` }];
}

export default learner<SelectionOptions>({
  id: "contrast-selection",
  title: "Choice of rule by cross-validation",
  summary:
    "Chooses at each stage between a linear rule, a tree and other candidates, and can test whether the richer one is better.",
  fields: selectionKeys,
  check: checkSelection,
  terms: (options) => widenedStages(options).flatMap(contrastNames),
  modelledStages: widenedStages,
  learn(table, options, makeStream) {
    const data = readStages(table, widenedStages(options), options.outcome);
    checkWork(options, data.rows);
    const [stream, direction, passed] = [makeStream(), directionOf(options), data.outcome.slice()];
    const choices = data.stages
      .toReversed()
      .map((stage) => {
        const { reward, eligible, treatment } = stage;
        if (reward) for (let row = 0; row < passed.length; row++) passed[row] += reward[row];
        const choice = choose(data, stage, passed, options, stream);
        for (let row = 0; row < passed.length; row++) {
          const effect = eligible[row] * choice.fitted.effect(row);
          passed[row] += effect * (Number(direction * effect > 0) - Number(treatment[row] === 1));
        }
        return choice;
      })
      .reverse();
    const estimates = new Map(choices.flatMap(({ fitted }) => fitted.estimates?.() ?? []));
    const tallies: Record<string, number> = {};
    for (const { stage, candidates, chosen, evidence } of choices) {
      if (!evidence) continue;
      for (const it of candidates) tallies[`selected.${stage.stage.treatment}.${it.label}`] = Number(it === chosen);
      tallies[`meanDifference.${stage.stage.treatment}`] = evidence.difference;
    }
    const byStage = <Value>(read: (choice: Choice) => Value): Record<string, Value> =>
      Object.fromEntries(choices.map((choice) => [choice.stage.stage.treatment, read(choice)]));
    return {
      rules: choices.map(({ fitted }) => fitted.rule(direction)),
      terms: [...estimates.keys()],
      tallies,
      estimate: (term) => ({ estimate: estimates.get(term) ?? 0, scale: "difference" }),
      describe() {
        const shareOf = ({ stage, fitted }: Choice): number =>
          treatedShareOf(
            stage,
            passed.map((_, row) => direction * fitted.effect(row)),
          );
        const details = {
          summary: choices.map(
            (it) =>
              `${stageInWords(it.stage)}, by the model ${show(it.chosen.label)}: ${it.fitted.words(direction)}. ${shareInWords(it.stage, shareOf(it))}`,
          ),
          treatedShare: byStage(shareOf),
          selection: byStage(({ evidence, chosen }) => ({ ...evidence, chosen: chosen.label })),
          trees: byStage(
            ({ fitted, chosen }) => fitted.tree && regionsOf(fitted.tree, chosen.contrast, (value) => value),
          ),
        };
        return { details, warnings: [...data.warnings, ...choices.flatMap(confoundedTreeWarnings)] };
      },
    };
  },
});
