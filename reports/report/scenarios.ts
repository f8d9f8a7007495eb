// Other versions of a study, set beside it.
import { withChanges } from "../../calculators/core/changes.ts";
import type { Design } from "../../calculators/core/design.ts";
import { readStudy } from "../../calculators/core/read-study.ts";
import { sizeKeys } from "../../calculators/core/sizes.ts";
import type { RunOptions } from "../../simulations/engine/options.ts";
import { runSimulation } from "../../simulations/engine/run.ts";
import type { WorkerPool } from "../../simulations/engine/worker-pool.ts";
import { runCalibration } from "../../simulations/planning/calibration.ts";
import { InputError, NoFormulaError, refuse, show } from "../../src/study/errors.ts";
import type { Draft } from "../../src/study/fields.ts";
import { formatChance, formatInput } from "../../src/study/format.ts";
import { verbatim } from "../../src/study/names.ts";
import { labelOf } from "../../src/study/paths.ts";
import type { Simulation, Study } from "../../src/study/results.ts";
import { inSentence, shortLabel } from "../values.ts";
import { table, type Block } from "./document.ts";
import { simulatedMeasure } from "./doubts.ts";
import { statedValue } from "./inputs.ts";

/** The library has every design at hand, and a page fetches them one by one. */
export type DesignNamed = (id: unknown) => Design | Promise<Design>;

export interface ScenarioResult {
  readonly label: string;
  /** If it is not the design of the plan. */
  readonly design?: Design;
  readonly study: Study;
  readonly participants?: number | null;
  readonly power?: number | null;
  /** For one that has no formula. */
  readonly simulation?: Simulation;
}

async function resultOf(
  pool: WorkerPool,
  study: Study,
  run: RunOptions,
  isDraft: boolean,
): Promise<Omit<ScenarioResult, "label">> {
  try {
    return await pool.call("answer", { study, data: run.data });
  } catch (error) {
    if (!(error instanceof NoFormulaError)) throw error;
  }
  if (isDraft) return { study };
  return study.solveFor === "power"
    ? { study, simulation: await runSimulation(pool, study, run) }
    : runCalibration(pool, study, run);
}

/** A scenario is changes to the study or, if it names its `design`, a whole study, which may be of another design. */
export async function runScenarios(
  pool: WorkerPool,
  design: Design,
  given: Draft,
  scenarios: Readonly<Record<string, Draft>>,
  run: RunOptions,
  isDraft: boolean,
  designNamed: DesignNamed,
): Promise<ScenarioResult[]> {
  const results = [];
  for (const [label, changes] of Object.entries(scenarios)) {
    try {
      const other =
        changes.design === undefined || changes.design === design.id ? undefined : await designNamed(changes.design);
      const study = readStudy(other ?? design, changes.design ? changes : withChanges(design, given, changes));
      const data = (other ?? design).takesData?.(study) ? run.data : undefined;
      results.push({ ...(await resultOf(pool, study, { ...run, data }, isDraft)), label, design: other });
    } catch (error) {
      if (error instanceof InputError) refuse("scenarios", `In the scenario ${show(label)}: ${error.message}`);
      throw error;
    }
  }
  return results;
}

/** `plans` are the rows for the study itself, the formula's last. */
export function scenariosTable(
  design: Design,
  plans: readonly ScenarioResult[],
  others: readonly ScenarioResult[],
  chance: string,
): Block {
  const [all, planned] = [[...plans, ...others], plans[plans.length - 1].study];
  const sizeLabels = new Map<string, string>();
  for (const { study, design: own = design } of all) {
    for (const key of sizeKeys(own, study))
      if (key !== "n" && key in study && !sizeLabels.has(key)) sizeLabels.set(key, labelOf(own.fields, key));
  }
  const sizes = [...sizeLabels.keys()];
  const changes = ({ study, design: other }: ScenarioResult): string[] => {
    const own = other ?? design;
    // Of another design's inputs, only those that the plan has too can be said to have changed.
    const differs = (key: string): boolean =>
      study[key] !== undefined &&
      (!other || key in planned) &&
      JSON.stringify(study[key]) !== JSON.stringify(planned[key]);
    const changed = Object.keys(own.fields).filter((key) => key !== "n" && !sizes.includes(key) && differs(key));
    return [
      ...(other ? [inSentence(other.title)] : []),
      ...changed.map(
        (key) =>
          `${inSentence(shortLabel(labelOf(own.fields, key)))} ${inSentence(statedValue(own, study, key, study[key]))}`,
      ),
    ];
  };
  const count = (value: unknown): string => (typeof value === "number" ? formatInput(value) : "");
  const rows = all.map((each) => [
    verbatim(each.label) + (changes(each).length > 0 ? ` (${changes(each).join("; ")})` : ""),
    ...sizes.map((key) => count(each.study[key])),
    count(each.participants ?? each.study.n),
    each.simulation
      ? (simulatedMeasure(each.simulation)?.text ?? "")
      : typeof each.power === "number"
        ? formatChance(each.power)
        : "",
  ]);
  const simulated = [plans[plans.length - 1], ...others].find(({ simulation }) => simulation)?.simulation;
  const method = simulated ? "by formula where there is one, and otherwise by simulation" : "by formula";
  const header = [
    "Scenario",
    ...sizeLabels.values(),
    "Participants",
    (simulated && simulatedMeasure(simulated)?.label) ?? chance,
  ];
  return table(`The plan beside other scenarios, ${method}${plans.length > 1 ? " but for the first row" : ""}.`, {
    header,
    rows,
  });
}
