import { FitError, refuse, show } from "../../study/errors.ts";
import type { Estimator } from "../estimator.ts";
import { fitBayesian } from "./bayesian-fit.ts";
import { firstStates, readCourses, sortedCourses } from "./courses.ts";
import { fitLognormal } from "./lognormal-fit.ts";
import { fields, type TransitionOptions } from "./options.ts";
import { digitsOf, regimeNames } from "./regimes.ts";
import { checkSampler } from "./sampler-keys.ts";
import { fitWeighted } from "./weighted-fit.ts";

const namedRegimes = ({ compare = [], term }: TransitionOptions): string[] =>
  term === undefined || term === "difference" ? [...compare] : [...compare, term];

const transitionRegimes: Estimator<TransitionOptions> = {
  id: "transition-regimes",
  title: "Mean survival of induction-and-salvage regimes",
  summary:
    "Each regime's mean survival as a sum of transition times, by weighting, augmented weighting, lognormal regressions or a Bayesian nonparametric model.",
  reads: {
    shape: "person",
    roles: {
      covariates: "covariate",
      frontline: "indicator",
      time1: "number",
      state1: "number",
      time2: "number",
      state2: "number",
      salvage: "indicator",
      time3: "number",
      state3: "number",
      time: "time",
      status: "status",
    },
  },
  estimand: "regime-survival",
  inR: "`survival::survreg` gives the lognormal regression of each transition. We know of no R function that gives the regimes' means from them.",
  fields,
  check(options, prefix) {
    const { term, compare, resamples = 0 } = options;
    checkSampler(options, prefix);
    if (term === "difference" && !compare)
      refuse(`${prefix}term`, `\`${prefix}term\` is "difference", which needs \`${prefix}compare\`.`);
    if (resamples > 0 && resamples < 20)
      refuse(`${prefix}resamples`, `\`${prefix}resamples\` is ${resamples}, but must be 0, or at least 20.`);
    if (new Set(namedRegimes(options).map(digitsOf)).size > 1) {
      refuse(
        `${prefix}compare`,
        `The regimes of \`${prefix}compare\` and \`${prefix}term\` are ${show(namedRegimes(options))}, but must all have three digits, or all two.`,
      );
    }
  },
  fit(table, options, onProgress) {
    const courses = readCourses(table, options);
    const named = namedRegimes(options);
    const hasResponse = courses.state1.includes(firstStates.response);
    const digits = named.length > 0 ? digitsOf(named[0]) : hasResponse ? 3 : 2;
    if (hasResponse && digits === 2) {
      const key = options.compare ? "compare" : "term";
      refuse(key, `\`${key}\` is ${show(options[key])}, but some patients responded, so a regime has three digits.`);
    }
    const names = regimeNames(digits);
    if (options.estimator === "normalized-ipw") return fitWeighted(courses, names, options);
    if (![0, 1].every((arm) => courses.frontline.includes(arm)))
      throw new FitError("Everyone had the same frontline treatment.");
    if (options.estimator === "aipw") return fitWeighted(sortedCourses(courses), names, options);
    return (options.estimator === "lognormal" ? fitLognormal : fitBayesian)(
      sortedCourses(courses),
      names,
      options,
      onProgress,
    );
  },
};

export default transitionRegimes;
