import { gather } from "../../models/rows.ts";
import { spreadOf } from "../../numerics/standardise.ts";
import type { Stream } from "../../random/stream.ts";
import { FitError } from "../../study/errors.ts";
import { refitsOf } from "../refits.ts";
import { byModels } from "./modelled.ts";
import { modelNames, type Options } from "./options.ts";
import type { Term, TermName, Terms } from "./ratio.ts";
import type { Data } from "./working-models.ts";

function resampled(data: Data, stream: Stream): Data {
  const rows = Array.from(data.time, () => stream.index(data.time.length));
  const drawn = (column: Float64Array): Float64Array => gather(column, rows);
  const covariates = Object.fromEntries(modelNames.map((name) => [name, data.covariates[name].map(drawn)]));
  const [instrument, received, time, status] = [data.instrument, data.received, data.time, data.status].map(drawn);
  return { instrument, received, time, status, covariates: covariates as unknown as Data["covariates"] };
}

/** Adds the standard deviation over resamples of participants. Up to a tenth of them may fail. */
export function withBootstrap(curve: Terms[], data: Data, options: Options, asked: number[], stream: Stream): Terms[] {
  const { resamples = 0 } = options;
  if (resamples === 0) return curve;
  const draws = refitsOf(resamples, () => byModels(resampled(data, stream), options, asked).curve);
  if (draws.length < 0.9 * resamples)
    throw new FitError("Over a tenth of the bootstrap resamples could not be fitted.");
  return curve.map((terms, at) => {
    const term = (name: TermName): Term => {
      return { estimate: terms[name].estimate, se: spreadOf(draws.map((drawn) => drawn[at][name].estimate)).sd };
    };
    return { effect: term("effect"), itt: term("itt"), compliance: term("compliance") };
  });
}
