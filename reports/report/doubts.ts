// The usual sensitivity table: each of the least certain inputs is moved down and up, with the others as planned.
import type { Design } from "../../calculators/core/design.ts";
import { effectKeys, sizeKeys } from "../../calculators/core/sizes.ts";
import type { RunOptions } from "../../simulations/engine/options.ts";
import type { WorkerPool } from "../../simulations/engine/worker-pool.ts";
import { firstPerformance } from "../../simulations/planning/check.ts";
import { runSensitivity } from "../../simulations/planning/sensitivity.ts";
import { suggestedValues } from "../../simulations/planning/suggestions.ts";
import type { Draft } from "../../src/study/fields.ts";
import { formatChance, formatInput, formatNumber } from "../../src/study/format.ts";
import { labelOf, numberPaths, valueAtPath } from "../../src/study/paths.ts";
import type { Calculation, Simulation, Study } from "../../src/study/results.ts";
import { accountOf } from "../accounts/accounts.ts";
import { detailLabel, isShareDetail } from "../labels.ts";
import { inSentence } from "../values.ts";
import { table, type Block } from "./document.ts";
import { inputLabel, statedValue } from "./inputs.ts";

interface Row {
  /** Absent for the plan itself. */
  readonly change?: readonly [path: string, value: number];
  /** The size that the formula would then ask for. */
  readonly needed?: number | null;
  /** Of the trial as it is sized. */
  readonly power?: number | null;
  readonly simulation?: Simulation;
}

export interface Doubts {
  readonly sizeKey?: string;
  readonly rows: readonly Row[];
}

interface Planned {
  readonly design: Design;
  readonly given: Draft;
  /** What was given, with the answer as an input. */
  readonly sized: Draft;
  readonly study: Study;
  readonly formula?: Calculation;
  readonly atSize?: Calculation;
  readonly simulation?: Simulation;
}

/** After the effect, in the order in which a reviewer would ask. */
const nuisances =
  "icc latentIcc rateCv kendallTau responseRate responseRate[0] responseRate[1] cac iac sd controlMedian eventProbability dispersion tieProbability attrition dropoutRate";

/** A simulated row has at most this many trials: enough to show a change of 5 points. */
const mostReplicates = 500;

function uncertainPaths({ design, study }: Planned): string[] {
  const numbers = numberPaths(design.fields, study);
  const usual = [
    ...effectKeys(design, study),
    ...nuisances.split(" ").filter((key) => key !== "sd" || "difference" in study),
  ];
  const paths = (accountOf(design, study).uncertain ?? usual).filter(
    (path) => numbers.includes(path) && valueAtPath(study, path) !== 0,
  );
  return paths.length > 0
    ? paths
    : sizeKeys(design, study)
        .filter((key) => key in study)
        .slice(0, 1);
}

function neighbours(design: Design, study: Study, path: string): number[] {
  const own = Number(valueAtPath(study, path));
  const others = suggestedValues(design, study, path)
    .map(Number)
    .filter((value) => Math.abs(value - own) > 1e-3 * Math.abs(own));
  const nearest = [others.findLast((value) => value < own), others.find((value) => value > own)];
  return nearest.flatMap((value) =>
    value === undefined ? [] : Number.isInteger(value) ? value : Number(value.toPrecision(3)),
  );
}

export async function runDoubts(pool: WorkerPool, planned: Planned, run: RunOptions): Promise<Doubts> {
  const { design, given, sized, study, formula, atSize, simulation } = planned;
  const isResampled = Boolean(design.isSlow?.(study) && run.data);
  const solvesSize = formula && sizeKeys(design, study).includes(formula.solved.key);
  const sizeKey = solvesSize && !isResampled ? formula.solved.key : undefined;
  const rows: Row[] = [
    { needed: formula?.solved.value, power: atSize?.power, simulation: formula ? undefined : simulation },
  ];
  for (const path of uncertainPaths(planned).slice(0, isResampled ? 1 : formula ? 4 : 2)) {
    const values = neighbours(design, study, path);
    const options = {
      ...run,
      replicates: Math.min(run.replicates, mostReplicates),
      vary: { [path]: values },
      by: formula ? "formula" : "simulation",
    } as const;
    const kept = await runSensitivity(pool, sized, { ...options, fixedSize: true });
    const resized =
      sizeKey && path !== sizeKey ? await runSensitivity(pool, given, { ...options, fixedSize: false }) : undefined;
    kept.cells.forEach(({ calculation, simulation, problems }, at) => {
      const needed = resized?.cells[at].calculation?.solved.value;
      if (!problems) rows.push({ change: [path, values[at]], needed, power: calculation?.power, simulation });
    });
  }
  return { sizeKey, rows };
}

/** What a simulation is judged by: its power, or else the quality of the regime that it learns. */
export function simulatedMeasure(simulation: Simulation): { label: string; text: string } | undefined {
  const { unconditionalPower, details, coverage } = firstPerformance(simulation);
  if (unconditionalPower !== undefined) return { label: "Power", text: formatChance(unconditionalPower) };
  const key = ["withinTolerance", "regret", "value"].find((name) => typeof details[name] === "number");
  if (key)
    return { label: detailLabel(key), text: (isShareDetail(key) ? formatChance : formatNumber)(Number(details[key])) };
  return coverage === undefined ? undefined : { label: "Interval coverage", text: formatChance(coverage) };
}

/** `chance` is the name of the formula's power, and `isCorrected` says that simulation has overruled it. */
export function doubtsTable(
  design: Design,
  study: Study,
  { sizeKey, rows }: Doubts,
  chance: string,
  isCorrected: boolean,
): Block {
  const hasSizes = sizeKey !== undefined && rows.slice(1).some(({ needed }) => needed !== undefined);
  const simulated = rows.at(-1)?.simulation;
  const figure = (simulated && simulatedMeasure(simulated)?.label) ?? chance;
  // A value that was calculated is rounded as the table of inputs rounds it.
  const planned = (path: string): unknown => {
    const value = Number(valueAtPath(study, path));
    return path === study.solveFor && !Number.isInteger(value) ? Number(value.toPrecision(3)) : value;
  };
  const cells = rows.map(({ change, needed, power, simulation }) => [
    change
      ? `${inputLabel(design, study, change[0])}: ${statedValue(design, study, ...change)}, in place of ${statedValue(design, study, change[0], planned(change[0]))}`
      : "As planned",
    ...(hasSizes ? [typeof needed === "number" ? formatInput(needed) : "none"] : []),
    simulation
      ? (simulatedMeasure(simulation)?.text ?? "none")
      : typeof power === "number"
        ? formatChance(power)
        : "none",
  ]);
  const method = simulated
    ? `Each change was simulated ${formatInput(simulated.replicates)} times, so a percentage has a Monte Carlo standard error of at most ${formatNumber(50 / Math.sqrt(simulated.replicates), 2)} points.`
    : `By formula${isCorrected ? ", which simulation corrected for this trial, so it is the change from the first row that counts" : ""}.`;
  const header = [
    "Assumption",
    ...(hasSizes ? [`${labelOf(design.fields, sizeKey)} needed`] : []),
    `${figure}${rows.some(({ change }) => change && sizeKeys(design, study).includes(change[0])) ? "" : " at the planned size"}`,
  ];
  return table(`The ${inSentence(figure)} if one assumption is changed. ${method}`, { header, rows: cells });
}
