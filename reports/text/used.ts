import { counted, listed } from "../../src/study/format.ts";
import type { DataUsed } from "../../src/study/results.ts";

/** "Used 120 rows: 120 people, 12 clusters and 31 events." */
export function usedText({ rows, people, clusters, events }: DataUsed): string {
  const counts = [
    ...(people === undefined ? [] : [counted(people, "person", "people")]),
    ...(clusters === undefined ? [] : [counted(clusters, "cluster")]),
    ...(events === undefined ? [] : [counted(events, "event")]),
  ];
  return `Used ${counted(rows, "row")}${counts.length > 0 ? `: ${listed(counts)}` : ""}.`;
}
