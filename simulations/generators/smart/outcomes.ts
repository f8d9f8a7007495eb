// How a person's outcome arises on their path: binary, or normal at one or several visits.
import type { VisitMeans } from "../../../calculators/shared/smart/placement.ts";
import { iacOf } from "../../../calculators/shared/smart/study.ts";
import type { Smart } from "../../../calculators/smart/inputs.ts";
import { cellVariances, covariateSlope } from "../../../calculators/smart/outcomes.ts";
import type { Stream } from "../../../src/random/stream.ts";
import { errorDrawer } from "../../../src/trial/error-shape.ts";
import type { Population } from "../generator.ts";

interface OnPaths {
  readonly count: number;
  readonly cell: ArrayLike<number>;
  readonly covariate: Float64Array;
  readonly outcome: Float64Array;
}

/** Fills in the people's covariates, and their outcomes person after person. */
export type OutcomeDrawer = (stream: Stream, people: OnPaths, means: VisitMeans) => void;

export function outcomeDrawer(study: Population<Smart>, hasCovariate: boolean): OutcomeDrawer {
  if (study.outcome === "binary") {
    return (stream, { count, cell, outcome }, [risks]) => {
      for (let person = 0; person < count; person++) outcome[person] = Number(stream.chance(risks[cell[person]]));
    };
  }
  const [{ covariateClip = Infinity }, iac] = [study, iacOf(study)];
  const sds = cellVariances(study).map(Math.sqrt);
  const [slope, drawError] = [covariateSlope(study), errorDrawer(study)];
  // An error is a lasting part, plus a share of the last visit's passing part, plus a new draw.
  const [lasting, carried] = study.correlation === "ar1" ? [0, iac] : [Math.sqrt(iac), 0];
  const [first, fresh] = [Math.sqrt(1 - lasting ** 2), Math.sqrt(1 - lasting ** 2 - carried ** 2)];
  return (stream, { count, cell, covariate, outcome }, means) => {
    for (let person = 0, at = 0; person < count; person++) {
      const x = (covariate[person] = hasCovariate ? stream.normal() : 0);
      const sd = sds[cell[person]];
      const own = lasting === 0 ? 0 : sd * lasting * drawError(stream);
      const level = own + slope * Math.max(-covariateClip, Math.min(covariateClip, x));
      for (let visit = 0, passing = 0; visit < means.length; visit++) {
        passing = carried * passing + (visit === 0 ? first : fresh) * drawError(stream);
        outcome[at++] = means[visit][cell[person]] + level + sd * passing;
      }
    }
  };
}
