// The centres' excess incidences at a landmark, with their standard errors.
import { parameterDrawer } from "../../models/survival/frailty-information.ts";
import type { FrailtyModel } from "../../models/survival/frailty.ts";
import { spreadOf } from "../../numerics/standardise.ts";
import { Stream } from "../../random/stream.ts";
import { refuse } from "../../study/errors.ts";
import { formatNumber } from "../../study/format.ts";
import type { Details } from "../../study/results.ts";
import type { Centres } from "./centres.ts";
import { baselineJumps, excessIncidence } from "./incidence.ts";

interface Options {
  readonly landmark?: number;
  readonly resamples: number;
  readonly seed: number;
}

function resampledIncidence(
  { causes, variances }: FrailtyModel,
  data: Centres,
  landmark: number,
  resamples: number,
  seed: number,
): number[][][] {
  const fitted = causes.map(({ parameters }) => parameters);
  const drawParameters = parameterDrawer(causes, variances);
  return Array.from({ length: resamples }, (_, resample) => {
    const stream = new Stream(seed, resample, "b");
    const weights = new Float64Array(data.time.length);
    for (let left = weights.length; left > 0; left--) weights[stream.index(weights.length)]++;
    return excessIncidence(data, drawParameters(stream), baselineJumps(data, fitted, landmark, weights), 2e5);
  });
}

/** `sorted` lists the centres in the order of their labels. */
export function incidenceDetails(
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
  const fitted = model.causes.map(({ parameters }) => parameters);
  const draws = resamples > 0 ? resampledIncidence(model, data, landmark, resamples, seed) : [];
  const entries = excessIncidence(data, fitted, baselineJumps(data, fitted, landmark), 3e7).flatMap((excess, cause) => {
    const errorOf = (centre: number): number => spreadOf(draws.map((draw) => draw[cause][centre])).sd;
    return [
      [`excessIncidence${cause + 1}`, sorted.map((centre) => excess[centre])],
      [`excessIncidenceSe${cause + 1}`, resamples > 0 ? sorted.map(errorOf) : undefined],
    ];
  });
  return Object.fromEntries(entries) as Details;
}
