import { CoxSandwich, type CoxCorrection } from "../../models/survival/cox-sandwich.ts";
import { tiesField, type CoxFit } from "../../models/survival/cox.ts";
import { FitError, refuse } from "../../study/errors.ts";
import { choices, type Fields, type Values } from "../../study/fields.ts";
import { fitHazards, fitIntervals } from "./hazards.ts";
import { parallelEstimator, standardErrors, type Fitter } from "./method.ts";
import { cluster, covariates, survivalOptions, tOptions, variance, varianceLabels } from "./options.ts";
import { readSurvival, type SurvivalSample } from "./sample.ts";
import { dfMethod, satterthwaiteDf } from "./satterthwaite.ts";

const fields = {
  ...survivalOptions,
  cluster,
  covariates,
  variance: {
    ...variance,
    choices: choices({
      ...varianceLabels,
      mr: "Corrected martingale residuals (MR)",
      kcmr: "Kauermann-Carroll with MR",
      fgmr: "Fay-Graubard with MR",
      mdmr: "Mancl-DeRouen with MR",
      mbnmr: "Morel-Bokossa-Neerchal with MR",
    }),
    default: "md",
    help: "Mancl-DeRouen suits clusters of similar size, and Kauermann-Carroll with MR a CV of 0.5 or more.",
  },
  leverage: {
    kind: "choice",
    choices: choices({ published: "As published", centred: "Free of the arms' coding" }),
    default: "published",
    advanced: true,
    label: "Leverage",
    help: "The published corrections change a little if the arms' codes are swapped.",
  },
  ties: tiesField,
  ...tOptions,
  dfMethod,
} as const satisfies Fields;

type Options = Values<typeof fields>;

function varianceOf(sandwich: CoxSandwich, name: Options["variance"]): number {
  if (name === "model") return sandwich.model[0];
  const value = sandwich.variance(0, (name.replace(/mr$/, "") || "robust") as CoxCorrection, name.endsWith("mr"));
  if (value > 0 && value < Infinity) return value;
  throw new FitError(`The "${name}" variance is not positive. Choose another.`);
}

function intervalFitter(sample: SurvivalSample, options: Options): Fitter {
  const { estimate, variance } = fitIntervals(sample, options.ties);
  const se = { model: Math.sqrt(variance.model), robust: Math.sqrt(variance.robust) };
  const df = dfOf(sample, options);
  return {
    fit: () => ({ effect: { estimate, se: se[options.variance as keyof typeof se], df } }),
    details: () => ({ se }),
  };
}

function dfOf({ clusters, cluster, columns, time, varies }: SurvivalSample, { dfMethod }: Options): number {
  const spent = varies.filter((isVarying) => !isVarying).length;
  if (dfMethod === "clusters") return clusters - 1 - spent;
  const [sizes, arms] = [new Float64Array(clusters), new Float64Array(clusters)];
  for (let row = 0; row < time.length; row++) {
    if (sizes[cluster[row]]++ > 0 && arms[cluster[row]] !== columns[0][row])
      throw new FitError('A cluster holds both arms, so `dfMethod` must be "clusters".');
    arms[cluster[row]] = columns[0][row];
  }
  return satterthwaiteDf(sizes, arms, spent);
}

export default parallelEstimator<Options, SurvivalSample>({
  id: "marginal-cox",
  title: "Marginal Cox model for a parallel cluster trial",
  summary: "The population-average hazard ratio, with sandwich variances corrected for few clusters.",
  reads: {
    shape: "person",
    alsoTakes: ["start"],
    roles: { time: "time", status: "status", treatment: "arm", cluster: "cluster", covariates: "covariate" },
  },
  estimand: "marginal-effect",
  inR: '`survival::coxph` with a `cluster` gives the fit and the plain sandwich. The CoxBcv package gives the published corrections, though with covariates its "mr" and "kcmr" differ a little from the paper\'s equations, which we follow.',
  fields,
  outcomeKind: () => "survival",
  scale: () => "log-hazard-ratio",
  check({ start, variance }: Options & { readonly start?: string }) {
    if (start === undefined || variance === "robust" || variance === "model") return;
    refuse(
      "variance",
      `\`variance\` is "${variance}", but must be "robust" or "model" with \`start\`, as the corrections are published only for follow-up from 0.`,
    );
  },
  read: readSurvival,
  fitter(sample, options) {
    if (sample.start) return intervalFitter(sample, options);
    const needsLeverage = !["model", "robust", "mbn"].includes(options.variance);
    let fit: CoxFit;
    return {
      fit() {
        fit = fitHazards(sample, options.ties);
        const sandwich = new CoxSandwich(sample, fit, needsLeverage ? options.leverage : "none");
        const df = dfOf(sample, options);
        return { effect: { estimate: fit.coefficients[0], se: Math.sqrt(varianceOf(sandwich, options.variance)), df } };
      },
      details() {
        const sandwich = new CoxSandwich(sample, fit, options.leverage);
        const names = fields.variance.choices.map(({ value }) => value);
        return { se: standardErrors(names, (name) => varianceOf(sandwich, name)) };
      },
    };
  },
});
