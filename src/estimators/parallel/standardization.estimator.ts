// Li et al.'s model-robust standardization: cluster- and individual-average effects, with the jackknife.
import { allocateCells, collapseCells, copyCellsWithout, type ClusterCells } from "../../models/cells.ts";
import { links } from "../../models/glm/links.ts";
import { dot } from "../../numerics/cholesky.ts";
import { FitError, InputError } from "../../study/errors.ts";
import { readValue } from "../../study/validate.ts";
import { completeNumbersOf, dropIncomplete, groupsOf, refuseCell } from "../../table/columns.ts";
import type { Table } from "../../table/table.ts";
import { choices, type Condition, type Draft, type Fields, type Values } from "../../study/fields.ts";
import { whenIs } from "../../study/outcome-keys.ts";
import { toClusterMeans } from "./linear.ts";
import { parallelEstimator, type Fitter, type Term } from "./method.ts";
import { cluster, countExposure, covariates, family, geeOptions, outcomeOptions } from "./options.ts";
import { quadrature, scaleOfLink, tOptions } from "./options.ts";
import { readSample, treatedClusters, treatmentColumn, type Sample } from "./sample.ts";
import { allocateLike, meanUnder, splitCovariates, workingModel, type WorkingModel } from "./working-model.ts";

const models = choices({
  "cluster-means": "Regression of cluster means",
  "linear-mixed": "Linear mixed model",
  "logistic-mixed": "Logistic mixed model",
  gee: "GEE",
});
const measures = choices({ difference: "Difference", ratio: "Ratio", "odds-ratio": "Odds ratio" });
const linkOfMeasure = { difference: "identity", ratio: "log", "odds-ratio": "logit" } as const;
const forGee: Condition = whenIs("model", "gee");

const chance = { kind: "number", min: 1e-6, max: 1 - 1e-6, label: "", help: "" } as const;

const fields = {
  ...outcomeOptions,
  cluster,
  covariates,
  model: {
    kind: "choice",
    choices: models,
    default: "cluster-means",
    label: "Working model",
    help: "It affects precision. The estimate is consistent even if the model is wrong.",
  },
  family: {
    ...family,
    default: (draft: Draft): string => (draft.model === "logistic-mixed" ? "binomial" : "gaussian"),
    defaultText: '"binomial" for a logistic mixed model, else "gaussian"',
    open: (draft) => family.choices.filter(({ value }) => value === "binomial" || draft.model !== "logistic-mixed"),
  },
  exposure: countExposure,
  measure: {
    kind: "choice",
    choices: measures,
    open: (draft) => measures.filter(({ value }) => value !== "odds-ratio" || draft.family === "binomial"),
    default: "difference",
    label: "Measure of effect",
    help: "How the arms' average outcomes are compared.",
  },
  probability: {
    kind: "custom",
    valid: "a number between 0 and 1, or the name of a column of them",
    read: (value, path) =>
      readValue(typeof value === "string" ? { ...chance, kind: "column" } : chance, value, path) as number | string,
    defaultText: "the share of clusters treated",
    advanced: true,
    label: "Chance of treatment",
    help: "The chance with which each cluster was randomised to treatment, or a column that holds each cluster's own.",
  },
  link: { ...geeOptions.link, applies: forGee },
  correlation: { ...geeOptions.correlation, applies: forGee },
  nonNegativeIcc: { ...geeOptions.nonNegativeIcc, applies: forGee },
  momentCorrection: { ...geeOptions.momentCorrection, applies: forGee },
  quadrature: { ...quadrature, applies: whenIs("model", "logistic-mixed") },
  ...tOptions,
  term: {
    ...tOptions.term,
    choices: choices({
      clusterAverage: "The effect on the average cluster",
      individualAverage: "The effect on the average participant",
      sizeContrast: "Their difference: the test of informative size",
    }),
    default: "clusterAverage",
  },
} as const satisfies Fields;

type Options = Values<typeof fields>;

interface SampleWithChances extends Sample {
  /** By cluster, where `probability` names a column. */
  readonly chances?: Float64Array;
}

function chancesIn(whole: Table, { probability: name, outcome, cluster }: Options): Float64Array | undefined {
  if (typeof name !== "string") return undefined;
  const { table } = dropIncomplete(whole, [outcome]);
  const [{ index, labels }, values] = [groupsOf(table, cluster), completeNumbersOf(table, name)];
  const chances = new Float64Array(labels.length);
  values.forEach((value, row) => {
    if (value === 0 || value === 1) throw new FitError("A cluster had no chance of being in the other arm.");
    if (!(value > 0 && value < 1)) refuseCell(table, name, row, "a chance of treatment must lie between 0 and 1");
    if ((chances[index[row]] ||= value) !== value)
      refuseCell(table, name, row, "an earlier row of its cluster has another value");
  });
  return chances;
}

/** The cluster-average and the individual-average effect. `rows` gives each cluster's size, and `chance` its chance of treatment. */
function averages(
  cells: ClusterCells,
  rows: (cluster: number) => number,
  model: WorkingModel,
  { isRefit, chance, measure }: { isRefit: boolean; chance: (cluster: number) => number; measure: Options["measure"] },
): number[] {
  const { count, starts, size, means, exposure, order } = cells;
  const coefficients = model.fit(isRefit);
  const [mean, effect] = [meanUnder(model), coefficients[treatmentColumn]];
  const [byCluster, byPerson] = [0, 1].map(() => [0, 0]);
  let people = 0;
  for (let index = 0; index < count; index++) {
    const arm = means[starts[index] * (order + 1) + treatmentColumn];
    let [time, observed, control, treated] = [0, 0, 0, 0];
    for (let cell = starts[index]; cell < starts[index + 1]; cell++) {
      const weight = size[cell] * (exposure ? exposure[cell] : 1);
      const predictor = dot(coefficients, means, cell * (order + 1)) - arm * effect;
      time += weight;
      observed += size[cell] * means[cell * (order + 1) + order];
      control += weight * mean(predictor);
      treated += weight * mean(predictor + effect);
    }
    if (arm === 1) treated += (observed - treated) / chance(index);
    else control += (observed - control) / (1 - chance(index));
    people += rows(index);
    byCluster[0] += control / time;
    byCluster[1] += treated / time;
    byPerson[0] += (rows(index) * control) / time;
    byPerson[1] += (rows(index) * treated) / time;
  }
  const { link } = links[linkOfMeasure[measure]];
  const effects = [
    link(byCluster[1] / count) - link(byCluster[0] / count),
    link(byPerson[1] / people) - link(byPerson[0] / people),
  ];
  if (effects.every(Number.isFinite)) return effects;
  throw new FitError("An arm's standardized mean lies outside the range in which the ratio exists.");
}

function jackknifed(estimate: number, deleted: readonly number[]): Term {
  const count = deleted.length;
  const mean = deleted.reduce((total, value) => total + value, 0) / count;
  const squares = deleted.reduce((total, value) => total + (value - mean) ** 2, 0);
  return { estimate, se: Math.sqrt(((count - 1) / count) * squares), df: count - 1 };
}

/** The cells that the working model is fitted to, and the rows of each cluster. */
function workingCells(sample: Sample, { model }: Options): { cells: ClusterCells; sizes: Float64Array } {
  const split = splitCovariates(sample, model !== "cluster-means");
  const { count, order } = split;
  const clusters = allocateCells(count, count, order);
  collapseCells(split, clusters);
  const sizes = clusters.size.slice();
  if (model === "cluster-means") toClusterMeans(split, clusters);
  if (model === "linear-mixed" && split.exposure) {
    // A linear model has no offset, so it is fitted to each row's own rate.
    const { exposure } = split;
    const means = split.means.map((value, at) =>
      at % (order + 1) === order ? value / exposure[(at - order) / (order + 1)] : value,
    );
    const squares = split.squares.map((value, cell) => value / exposure[cell] ** 2);
    clusters.exposure = undefined;
    collapseCells({ ...split, means, squares, exposure: undefined }, clusters);
  }
  const cells = model === "gee" || model === "logistic-mixed" ? split : clusters;
  const work = count * cells.starts[count] * order * (model === "logistic-mixed" ? 30 : 1);
  if (work > 2e8) {
    const message = `Refitting this model once for each of ${count} clusters would take too long. Use the "cluster-means" model, which takes up to about 10,000 clusters.`;
    throw new InputError({ key: "model", message });
  }
  return { cells, sizes };
}

function fitter(sample: SampleWithChances, options: Options): Fitter {
  let hasEqualSizes = false;
  return {
    fit() {
      const { cells, sizes } = workingCells(sample, options);
      const share = treatedClusters(cells) / cells.count;
      const chance = (index: number): number => sample.chances?.[index] ?? Number(options.probability ?? share);
      const settings = { isRefit: false, chance, measure: options.measure };
      const kept = allocateLike(cells);
      const whole = averages(cells, (index) => sizes[index], workingModel(cells, options), settings);
      const model = workingModel(kept, options);
      const deleted = Array.from(sizes, (_, left) => {
        copyCellsWithout(cells, left, kept);
        return averages(kept, (index) => sizes[index + Number(index >= left)], model, {
          ...settings,
          isRefit: left > 0,
          chance: (index) => chance(index + Number(index >= left)),
        });
      });
      const termOf = (pick: (effects: number[]) => number): Term => jackknifed(pick(whole), deleted.map(pick));
      hasEqualSizes = sizes.every((size) => size === sizes[0]);
      return {
        clusterAverage: termOf((effects) => effects[0]),
        individualAverage: termOf((effects) => effects[1]),
        sizeContrast: hasEqualSizes ? undefined : termOf((effects) => effects[0] - effects[1]),
      };
    },
    warnings() {
      const message =
        "The clusters are all of one size, so the two averages are the same and informative size cannot be tested.";
      return hasEqualSizes ? [{ code: "equal-sizes", message }] : [];
    },
  };
}

export default parallelEstimator<Options, SampleWithChances>({
  id: "standardization",
  title: "Model-robust standardization",
  summary: "The effect on the average cluster and on the average participant, even when cluster size is informative.",
  reads: {
    shape: "person",
    alsoTakes: ["trials"],
    roles: { outcome: "outcome", treatment: "arm", cluster: "cluster", covariates: "covariate", exposure: "exposure" },
  },
  estimand: "marginal-effect",
  inR: "`MRStdCRT::MRStdCRT_fit` with the same working model gives the estimates, and the standard errors of differences.",
  fields,
  outcomeKind: (options) => options.family,
  scale: (options) => scaleOfLink[linkOfMeasure[options.measure]],
  needsRows: ({ probability }) => typeof probability === "string",
  read(table, options, kind) {
    const { data, warnings } = readSample(table, options, kind);
    return { data: { ...data, chances: chancesIn(table, options) }, warnings };
  },
  fitter,
});
