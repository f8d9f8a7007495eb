// Strata as fixed effects.
import { FitError, refuse } from "../../study/errors.ts";
import { counted } from "../../study/format.ts";
import { indicatorsOf } from "../../table/codes.ts";
import { groupsOf, numbersOf, type Groups } from "../../table/columns.ts";
import { selectRows } from "../../table/table.ts";
import type { SampleReader } from "./sample.ts";

const mostStrata = 200;

/** One for each stratum but the first. */
export function indicatorColumns({ index, labels }: Groups): Float64Array[] {
  if (labels.length > mostStrata)
    refuse("strata", `\`strata\` has ${labels.length} levels, but this method takes at most ${mostStrata}.`);
  const columns = labels.slice(1).map(() => new Float64Array(index.length));
  for (let row = 0; row < index.length; row++) if (index[row] > 0) columns[index[row] - 1][row] = 1;
  return columns;
}

/** For a logit or log link, under which a stratum with no events, or nothing else, has an infinite coefficient. */
export const withoutFlatStrata =
  (read: SampleReader): SampleReader =>
  (table, options, kind) => {
    const isLinear = kind === "gaussian" || (options as { link?: string }).link === "identity";
    if (options.strata === undefined || isLinear) return read(table, options, kind);
    const { index, labels } = groupsOf(table, options.strata);
    const trials = options.trials === undefined ? undefined : numbersOf(table, options.trials);
    const y = (kind === "binomial" && !trials ? indicatorsOf : numbersOf)(table, options.outcome);
    const [hasEvent, hasOther] = [new Uint8Array(labels.length), new Uint8Array(labels.length)];
    for (let row = 0; row < y.length; row++) {
      if (y[row] > 0) hasEvent[index[row]] = 1;
      if (kind === "poisson" || y[row] < (trials?.[row] ?? 1)) hasOther[index[row]] = 1;
    }
    const varies = (stratum: number): boolean => hasEvent[stratum] + hasOther[stratum] === 2;
    const flat = labels.filter((_, stratum) => !varies(stratum)).length;
    if (flat === 0) return read(table, options, kind);
    if (flat === labels.length) throw new FitError("The outcome varies in no stratum.");
    const kept = Array.from(index.keys()).filter((row) => varies(index[row]));
    const { data, warnings } = read(selectRows(table, kept), options, kind);
    const message = `Left out ${counted(flat, "stratum", "strata")} in which the outcome does not vary, and which therefore ${flat === 1 ? "says" : "say"} nothing about a ratio.`;
    return { data, warnings: [...warnings, { code: "strata-dropped", message, key: "strata" }] };
  };
