import { stepsTaken } from "../../../models/survival/kaplan-meier.ts";
import { FitError, refuse } from "../../../study/errors.ts";
import { formatInput } from "../../../study/format.ts";
import { lastingTermValues } from "../../../table/terms.ts";
import { learner } from "../learner.ts";
import { overlapWarnings } from "../propensity.ts";
import { armInWords, shareInWords, stageInWords, treatedShareOf, type Rule } from "../rules.ts";
import { regimeRoles, directionOf, regimeKeys, stageKeys, stagesField, type Stage } from "../stage-keys.ts";
import { readStages, stageColumns } from "../staged-data.ts";
import { estimatorField, nobodyFollowed, WeightedValue, type Followed, type ValueOptions } from "./weighted-value.ts";

const cutKeys = {
  cutOn: {
    kind: "column",
    required: true,
    label: "Variable to cut",
    help: "The rule treats on one side of a cut in this column.",
  },
  cuts: {
    kind: "list",
    item: { kind: "number", min: -1e100, max: 1e100, label: "Cut", help: "A value of the column." },
    minLength: 1,
    maxLength: 10_000,
    required: true,
    label: "Cuts to try",
    help: "Each is tried in both directions.",
  },
} as const;

const limits = { regimes: 1_000_000, rowVisits: 1_000_000_000 };

/** Direction 1 treats above the cut, and −1 at or below it. */
interface Cut {
  readonly cut: number;
  readonly direction: number;
}

const decision = ({ cut, direction }: Cut, value: number): number => (value > cut ? direction : -direction);
const candidatesOf = ({ cuts = [] }: Stage): Cut[] =>
  cuts.flatMap((cut) => [1, -1].map((direction) => ({ cut, direction })));
const regimeCount = (stages: readonly Stage[]): number =>
  stages.reduce((count, { cuts = [] }) => count * 2 * cuts.length, 1);

/** The value of every candidate of the last stage at once, from running sums over its cuts in order. */
function lastStageScan(
  models: WeightedValue,
  values: Float64Array,
  options: ValueOptions,
): (before: Followed) => (candidate: Cut) => number {
  const last = options.stages.length - 1;
  const cuts = Float64Array.from(options.stages[last].cuts ?? []).sort();
  const bands = Int32Array.from(values, (value) => stepsTaken(cuts, value, "before"));
  const after = models.start();
  return (before) => {
    const [untreated, treated] = [-1, 1].map((arm) => {
      const { weights, augmentation } = models.advance(last, before, () => arm, after);
      const [totals, masses] = [new Float64Array(cuts.length + 1), new Float64Array(cuts.length + 1)];
      for (let row = 0; row < bands.length; row++) {
        totals[bands[row]] += weights[row] * models.outcome[row] + augmentation[row];
        masses[bands[row]] += weights[row];
      }
      for (const sums of [totals, masses]) for (let band = 1; band < sums.length; band++) sums[band] += sums[band - 1];
      return { totals, masses };
    });
    return ({ cut, direction }) => {
      const band = stepsTaken(cuts, cut, "before");
      const [below, above] = direction === 1 ? [untreated, treated] : [treated, untreated];
      const both = (key: "totals" | "masses"): number =>
        below[key][band] + (above[key][cuts.length] - above[key][band]);
      if (options.estimator !== "aipw" && both("masses") === 0) return NaN;
      return both("totals") / (options.estimator === "normalized-ipw" ? both("masses") : bands.length);
    };
  };
}

function search(
  models: WeightedValue,
  columns: readonly Float64Array[],
  options: ValueOptions,
): { value: number; cuts: Cut[] } {
  const candidates = options.stages.map(candidatesOf);
  const last = candidates.length - 1;
  const scan = lastStageScan(models, columns[last], options);
  const states = candidates.map(() => models.start());
  const sign = directionOf(options);
  let best: { value: number; cuts: Cut[] } | undefined;
  const visit = (chosen: readonly Cut[]): void => {
    const index = chosen.length;
    const valueOf = index === last ? scan(states[index]) : undefined;
    for (const candidate of candidates[index]) {
      if (!valueOf) {
        models.advance(index, states[index], (row) => decision(candidate, columns[index][row]), states[index + 1]);
        visit([...chosen, candidate]);
        continue;
      }
      const value = valueOf(candidate);
      // A gain of mere rounding error is a tie, which goes to the first.
      const isBetter = best ? sign * (value - best.value) > 1e-12 * Math.abs(value) : !Number.isNaN(value);
      if (isBetter) best = { value, cuts: [...chosen, candidate] };
    }
  };
  visit([]);
  if (!best) throw new FitError(nobodyFollowed);
  return best;
}

const ruleAt = ({ treatment, cutOn = "" }: Stage, cut: Cut): Rule => ({
  treatment,
  terms: [cutOn],
  score(people, into) {
    const values = lastingTermValues(people, cutOn);
    for (let row = 0; row < into.length; row++) into[row] = decision(cut, values[row]);
  },
});

export default learner<ValueOptions>({
  id: "value-search",
  title: "Value search over threshold rules",
  summary: "Tries every combination of simple cut-off rules, and keeps the one with the best estimated value.",
  reads: { shape: "person", roles: { ...regimeRoles, "stages[].cutOn": "number" } },
  estimand: "rules",
  inR: "We know of no R function that makes this exhaustive search. Each rule's value is estimated as in `DynTxRegime::optimalSeq`.",
  fields: {
    ...regimeKeys,
    stages: { ...stagesField({ ...stageKeys, ...cutKeys }), required: true },
    estimator: estimatorField,
  },
  check({ stages }, prefix) {
    if (regimeCount(stages) <= limits.regimes) return;
    const [count, most] = [regimeCount(stages), limits.regimes].map(formatInput);
    refuse(
      `${prefix}stages`,
      `The \`cuts\` of \`${prefix}stages\` make ${count} regimes, but at most ${most} can be searched. Use fewer cuts.`,
    );
  },
  terms: () => ["value"],
  learn(table, options) {
    const data = readStages(table, options.stages, options.outcome);
    if (regimeCount(options.stages.slice(0, -1)) * data.rows > limits.rowVisits) {
      refuse(
        "stages",
        `With ${formatInput(data.rows)} rows, the \`cuts\` before the last stage may make at most ${formatInput(Math.floor(limits.rowVisits / data.rows))} regimes. Use fewer cuts.`,
      );
    }
    const columns = data.stages.map(
      ({ stage, eligible }) => stageColumns(data.table, eligible, [stage.cutOn ?? ""])[1],
    );
    const models = new WeightedValue(data, options);
    const { value, cuts } = search(models, columns, options);
    return {
      rules: options.stages.map((stage, index) => ruleAt(stage, cuts[index])),
      figures: { estimatedValue: value },
      estimate: () => ({ estimate: value, scale: "value" }),
      describe() {
        const sentences = data.stages.map((stage, index) => {
          const { cut, direction } = cuts[index];
          const share = treatedShareOf(
            stage,
            columns[index].map((it) => decision(cuts[index], it)),
          );
          return `${stageInWords(stage)}: give ${armInWords(stage, direction === 1)} if ${stage.stage.cutOn} is above ${formatInput(cut)}; otherwise give ${armInWords(stage, direction !== 1)}. ${shareInWords(stage, share)}`;
        });
        const found = cuts.flatMap(({ cut, direction }, index): [string, number][] => [
          [`cut${index + 1}`, cut],
          [`direction${index + 1}`, direction],
        ]);
        const caution =
          "The value is the best of many estimates from the same data, so it is optimistic and has no interval.";
        return {
          details: { summary: [...sentences, caution], ...Object.fromEntries(found) },
          warnings: [...data.warnings, ...overlapWarnings(models.received)],
        };
      },
    };
  },
});
