import { sumOf } from "../../numerics/sums.ts";
import type { Fields, Values } from "../../study/fields.ts";
import type { Estimate, Fit } from "../../study/results.ts";
import type { Table } from "../../table/table.ts";
import type { Estimator } from "../estimator.ts";
import { removeFiller } from "./filler.ts";
import { geeFields } from "./gee-options.ts";

import { pathKeys, readPaths, unitsOf } from "./paths.ts";
import { structureOf } from "./structure.ts";
import { minPerCellKey, smartKeys } from "./tree-keys.ts";
import { checkQuestion } from "./tree.ts";

const fields = {
  ...pathKeys,
  cluster: geeFields.cluster,
  tree: smartKeys.tree,
  smartType: smartKeys.smartType,
  minPerCell: minPerCellKey,
} as const satisfies Fields;

export type PilotOptions = Values<typeof fields>;

function fit(table: Table, options: PilotOptions): Fit {
  const { arms, cells } = structureOf(options);
  const counts = cells.map(() => 0);
  for (const cell of readPaths(table, unitsOf(table, options.cluster).groups, options)) counts[cell]++;
  const estimates: Record<string, Estimate> = {};
  for (const first of arms) {
    const arm = sumOf(cells, (cell, index) => (cell.first === first ? counts[index] : 0));
    if (arm === 0 || first.isPlain) continue;
    const rate = sumOf(cells, (cell, index) => (cell.first === first && cell.response ? counts[index] : 0)) / arm;
    const se = Math.sqrt((rate * (1 - rate)) / arm);
    estimates[`responseRate(${first.label})`] = { estimate: rate, se, scale: "value" };
  }
  const cellCounts = Object.fromEntries(cells.map(({ name }, cell) => [name, counts[cell]]));
  return {
    estimates,
    details: { cellCounts, everyPathFilled: Math.min(...counts) >= options.minPerCell },
    warnings: [],
  };
}

const smartPilot: Estimator<PilotOptions> = {
  id: "smart-pilot",
  title: "Paths filled in a pilot SMART",
  summary: "Counts the clusters or people on each treatment path, and gives the response rates.",
  reads: {
    shape: "person",
    ifPresent: { cluster: "cluster" },
    roles: { treatment: "arm", response: "indicator", secondTreatment: "arm", cluster: "cluster" },
  },
  estimand: "none",
  inR: "No model is fitted. `table` gives the counts.",
  arrange: removeFiller,
  fields,
  check: checkQuestion,
  fit,
  replicateAnalysis: (options) => (table) => ({ rejects: fit(table, options).details.everyPathFilled === true }),
};

export default smartPilot;
