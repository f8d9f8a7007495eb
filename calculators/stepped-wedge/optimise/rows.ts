// The rows that a cluster may follow, as text: 0 is control, 1 is treated, and - is not measured.
import type { LayoutRow } from "../layout.ts";
import type { SearchKeys } from "./keys.ts";

export const entriesOf = (row: string): LayoutRow => Array.from(row, (entry) => (entry === "-" ? null : Number(entry)));

/** A standard wedge, in which each cluster is measured for at most `reach` periods on each side of its switch. */
export function startingRows({ clusters, periods, transitionPeriods: gap }: SearchKeys, reach = periods): string[] {
  return Array.from({ length: clusters }, (_, cluster) => {
    const control = 1 + Math.floor(((cluster + 0.5) * (periods - 1 - gap)) / clusters);
    const before = "0".repeat(Math.min(reach, control)).padStart(control, "-");
    return (before + "-".repeat(gap) + "1".repeat(Math.min(reach, periods - control - gap))).padEnd(periods, "-");
  });
}

export function admissibility({ transitionPeriods: gap, everyClusterSwitches, gaps }: SearchKeys): RegExp {
  const switching = gaps ? `[-0]*0-{${gap},}1[-1]*` : `-*0+-{${gap}}1+-*`;
  const staying = gaps ? "-*0[-0]*|-*1[-1]*" : "-*0+-*|-*1+-*";
  return new RegExp(`^(?:${switching}${everyClusterSwitches ? "" : `|${staying}`})$`);
}

/** The admissible rows made by changing one entry, by moving one measurement, or by shifting the row one period. */
export function neighboursOf(row: string, admissible: RegExp): string[] {
  const withEntry = (text: string, at: number, entry: string): string => text.slice(0, at) + entry + text.slice(at + 1);
  const found = new Set<string>();
  for (let at = 0; at < row.length; at++) {
    for (const entry of "01-") found.add(withEntry(row, at, entry));
    for (let other = 0; other < row.length && row[at] !== "-"; other++)
      if (row[other] === "-") for (const entry of "01") found.add(withEntry(withEntry(row, at, "-"), other, entry));
  }
  for (const first of ["-", row[0]]) found.add(first + row.slice(0, -1));
  for (const last of ["-", row.slice(-1)]) found.add(row.slice(1) + last);
  return [...found].filter((other) => other !== row && admissible.test(other));
}

/** Every admissible row, since each can be reached from any other; or undefined if there are more than `most`. */
export function allRows(keys: SearchKeys, most: number): string[] | undefined {
  const [found, admissible] = [new Set(startingRows(keys)), admissibility(keys)];
  for (const row of found) {
    for (const other of neighboursOf(row, admissible)) found.add(other);
    if (found.size > most) return undefined;
  }
  return [...found];
}

/** The clusters' rows as sequences, in the order in which they switch. A layout has at least two. */
export function asSequences(rows: readonly string[]): { layout: LayoutRow[]; clustersPerSequence: number[] } {
  const switchOf = (row: string): number =>
    row.includes("1") ? row.indexOf("1") - Number(!row.includes("0")) / 2 : row.length;
  const distinct = [...new Set(rows)].sort(
    (a, b) => switchOf(a) - switchOf(b) || a.search(/\d/) - b.search(/\d/) || (a < b ? -1 : 1),
  );
  if (distinct.length === 1)
    return { layout: [rows[0], rows[0]].map(entriesOf), clustersPerSequence: [1, rows.length - 1] };
  return {
    layout: distinct.map(entriesOf),
    clustersPerSequence: distinct.map((row) => rows.filter((other) => other === row).length),
  };
}
