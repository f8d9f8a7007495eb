import { fitCox, type CoxFit, type Ties } from "../../models/survival/cox.ts";
import { FitError } from "../../study/errors.ts";
import type { SurvivalSample } from "./sample.ts";

export function fitHazards({ columns, time, status }: SurvivalSample, ties: Ties): CoxFit {
  const fit = fitCox({ columns, time, status, ties });
  if (fit.times.length === 0) throw new FitError("There are no events.");
  return fit;
}
