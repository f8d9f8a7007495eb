import { convergenceOf } from "../../numerics/convergence.ts";
import { sortedQuantile } from "../../numerics/quantile.ts";
import { spreadOf } from "../../numerics/standardise.ts";
import { Stream } from "../../random/stream.ts";
import { FitError, refuse } from "../../study/errors.ts";
import { formatInput, formatNumber, listed } from "../../study/format.ts";
import type { Estimate, Fit, Warning } from "../../study/results.ts";
import type { OnFitProgress } from "../estimator.ts";
import { Chain, type Mixture, type Regression } from "./ddp-gp.ts";
import { keptDraws, mostSampledRows, type SamplerOptions } from "./sampler-keys.ts";

const [highestRHat, fewestEffective, tracePoints] = [1.05, 100, 300];

export function checkSampledRows(rows: number): void {
  if (rows <= mostSampledRows) return;
  refuse(
    "estimator",
    `\`estimator\` is "ddp-gp", which takes at most ${formatInput(mostSampledRows)} rows, but the table has ${formatInput(rows)}. Choose another.`,
  );
}

export interface Posterior extends SamplerOptions {
  readonly seed: number;
  readonly alpha: number;
  /** The regressions, which are independent. */
  readonly regressions: readonly Regression[];
  /** For terms whose posterior is skewed. The default is the mean. */
  readonly centre?: "mean" | "median";
  /** The first is traced. */
  readonly terms: readonly string[];
  /** The terms at one draw of every regression. */
  measure(mixtures: readonly Mixture[], stream: Stream): readonly number[];
}

/** Runs the chains, and gives each term's posterior mean, SD and quantile interval, with the chains' diagnostics. */
export function samplePosterior(posterior: Posterior, onProgress?: OnFitProgress): Fit {
  const { iterations, burnIn, thin, chains, components, regressions, centre = "mean", terms, seed, alpha } = posterior;
  const kept = keptDraws(posterior);
  const draws = terms.map(() => new Float64Array(chains * kept));
  let [filled, full] = [0, 0];
  for (let run = 0; run < chains; run++) {
    const stream = new Stream(seed, run, "ddp");
    const states = regressions.map(({ process, trend }) => new Chain(process, components, stream, trend));
    for (let sweep = 1; sweep <= iterations; sweep++) {
      for (const state of states) state.sweep();
      if (sweep > burnIn && (sweep - burnIn) % thin === 0) {
        posterior
          .measure(
            states.map(({ mixture }) => mixture),
            stream,
          )
          .forEach((value, term) => (draws[term][filled] = value));
        full += Number(states.some(({ isFull }) => isFull));
        filled++;
      }
      if (sweep % 25 === 0 || sweep === iterations)
        onProgress?.({ done: run * iterations + sweep, total: chains * iterations });
    }
  }
  if (!draws.every((values) => values.every((value) => Math.abs(value) < 1e100))) {
    throw new FitError("The posterior mean is infinite: the model is being used too far from the data.");
  }

  const byChain = (values: Float64Array): Float64Array[] =>
    Array.from({ length: chains }, (_, run) => values.subarray(run * kept, (run + 1) * kept));
  const checks = draws.map((values) => convergenceOf(byChain(values)));
  const byTerm = <Value>(read: (term: number) => Value): Record<string, Value> =>
    Object.fromEntries(terms.map((name, term) => [name, read(term)]));
  const estimates = byTerm((term): Estimate => {
    const [{ mean, sd }, sorted] = [spreadOf(draws[term]), draws[term].toSorted()];
    const [lower, upper] = [alpha / 2, 1 - alpha / 2].map((share) => sortedQuantile(sorted, share));
    const estimate = centre === "mean" ? mean : sortedQuantile(sorted, 0.5);
    return { estimate, se: sd, lower, upper, scale: terms[term].startsWith("regime") ? "value" : "difference" };
  });

  const worst = `R-hat is at most ${formatNumber(Math.max(...checks.map(({ rHat }) => rHat)))}, and there are at least ${Math.floor(Math.min(...checks.map(({ effectiveDraws }) => effectiveDraws)))} effective draws`;
  const unsettled = terms.filter(
    (_, term) => checks[term].rHat > highestRHat || checks[term].effectiveDraws < fewestEffective,
  );
  const warnings: Warning[] = [];
  if (unsettled.length > 0) {
    const message = `The sampler has not settled for ${listed(unsettled)}. ${worst}; aim for under ${highestRHat} and over ${fewestEffective}. Raise \`iterations\`.`;
    warnings.push({ code: "not-converged", key: "iterations", message });
  }
  if (full > 0.1 * filled) {
    warnings.push({
      code: "few-components",
      key: "components",
      message: `The last of the ${components} \`components\` was often in use. Allow more.`,
    });
  }
  const stride = Math.ceil(kept / tracePoints);
  const details = {
    summary: [`Posterior ${centre}s, SDs and intervals from ${formatInput(filled)} draws. ${worst}.`],
    draws: filled,
    rHat: byTerm((term) => checks[term].rHat),
    effectiveDraws: byTerm((term) => checks[term].effectiveDraws),
    trace: byChain(draws[0]).map((chain) =>
      Array.from(chain, (value, draw) => [burnIn + thin * (draw + 1), value]).filter((_, draw) => draw % stride === 0),
    ),
  };
  return { estimates, details, warnings };
}
