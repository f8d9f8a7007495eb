import { FrailtyModel } from "../../models/frailty.ts";
import { solveCholesky } from "../../numerics/cholesky.ts";
import { spreadOf } from "../../numerics/standardise.ts";
import { solveUpper } from "../../numerics/triangular.ts";
import { Stream } from "../../random/stream.ts";
import { FitError, refuse } from "../../study/errors.ts";
import { choices, type Fields, type Values } from "../../study/fields.ts";
import { formatNumber } from "../../study/format.ts";
import { keys } from "../../study/keys.ts";
import type { Details, Estimate } from "../../study/results.ts";
import type { Estimator } from "../estimator.ts";
import { waldEstimate } from "../wald.ts";
import { centreKeys, readCentres, type Centres } from "./centres.ts";
import { baselineJumps, excessIncidence } from "./incidence.ts";

const fields = {
  ...centreKeys,
  landmark: {
    kind: "number",
    above: 0,
    max: 1e9,
    label: "Compare centres at",
    help: "A time at which to give each centre's excess incidence.",
  },
  variance: {
    kind: "choice",
    choices: choices({ model: "Model", robust: "Sandwich (Dharmarajan)" }),
    default: "model",
    advanced: true,
    label: "Variance",
    help: "The sandwich takes the centre effects as fixed, and is smaller.",
  },
  correlated: {
    kind: "boolean",
    default: true,
    advanced: true,
    label: "Let the causes' centre effects be correlated",
    help: "The model allows only a negative correlation.",
  },
  resamples: {
    ...keys.resamples,
    max: 2000,
    not: 1,
    default: 0,
    advanced: true,
    help: "For the standard errors of the excess incidences. 300 is enough.",
  },
  seed: { ...keys.seed, advanced: true },
  term: {
    kind: "text",
    defaultText: "the first",
    advanced: true,
    label: "Term to simulate",
    help: 'A column\'s name with the cause, such as "treatment1".',
  },
} as const satisfies Fields;

type Options = Values<typeof fields>;

const floor = 1e-6;

function estimatesOf(
  model: FrailtyModel,
  { names, scales, centres }: Centres,
  { variance, alpha }: Options,
): Record<string, Estimate> {
  const { parameters, factor } = model;
  const entries = [0, 1].flatMap((cause) =>
    names.map((name, j) => {
      const at = model.place(cause, centres + j);
      const column = parameters.map((_, other) => Number(other === at));
      solveCholesky(factor, column.length, column);
      const se = Math.sqrt(variance === "model" ? column[at] : model.informationAlong(column));
      return [
        `${name}${cause + 1}`,
        waldEstimate(parameters[at] / scales[j], se / scales[j], Infinity, alpha, "log-hazard-ratio"),
      ] as const;
    }),
  );
  return Object.fromEntries(entries);
}

/** `sorted` lists the centres in the order of their labels. */
function incidenceDetails(
  model: FrailtyModel,
  data: Centres,
  { landmark, resamples, seed }: Options,
  sorted: readonly number[],
): Details {
  if (landmark === undefined) return {};
  const last = data.time[data.order[0]];
  if (landmark > last)
    refuse(
      "landmark",
      `\`landmark\` is ${landmark}, but must be at most the last time observed, ${formatNumber(last, 6)}.`,
    );
  const byCause = (all: Float64Array): Float64Array[] => [0, 1].map((cause) => model.ofCause(cause, all));
  const fitted = byCause(model.parameters);
  const draws = Array.from({ length: resamples }, (_, resample) => {
    const stream = new Stream(seed, resample, "b");
    const noise = model.parameters.map(() => stream.normal());
    solveUpper(model.factor, noise.length, noise);
    const weights = new Float64Array(data.time.length);
    for (let left = weights.length; left > 0; left--) weights[stream.index(weights.length)]++;
    return excessIncidence(
      data,
      byCause(noise.map((value, j) => value + model.parameters[j])),
      baselineJumps(data, fitted, landmark, weights),
      2e5,
    );
  });
  const entries = excessIncidence(data, fitted, baselineJumps(data, fitted, landmark), 3e7).flatMap((excess, cause) => {
    const errorOf = (centre: number): number => spreadOf(draws.map((draw) => draw[cause][centre])).sd;
    return [
      [`excessIncidence${cause + 1}`, sorted.map((centre) => excess[centre])],
      [`excessIncidenceSe${cause + 1}`, resamples > 0 ? sorted.map(errorOf) : undefined],
    ];
  });
  return Object.fromEntries(entries) as Details;
}

const estimator: Estimator<Options> = {
  id: "competing-frailty",
  title: "Competing risks with correlated centre effects",
  summary: "A Cox model for each of two causes, with normal centre effects that may pull in opposite directions.",
  fields,
  fit(table, options) {
    const data = readCentres(table, options);
    const { labels, centres, warnings } = data;
    const loadings = [[1, 0], [0, 1], ...(options.correlated ? [[1, -1]] : [])];
    const model = new FrailtyModel([1, 2].map(data.likelihoodOf), centres, loadings, floor).fit();
    const [theta1, theta2, theta0 = 0] = model.variances.map((variance) => (variance < 2 * floor ? 0 : variance));
    const estimates = estimatesOf(model, data, options);
    if (Object.values(estimates).some(({ se = 0 }, at) => !(se * data.scales[at % data.scales.length] < 100))) {
      throw new FitError("The estimates are infinite: some group has no events of a cause.");
    }
    if (options.correlated && theta0 === 0) {
      const message =
        "The shared variance was estimated as 0. The model allows only a negative correlation between the causes, so a positive one would look the same.";
      warnings.push({ code: "correlation-at-boundary", message, key: "correlated" });
    }
    const sorted = [...labels.keys()].sort(
      (a, b) => Number(labels[a]) - Number(labels[b]) || String(labels[a]).localeCompare(String(labels[b]), "en"),
    );
    const details = {
      theta0,
      theta1,
      theta2,
      correlation: theta0 === 0 ? 0 : -theta0 / Math.sqrt((theta0 + theta1) * (theta0 + theta2)),
      centres: sorted.map((centre) => labels[centre]),
      centreEffects: sorted.map((centre) => [0, 1].map((cause) => model.parameters[model.place(cause, centre)])),
      ...incidenceDetails(model, data, options, sorted),
    };
    return { estimates, details, warnings };
  },
};

export default estimator;
