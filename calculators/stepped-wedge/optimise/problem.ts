// What a search for a layout is given.
import { refuse, show } from "../../../src/study/errors.ts";
import type { Draft, Fields } from "../../../src/study/fields.ts";
import { readFields, readRecord } from "../../../src/study/validate.ts";
import type { Design } from "../../core/design.ts";
import { readStudy } from "../../core/read-study.ts";
import whole from "../additions.ts";
import type { Wedge } from "../inputs.ts";
import { searchKeys, type SearchKeys } from "./keys.ts";
import { asSequences, startingRows } from "./rows.ts";

export const wedgeDesign = whole as unknown as Design;

export interface Problem extends SearchKeys {
  /** Checked, with a stand-in for its layout. */
  readonly study: Wedge;
}

const chosenBySearch = "the search chooses each cluster's periods. Leave it out";

/** By key: the values that the search can work with besides none, and why it cannot with others. */
const limits: Readonly<Record<string, readonly [allowed: readonly unknown[], reason: string]>> = {
  layout: [[], chosenBySearch],
  sequences: [[], chosenBySearch],
  clustersPerSequence: [[], chosenBySearch],
  fill: [["equal"], chosenBySearch],
  scenario: [[], chosenBySearch],
  batches: [[1], "the search is for one batch. Search with that batch's clusters"],
  clusterSizes: [[], "the search takes the clusters to be alike. Give `clusterSize`"],
  blockSize: [[], "the sequences that are found need not divide into blocks. Leave it out"],
  randomisation: [["blocked"], "the sequences that are found need not divide into strata. Leave it out"],
  solveFor: [["power"], "the search needs the size and the effect, and finds the layout. Leave it out"],
  formula: [["gls", "marginal", "conditional"], "the search is for an analysis that models the correlations"],
  effectModel: [["immediate"], 'a sparse layout sees few exposure times, so the search needs "immediate"'],
  outcome: [["continuous", "binary", "count"], "the search does not cover a time to an event"],
  clusterAttrition: [[0], "the search cannot average over lost clusters. Put it under `truth` to test the result"],
  sizeAdjustment: [["inflated", "efficient"], 'the search cannot average over sizes. Set it to "efficient"'],
};

/** A value that is not valid at all is left for the study's own check to name. */
function checkLimits(study: Draft, keys: readonly string[]): void {
  for (const key of keys) {
    const [value, [allowed, reason], field] = [study[key], limits[key], (wedgeDesign.fields as Partial<Fields>)[key]];
    const isKnown = field?.kind !== "choice" || field.choices.some((choice) => choice.value === value);
    if (value !== undefined && isKnown && !allowed.includes(value))
      refuse(key, `\`${key}\` is ${show(value)}, but ${reason}.`);
  }
}

export function readProblem(input: unknown): Problem {
  const given = readRecord(input, "study", '{ "design": "stepped-wedge", ... }');
  if (given.design !== wedgeDesign.id)
    refuse(
      "design",
      `\`design\` is ${show(given.design)}, but must be "stepped-wedge", the one design that has a layout.`,
    );
  checkLimits(given, Object.keys(limits));
  const part = (isOwn: boolean): Draft =>
    Object.fromEntries(Object.entries(given).filter(([key]) => Object.hasOwn(searchKeys, key) === isOwn));
  const keys = readFields(searchKeys, part(true));
  const { periods, transitionPeriods } = keys;
  if (periods < transitionPeriods + 2)
    refuse(
      "periods",
      `\`periods\` is ${periods}, but with \`transitionPeriods\` must be at least ${transitionPeriods + 2}.`,
    );
  if (keys.periodCost + keys.participantCost === 0)
    refuse(
      "participantCost",
      "`participantCost` and `periodCost` are both 0, so every layout costs the same. Give one.",
    );
  // Two periods have no wedge that can be estimated, so a cluster that never switches stands in.
  const standIn = asSequences(startingRows(keys).with(0, "0".repeat(periods)));
  const study = readStudy(wedgeDesign, { ...part(false), ...standIn, solveFor: "power" });
  checkLimits(study, ["formula", "sizeAdjustment"]);
  return { ...keys, study: study as unknown as Wedge };
}
