import { fitCensoredNormal } from "../../models/survival/censored-normal.ts";
import { gather } from "../../models/rows.ts";
import { dot } from "../../numerics/cholesky.ts";
import { spreadOf } from "../../numerics/standardise.ts";
import { Stream } from "../../random/stream.ts";
import { FitError } from "../../study/errors.ts";
import type { Estimate, Fit, Warning } from "../../study/results.ts";
import type { OnFitProgress } from "../estimator.ts";
import { refitsOf } from "../refits.ts";
import { levelEstimate, waldEstimate } from "../wald.ts";
import type { Courses } from "./courses.ts";
import { pathMoment, type LogTime } from "./moments.ts";
import type { TransitionOptions } from "./options.ts";
import {
  entriesOf,
  fitting,
  Totals,
  transitionsOf,
  type Law,
  type Transition,
  type TransitionName,
} from "./transitions.ts";

/** For each frontline treatment, where deaths before salvage leave no closed form. */
const simulatedLives = 100_000;

class Lognormal implements Law {
  /** In the regressors' own units. */
  readonly coefficients: number[];
  readonly scale: number;

  constructor(transition: Transition, weights?: Float64Array) {
    const { spreads, patients } = transition;
    const fit = fitting(transition, () => fitCensoredNormal(transition, weights && gather(weights, patients)));
    const slopes = Array.from(fit.coefficients, (value, j) => value / spreads[j].sd);
    this.coefficients = slopes.with(
      0,
      slopes.reduce((rest, slope, j) => rest - slope * spreads[j].mean, slopes[0]),
    );
    this.scale = fit.scale;
  }

  drawLog(regressors: readonly number[], stream: Stream): number {
    return dot(regressors, this.coefficients) + this.scale * stream.normal();
  }

  meanTime(regressors: readonly number[]): number {
    return Math.exp(dot(regressors, this.coefficients) + this.scale ** 2 / 2);
  }

  /** `earlier` counts the log times among its regressors. */
  logTime(entry: readonly number[], earlier: number, salvage: number): LogTime {
    const { coefficients, scale } = this;
    const first = earlier > 0 ? coefficients[entry.length] : 0;
    const second = earlier > 1 ? coefficients[entry.length + 1] : 0;
    return {
      offset: dot(entry, coefficients) + salvage * (coefficients.at(entry.length + earlier) ?? 0),
      first,
      second,
      sd: scale,
    };
  }
}

type Lognormals = Partial<Record<TransitionName, Lognormal>>;

function addExactMeans(
  totals: Totals,
  laws: Lognormals,
  entry: readonly number[],
  frontline: number,
  weight: number,
): void {
  const [resistance, response] = [laws.resistance?.logTime(entry, 0, 0), laws.response?.logTime(entry, 0, 0)];
  const progression = laws.progression?.logTime(entry, 1, 0);
  for (let salvage = 0; salvage < 2; salvage++) {
    if (resistance && laws.resistantDeath) {
      const path = [resistance, laws.resistantDeath.logTime(entry, 1, salvage)];
      totals.add("resistant", frontline, salvage, weight * pathMoment(1, path, response));
    }
    if (response && progression && laws.progressionDeath) {
      const path = [response, progression, laws.progressionDeath.logTime(entry, 2, salvage)];
      totals.add("progressed", frontline, salvage, weight * pathMoment(1, path, resistance));
    }
  }
}

export const lognormalsOf = (transitions: readonly Transition[], counts?: Float64Array): Lognormals =>
  Object.fromEntries(transitions.map((transition) => [transition.name, new Lognormal(transition, counts)]));

/** Adds one patient's mean survival under each regime, times `weight`. It simulates `lives` where there is no closed form. */
export function addPatient(
  totals: Totals,
  laws: Lognormals,
  arms: readonly (readonly number[])[],
  weight: number,
  lives: number,
  stream: Stream,
): void {
  arms.forEach((entry, frontline) => {
    if (!laws.earlyDeath && !laws.responseDeath) addExactMeans(totals, laws, entry, frontline, weight);
    else for (let life = 0; life < lives; life++) totals.follow(laws, entry, frontline, weight / lives, stream);
  });
}

/** A censored lognormal regression for each transition, and the mean survival that they imply over the observed covariates. */
export function fitLognormal(
  courses: Courses,
  names: readonly string[],
  options: TransitionOptions,
  onProgress?: OnFitProgress,
): Fit {
  const { compare, resamples = 0, seed, alpha } = options;
  const [transitions, entries] = [transitionsOf(courses), entriesOf(courses)];
  const patients = entries.length;
  const stream = new Stream(seed, 0, "paths");

  function termsOf(laws: Lognormals, livesEach: number, counts?: Float64Array): number[] {
    const totals = new Totals();
    entries.forEach((arms, patient) => {
      const count = counts ? counts[patient] : 1;
      if (count > 0) addPatient(totals, laws, arms, count / patients, count * livesEach, stream);
    });
    const values = totals.terms(names, compare);
    if (!values.every((value) => Math.abs(value) < 1e100))
      throw new FitError("The regressions imply an infinite mean survival.");
    return values;
  }

  const laws = lognormalsOf(transitions);
  const values = termsOf(laws, Math.ceil(simulatedLives / patients));
  const refits = refitsOf(resamples, (resample) => {
    onProgress?.({ done: resample + 1, total: resamples });
    const counts = new Float64Array(patients);
    for (let draw = 0; draw < patients; draw++) counts[stream.index(patients)]++;
    // With twenty simulated lifetimes for each patient, Monte Carlo error adds about 2.5% to the standard error.
    return termsOf(lognormalsOf(transitions, counts), 20, counts);
  });
  const failed = resamples - refits.length;
  if (failed > resamples / 2) throw new FitError("Most bootstrap refits failed: some transition has too few events.");

  const estimates = [...(compare ? ["difference"] : []), ...names].map((name, term): [string, Estimate] => {
    const [estimate, scale] = [values[term], name === "difference" ? "difference" : "value"] as const;
    if (resamples === 0) return [name, { estimate, scale }];
    const { sd } = spreadOf(refits.map((refit) => refit[term]));
    return [
      name,
      scale === "value" ? levelEstimate(estimate, sd, alpha) : waldEstimate(estimate, sd, Infinity, alpha, scale),
    ];
  });
  const message = `${failed} of ${resamples} bootstrap refits failed, as some transition has few events. The standard errors leave them out, and may be too small.`;
  const warnings: Warning[] =
    failed > 0.05 * resamples ? [{ code: "failed-resamples", key: "resamples", message }] : [];
  const fitted = Object.entries(laws).map(([name, { coefficients, scale }]) => [name, { coefficients, logSd: scale }]);
  return { estimates: Object.fromEntries(estimates), details: { transitions: Object.fromEntries(fitted) }, warnings };
}
