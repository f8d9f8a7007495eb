// The figures that the cells of a sensitivity analysis hold.
import type { Design } from "../calculators/core/design.ts";
import type { GridCell, Sensitivity } from "../simulations/planning/grid.ts";
import type { Choice } from "../src/study/fields.ts";
import { labelOf } from "../src/study/paths.ts";
import type { Performance } from "../src/study/results.ts";
import { toTable, type Table } from "../src/table/table.ts";
import { detailFigures, ownFigures } from "./grids.ts";
import { detailLabel, isShareDetail } from "./labels.ts";

/** A figure that each cell has. `analysis` is a label, for a simulated grid. */
interface Measure {
  readonly key: string;
  readonly label: string;
  readonly isShare?: boolean;
  read(cell: GridCell, analysis: string): number | null | undefined;
}

export const analysesIn = ({ cells }: Sensitivity): string[] => [
  ...new Set(cells.flatMap((cell) => Object.keys(cell.simulation?.analyses ?? {}))),
];

function formulaMeasures(design: Design, { cells }: Sensitivity): Measure[] {
  const solved = new Set(cells.flatMap(({ calculation }) => calculation?.solved.key ?? []));
  const power: Measure = { key: "power", label: "Power", isShare: true, read: ({ calculation }) => calculation?.power };
  const answers = [...solved]
    .filter((key) => key !== "power")
    .map((key): Measure => ({
      key,
      label: labelOf(design.fields, key),
      read: ({ calculation }) => (calculation?.solved.key === key ? calculation.solved.value : undefined),
    }));
  const participants: Measure[] = solved.has("n")
    ? []
    : [{ key: "participants", label: "Participants", read: ({ calculation }) => calculation?.participants }];
  return [...answers, power, ...participants];
}

function simulatedMeasures({ cells }: Sensitivity): Measure[] {
  const measure = (
    key: string,
    label: string,
    isShare: boolean,
    read: (of: Performance) => number | undefined,
  ): Measure => ({
    key,
    label,
    isShare,
    read: ({ simulation }, analysis) =>
      simulation?.analyses[analysis] ? read(simulation.analyses[analysis]) : undefined,
  });
  const own = cells.flatMap(({ simulation }) =>
    Object.values(simulation?.analyses ?? {}).flatMap((it) => [...ownFigures(it).keys()]),
  );
  return [
    measure("power", "Simulated power", true, (it) => it.power),
    ...[...new Set(own)].map((path) =>
      measure(path, detailLabel(path), isShareDetail(path), (it) => new Map(detailFigures(it.details)).get(path)),
    ),
    measure("typeIError", "Type I error", true, (it) => it.typeIError),
    measure("coverage", "Interval coverage", true, (it) => it.coverage),
    measure("bias", "Bias", false, (it) => it.bias),
    measure("empiricalSe", "SD of the estimates", false, (it) => it.empiricalSe),
    measure("failed", "Failed fits", false, (it) => it.failed),
  ];
}

/** The figures that some cell has, the most telling first. */
export function measuresOf(design: Design, result: Sensitivity): Measure[] {
  const [all, labels] =
    result.by === "formula" ? [formulaMeasures(design, result), [""]] : [simulatedMeasures(result), analysesIn(result)];
  return all.filter(({ read }) =>
    result.cells.some((cell) => labels.some((label) => typeof read(cell, label) === "number")),
  );
}

/** A row for each cell and analysis, with every figure unrounded. */
export function sensitivityTable(design: Design, result: Sensitivity): Table {
  const measures = measuresOf(design, result);
  const nameOf = (key: string): string => (Object.hasOwn(result.vary, key) ? `${key}Achieved` : key);
  const rows = result.cells.flatMap((cell) => {
    const messages = (cell.problems ?? (cell.calculation ?? cell.simulation)?.warnings ?? []).map(
      ({ message }) => message,
    );
    return (cell.simulation ? Object.keys(cell.simulation.analyses) : [""]).map((analysis) => ({
      ...cell.inputs,
      ...(result.by === "simulation" && { analysis }),
      ...Object.fromEntries(measures.map(({ key, read }) => [nameOf(key), read(cell, analysis)])),
      ...(result.by === "simulation" && { powerMcse: cell.simulation?.analyses[analysis].powerMcse }),
      notes: messages.join(" "),
    }));
  });
  return toTable(rows);
}

/** What a learning curve can show, the most telling first. */
export function learningMeasures(design: Design, curve: Sensitivity): Choice[] {
  const known = measuresOf(design, curve);
  return ["regret", "value", "withinTolerance", "agreement.all", "power"].flatMap((value) =>
    known.filter(({ key }) => key === value).map(({ label }) => ({ value, label })),
  );
}
