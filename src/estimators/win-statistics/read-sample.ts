import { InputError, refuse, show } from "../../study/errors.ts";
import { counted, formatInput } from "../../study/format.ts";
import type { Warning } from "../../study/results.ts";
import { armsOf } from "../../table/codes.ts";
import { dropIncomplete, groupsOf } from "../../table/columns.ts";
import type { Table } from "../../table/table.ts";
import { endpointsOf, type WinOptions } from "./options.ts";
import type { Labels, Level, Sample } from "./pairs/sample.ts";
import { pathFor } from "./pairs/scorer.ts";
import { readLevel } from "./read-levels.ts";

/** The time for a hierarchy that cannot be sorted grows with the square of its size. */
export const mostHierarchyRows = 200_000;
const mostCategories = 200;

function categoriesOf(levels: readonly Level[]): Sample["categories"] {
  const [level] = levels;
  if (levels.length > 1 || level.kind !== "ordered" || level.events || level.threshold > 0) return undefined;
  if (!level.values.every(Number.isInteger)) return undefined;
  const lowest = level.values.reduce((a, b) => Math.min(a, b));
  const count = level.values.reduce((a, b) => Math.max(a, b)) - lowest + 1;
  return count <= mostCategories ? { lowest, count } : undefined;
}

function labelsOf(table: Table, name: string | undefined): Labels | undefined {
  if (name === undefined) return undefined;
  const { index, labels } = groupsOf(table, name);
  return { index, count: labels.length };
}

function emptyRowWarnings({ levels, arms, size }: Sample): Warning[] {
  const columns = levels.map((level) => (level.kind === "ordered" ? level.values : level.followUp));
  const empty = arms.filter((_, row) => columns.every((column) => Number.isNaN(column[row]))).length;
  if (empty === 0) return [];
  const message = `${counted(empty, "row")} of ${size} had no outcome and tied with everyone. That draws every measure but the win ratio towards no effect. To leave such rows out, remove them.`;
  return [{ code: "empty-outcomes", message }];
}

export function readSample(whole: Table, options: WinOptions): { sample: Sample; table: Table; warnings: Warning[] } {
  const { treatment, treated } = options;
  const { table, warnings } = dropIncomplete(whole, [treatment]);
  const arms = armsOf(table, treatment, { treated });
  const endpoints = endpointsOf(options);
  for (const { outcome } of endpoints) {
    if (outcome === treatment)
      refuse("treatment", `\`treatment\` is ${show(treatment)}, but must not be an outcome too.`);
  }
  const levels = endpoints.map((endpoint) => readLevel(table, endpoint, warnings));
  const sample: Sample = {
    size: arms.length,
    arms,
    weights: new Float64Array(arms.length).fill(1),
    levels,
    categories: categoriesOf(levels),
    clusters: labelsOf(table, options.cluster),
    strata: labelsOf(table, options.strata),
  };
  if (sample.size > mostHierarchyRows && pathFor(sample) === "bit-sets") {
    const message = `The table has ${formatInput(sample.size)} rows, and the limit for this hierarchy is ${formatInput(mostHierarchyRows)}.`;
    throw new InputError({ key: "data", message });
  }
  return { sample, table, warnings: [...warnings, ...emptyRowWarnings(sample)] };
}
