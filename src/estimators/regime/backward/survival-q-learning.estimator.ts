import { tiesField } from "../../../models/survival/cox.ts";
import { sum } from "../../../numerics/sums.ts";
import type { Stream } from "../../../random/stream.ts";
import { refuse } from "../../../study/errors.ts";
import { choices } from "../../../study/fields.ts";
import { whenIs } from "../../../study/outcome-keys.ts";
import type { Warning } from "../../../study/results.ts";
import { noEquivalentInR } from "../../declaration.ts";
import { learner } from "../learner.ts";
import { bootstrapLimits, checkResamples, repeatFit, resamplingKeys } from "../resampling.ts";
import { describeRules, ruleOf } from "../rules.ts";
import {
  modelRoles,
  checkStages,
  coefficientNames,
  directionOf,
  modelKeys,
  regimeKeys,
  stagesField,
  termList,
} from "../stage-keys.ts";
import {
  fitSurvival,
  readSurvival,
  type SurvivalData,
  type SurvivalFit,
  type SurvivalOptions,
} from "./survival-fit.ts";

interface Options extends SurvivalOptions {
  readonly variance: "none" | "bootstrap";
  readonly resamples?: number;
  readonly interval?: "centred" | "percentile";
}

const timedKeys = {
  ...modelKeys,
  start: {
    kind: "column",
    defaultText: "0, at the first stage only",
    label: "Time of the decision",
    help: "The column of times at which this stage began.",
  },
  censoring: {
    ...termList,
    default: [],
    label: "Predictors of censoring",
    help: "Terms of the Cox model of censoring in this stage.",
  },
} as const;

/** One of these fits costs about as much as this many linear ones. */
const costOfFit = 10;

function resampledFits(data: SurvivalData, options: Options, stream: Stream): SurvivalFit["coefficients"][] {
  const { resamples = 1000 } = options;
  checkResamples(resamples, data.rows, costOfFit);
  const counts = new Float64Array(data.rows);
  const fits: SurvivalFit["coefficients"][] = [];
  repeatFit(resamples, () => {
    counts.fill(0);
    for (let draw = 0; draw < data.rows; draw++) counts[stream.index(data.rows)]++;
    fits.push(fitSurvival(data, options, counts).coefficients);
  });
  return fits;
}

function followUpWarnings(
  { outcome: time, status }: SurvivalData,
  { chances }: SurvivalFit,
  { horizon = Infinity }: Options,
): Warning[] {
  const warnings: Warning[] = [];
  const index = chances.findIndex((stage) => stage.some((chance) => chance < 0.02));
  if (index >= 0) {
    const message = `At stage ${index + 1} someone had a chance below 2% of being followed for so long. A few rows then carry much of the weight, and the estimate is unsteady.`;
    warnings.push({ code: "extreme-weights", message, key: `stages[${index}].censoring` });
  }
  const lastEvent = time.reduce((last, at, row) => (status[row] === 1 ? Math.max(last, at) : last), -Infinity);
  if (time.filter((at) => at > lastEvent).length > 0.02 * time.length) {
    const remedy =
      horizon <= lastEvent
        ? "Give those who reached the `horizon` that time and a status of 1."
        : "Set a `horizon` within follow-up, and give those who reached it that time and a status of 1.";
    warnings.push({
      code: "unobserved-tail",
      message: `Over 2% of the rows are censored after the last event. No weight can stand in for them, so mean times are too short. ${remedy}`,
      key: "horizon",
    });
  }
  return warnings;
}

export default learner<Options>({
  id: "survival-q-learning",
  title: "Q-learning for a censored time",
  summary: "Estimates the rules that give the longest mean time to an event, when people can leave between decisions.",
  reads: {
    shape: "person",
    roles: { ...modelRoles, "stages[].start": "number", "stages[].censoring": "term", time: "time", status: "status" },
  },
  estimand: "rules",
  inR: noEquivalentInR,
  fields: {
    stages: { ...stagesField(timedKeys), required: true },
    time: {
      kind: "column",
      default: "time",
      label: "Time",
      help: "The column of times from entry to the event or censoring.",
    },
    status: { kind: "column", default: "status", label: "Status", help: "1 for an event, and 0 for censoring." },
    horizon: {
      kind: "number",
      above: 0,
      max: 1e15,
      defaultText: "no limit",
      label: "Horizon",
      help: "Time past this does not count.",
    },
    better: { ...regimeKeys.better, label: "Better times are" },
    censoringModel: {
      kind: "choice",
      choices: choices({ cox: "Cox model", marginal: "Kaplan-Meier" }),
      default: "cox",
      label: "Model of censoring",
      help: "Kaplan-Meier ignores the predictors of censoring.",
    },
    ties: { ...tiesField, applies: whenIs("censoringModel", "cox") },
    variance: {
      kind: "choice",
      choices: choices({ none: "None", bootstrap: "Bootstrap" }),
      default: "none",
      label: "Intervals from",
      help: "Only the bootstrap gives intervals.",
    },
    ...resamplingKeys,
    term: regimeKeys.term,
    alpha: regimeKeys.alpha,
    seed: regimeKeys.seed,
  },
  check({ stages, time, status }, prefix) {
    for (const outcome of [time, status]) checkStages(stages, outcome, prefix);
    const index = stages.findIndex(({ start }, stage) => stage > 0 && start === undefined);
    const key = `${prefix}stages[${index}].start`;
    if (index >= 0) refuse(key, `\`${key}\` is missing. It must name the column of times at which that stage began.`);
  },
  terms: ({ stages }) => stages.flatMap(coefficientNames),
  learn(table, options, stream) {
    const data = readSurvival(table, options);
    const fit = fitSurvival(data, options);
    const rules = data.stages.map((stage, index) => ruleOf(stage, fit.coefficients[index], directionOf(options)));
    let resampled: SurvivalFit["coefficients"][] | undefined;
    return {
      rules,
      figures: { estimatedValue: fit.estimatedValue, censoredShare: 1 - sum(data.status) / data.rows },
      estimate(term) {
        const index = options.stages.findIndex((stage, at) => coefficientNames(stage, at).includes(term));
        const position = coefficientNames(options.stages[index], index).indexOf(term);
        const { main, coding } = data.stages[index];
        const [factor, scale] = position < main.length ? [1, "value" as const] : [coding, "log-ratio" as const];
        const estimate = factor * fit.coefficients[index][position];
        if (options.variance === "none") return { estimate, scale };
        const draws = Float64Array.from(
          (resampled ??= resampledFits(data, options, stream())),
          (it) => factor * it[index][position],
        );
        return { estimate, ...bootstrapLimits(estimate, draws, options.alpha, options.interval), scale };
      },
      describe: () => ({
        details: describeRules(data, rules),
        warnings: [...data.warnings, ...followUpWarnings(data, fit, options)],
      }),
    };
  },
});
