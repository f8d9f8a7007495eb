// The candidate models of a treatment's effect, linear and tree, each fitted to the rows that it is given.
import { HonestTrees } from "../../../models/trees/honest-tree.ts";
import { treeValue, type TreeNode } from "../../../models/trees/tree.ts";
import { formatNumber } from "../../../study/format.ts";
import { lastingTermValues } from "../../../table/terms.ts";
import { withContrastInMain } from "../backward/learner.ts";
import { type Arms } from "./cross-validation.ts";
import { armInWords, ruleOf, scoreInWords, termInWords, type Rule } from "../rules.ts";
import { type Candidate, type SelectionOptions } from "./keys.ts";
import { StageFit } from "../backward/stage-fit.ts";
import { contrastNames } from "../stage-keys.ts";
import { stageColumns, type StageData, type StagedData } from "../staged-data.ts";

/** A candidate, fitted. It holds until the next fit. */
export interface Fitted {
  /** Treated minus not. */
  readonly effect: (row: number) => number;
  rule(direction: number): Rule;
  words(direction: number): string;
  estimates?(): [term: string, estimate: number][];
  readonly tree?: TreeNode;
}

export function linearFitter(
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

export function treeFitter(
  { table }: StagedData,
  data: StageData,
  { contrast }: Candidate,
  y: Float64Array,
  { minLeaf, prune }: SelectionOptions,
): (training: Arms) => Fitted {
  const columns = stageColumns(table, data.eligible, contrast).slice(1);
  const trees = new HonestTrees(
    columns,
    Uint8Array.from(data.treatment, (arm) => Number(arm === 1)),
    y,
    minLeaf,
    prune,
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
export function regionsOf(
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
