// What a careful statistician would query in a file before trusting an analysis of it.
import { show } from "../../study/errors.ts";
import { counted, formatInput } from "../../study/format.ts";
import { codeIn } from "../../table/codes.ts";
import { cellsOf, rowNumber } from "../../table/columns.ts";
import { combinedLabels, levelsOf, type Levels } from "../../table/levels.ts";
import { codeWarnings } from "../../table/outlying.ts";
import { rowCount, type Table } from "../../table/table.ts";
import { hasRole, hasTrait } from "../declaration.ts";
import type { Preparation } from "./preparation.ts";

/** How many groups hold more than one arm. */
function mixedGroups(groups: Levels, arms: Levels): number {
  const armOf = new Int32Array(groups.levels.length).fill(-1);
  const mixed = new Set<number>();
  groups.index.forEach((group, row) => {
    const arm = arms.index[row];
    if (group < 0 || arm < 0) return;
    if (armOf[group] < 0) armOf[group] = arm;
    else if (armOf[group] !== arm) mixed.add(group);
  });
  return mixed.size;
}

const labelsOf = (table: Table, name: string): Levels => levelsOf(table, name, (cell) => cell);

const clusterName =
  /^(clust(er)?|site|cent(re|er)|school|class|practice|hospital|clinic|ward|village|community|household|facility|therapist)s?([ _.]?(id|no|num(ber)?|code|name))?$/i;

function suspectClusters(data: Preparation): void {
  const [treatment, cluster] = [data.uses("arm").at(0)?.name, data.uses("cluster").at(0)?.name];
  // A cluster changes arm over periods.
  if (treatment === undefined || data.options.period !== undefined) return;
  const { table } = data;
  const arms = levelsOf(table, treatment);
  if (cluster !== undefined) {
    const clusters = labelsOf(table, cluster);
    const mixed = mixedGroups(clusters, arms);
    if (hasTrait(data.reader, "arms-within-clusters") || mixed < Math.max(2, clusters.levels.length / 2)) return;
    const message = `In column ${show(cluster)}, ${formatInput(mixed)} of ${counted(clusters.levels.length, "cluster")} hold both arms. If clusters are numbered afresh in each arm, set \`cluster\` to both columns: ${JSON.stringify([treatment, cluster])}.`;
    return void data.suspicions.push({ code: "clusters-in-both-arms", message, key: "cluster" });
  }
  for (const name of Object.keys(table.columns)) {
    if (!clusterName.test(name) || Object.hasOwn(table.doubts ?? {}, name)) continue;
    const groups = labelsOf(table, name);
    const count = groups.levels.length;
    if (count < 3 || count > rowCount(table) / 1.5 || mixedGroups(groups, arms) > 0) continue;
    const remedy = hasRole(data.reader, "cluster") ? "Set `cluster`" : "Choose a method for cluster trials";
    const message = `Each of the ${formatInput(count)} groups in column ${show(name)} lies in one arm, as if whole clusters were randomised, but this analysis ignores them, so its intervals may be far too narrow. ${remedy}.`;
    return void data.suspicions.push({
      code: "clusters-ignored",
      message,
      key: hasRole(data.reader, "cluster") ? "cluster" : "method",
    });
  }
}

/** A slip in a label makes a cluster of one. */
function suspectLabels(data: Preparation): void {
  for (const { name, key } of data.options.trials === undefined ? data.uses("cluster") : []) {
    const { levels } = labelsOf(data.table, name);
    const [lone, second, ...others] = levels.toSorted((a, b) => a.count - b.count);
    if (others.length === 0 || lone.count > 1 || second.count < 5) continue;
    const message = `Row ${rowNumber(data.table, lone.firstRow)} alone has ${show(lone.cell)} in column ${show(name)}, where every other cluster has at least ${formatInput(second.count)} rows. Check that the label is not a slip.`;
    data.suspicions.push({ code: "lone-label", message, key });
  }
}

const idName =
  /^(id|usubjid|subjid|(pat(ient)?|subj(ect)?|participant|person|record|study|p|s)[ _.]?(id|no|num(ber)?)|patient|subject|participant)$/i;

function suspectRepeats(data: Preparation, clusterColumns: readonly string[]): void {
  const { table, options } = data;
  const { shape } = data.reader.reads;
  if ((shape !== "person" && shape !== "cluster-period") || options.trials !== undefined) return;
  const isUsable = (name: string): boolean => idName.test(name) && !Object.hasOwn(table.doubts ?? {}, name);
  const id = data.column("id") ?? Object.keys(table.columns).find(isUsable);
  // People are often numbered afresh in each cluster or stratum.
  const within = data.uses("cluster", "strata").map(({ name }) => name);
  const period = data.column("period");
  if (id === undefined || clusterColumns.includes(id)) return;
  const { index, count } = combinedLabels(table, [...within, ...(period === undefined ? [] : [period]), id]);
  const [ids, firstRows] = [cellsOf(table, id), new Int32Array(count).fill(-1)];
  // Start-stop rows repeat a person by design, and only a second event makes them dependent.
  const status = options.start === undefined ? undefined : data.column("status");
  if (status !== undefined && clusterColumns.length > 0) return;
  const counts = (row: number): boolean =>
    ids[row] !== null && (status === undefined || codeIn(cellsOf(table, status)[row]) === 1);
  const repeats = index.map((person, row) =>
    !counts(row) || (firstRows[person] < 0 && (firstRows[person] = row) >= 0) ? -1 : firstRows[person],
  );
  const row = repeats.findIndex((first) => first >= 0);
  if (row < 0) return;
  const rows = counted(repeats.filter((first) => first >= 0).length, "row");
  const remedy =
    status === undefined
      ? "Each row was taken as a different person. If they are not, remove the copies, or choose one row for each with `where`."
      : 'Each of these has an event, and they were taken as independent. For recurrent events use "marginal-cox", with this column as `cluster`.';
  const message = `Column ${show(id)} repeats an earlier label in ${rows}: rows ${rowNumber(table, repeats[row])} and ${rowNumber(table, row)} both have ${show(ids[row])}. ${remedy}`;
  data.suspicions.push({ code: "repeated-ids", message, key: "id" });
}

/** `clusterColumns` are those of the file that name the clusters. */
export function suspect(data: Preparation, clusterColumns: readonly string[]): void {
  for (const { name } of data.uses("outcome", "covariate", "term", "time", "exposure", "number"))
    data.suspicions.push(...codeWarnings(data.table, name));
  suspectClusters(data);
  suspectLabels(data);
  suspectRepeats(data, clusterColumns);
}
