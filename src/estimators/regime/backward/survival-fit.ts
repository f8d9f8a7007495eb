// Rose (2019), section 3.2: Q-learning of a restricted mean time, weighted for censoring within each stage.
import { fitCox, type Ties } from "../../../models/survival/cox.ts";
import { fitExponentialMean } from "../../../models/glm/exponential-mean.ts";
import { kaplanMeier, stepsTaken, survivalAt } from "../../../models/survival/kaplan-meier.ts";
import { combine, innerProduct, type Columns } from "../../../numerics/columns/arithmetic.ts";
import { FitError } from "../../../study/errors.ts";
import { formatInput } from "../../../study/format.ts";
import { indicatorsOf } from "../../../table/codes.ts";
import { numbersOf, refuseCell } from "../../../table/columns.ts";
import type { Table } from "../../../table/table.ts";
import { directionOf, type RegimeOptions } from "../stage-keys.ts";
import { designOf, readStages, singularTerm, stageColumns, type StagedData, type StageData } from "../staged-data.ts";

export interface SurvivalOptions extends RegimeOptions {
  readonly time: string;
  readonly status: string;
  readonly horizon?: number;
  readonly censoringModel: "cox" | "marginal";
  readonly ties?: Ties;
}

/** One stage, for those who reach it. Its clock starts at its decision. */
interface Spell {
  readonly data: StageData;
  readonly design: Columns;
  readonly censoringTerms: Columns;
  readonly gaps: Float64Array;
  /** The part of the gap before the horizon. */
  readonly gains: Float64Array;
  readonly censored: Float64Array;
}

export interface SurvivalData extends StagedData {
  readonly spells: readonly Spell[];
  readonly status: Float64Array;
}

export function readSurvival(whole: Table, options: SurvivalOptions): SurvivalData {
  const data = readStages(whole, options.stages, options.time, { needs: [options.status], blankIsUnreached: true });
  const { table, outcome: time, stages } = data;
  const { horizon = Infinity } = options;
  const status = indicatorsOf(table, options.status);
  const starts = stages.map(({ stage }) =>
    stage.start === undefined ? time.map(() => 0) : numbersOf(table, stage.start),
  );
  const spells = stages.map((stage, index): Spell => {
    const [gaps, gains, censored] = [0, 1, 2].map(() => new Float64Array(time.length));
    const next = stages.at(index + 1);
    for (let row = 0; row < time.length; row++) {
      const goesOn = next?.eligible[row] === 1;
      if (stage.eligible[row] === 0) {
        if (goesOn)
          refuseCell(table, next.stage.treatment, row, "must be empty, as the stage before was never reached");
        continue;
      }
      const [start, end] = [starts[index][row], goesOn ? starts[index + 1][row] : time[row]];
      if (end < start) {
        const column = (goesOn && next.stage.start) || options.time;
        refuseCell(
          table,
          column,
          row,
          `cannot come before the start of stage ${index + 1}, which is ${formatInput(start)}`,
        );
      }
      gaps[row] = end - start;
      gains[row] = Math.min(end, horizon) - Math.min(start, horizon);
      censored[row] = Number(!goesOn && status[row] === 0);
    }
    const censoringTerms = stageColumns(table, stage.eligible, stage.stage.censoring ?? []).slice(1);
    return { data: stage, design: designOf(stage), censoringTerms, gaps, gains, censored };
  });
  return { ...data, spells, status };
}

/** Each row's chance of still being followed just before a time into the stage. */
function followUp(
  { data, censoringTerms, gaps, censored }: Spell,
  weights: Float64Array,
  options: SurvivalOptions,
): (row: number, gap: number) => number {
  if (options.censoringModel === "marginal") {
    const curve = kaplanMeier(gaps, censored, { weights });
    return (_, gap) => survivalAt(curve, gap, "before");
  }
  try {
    const { times, cumulativeHazard, risks } = fitCox({
      columns: censoringTerms,
      time: gaps,
      status: censored,
      weights,
      ties: options.ties,
      mayDiverge: true,
    });
    return (row, gap) => Math.exp(-(cumulativeHazard[stepsTaken(times, gap, "before") - 1] ?? 0) * risks[row]);
  } catch (error) {
    if (!(error instanceof FitError)) throw error;
    throw new FitError(
      `The \`censoring\` model of stage ${data.index + 1} cannot be fitted: a term is constant there, or too few are censored. Use fewer terms, or set \`censoringModel\` to "marginal".`,
    );
  }
}

export interface SurvivalFit {
  /** By stage: β, then ψ. */
  readonly coefficients: readonly Float64Array[];
  readonly estimatedValue: number;
  /** By stage: the chance that each row that is used was followed for so long. */
  readonly chances: readonly Float64Array[];
}

/** `counts` says how often each row is in a resample. */
export function fitSurvival(
  { spells, rows }: SurvivalData,
  options: SurvivalOptions,
  counts?: Float64Array,
): SurvivalFit {
  const coefficients: Float64Array[] = [];
  const chances: Float64Array[] = [];
  let remaining: Float64Array = new Float64Array(rows);
  for (const spell of spells.toReversed()) {
    const { data, design, gaps, gains, censored } = spell;
    const present = counts ? data.eligible.map((is, row) => is * counts[row]) : data.eligible;
    const chanceOf = followUp(spell, present, options);
    const isKnown = (row: number): boolean => present[row] > 0 && censored[row] === 0;
    const chance = gaps.map((gap, row) => (isKnown(row) ? chanceOf(row, gap) : 1));
    const weights = present.map((count, row) => (isKnown(row) ? count / chance[row] : 0));
    const later = remaining;
    const fitted = fitExponentialMean(
      design,
      gains.map((gain, row) => gain + later[row]),
      weights,
      singularTerm(data.stage, data.index),
    );
    const effect = combine(data.contrast, fitted, data.main.length);
    remaining = combine(data.main, fitted).map(
      (level, row) => data.eligible[row] && Math.exp(level + directionOf(options) * Math.abs(effect[row])),
    );
    coefficients.unshift(fitted);
    chances.unshift(chance);
  }
  return { coefficients, chances, estimatedValue: innerProduct(remaining, spells[0].data.eligible, counts) / rows };
}
