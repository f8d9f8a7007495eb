import { FitError } from "../study/errors.ts";

/** The results of so many refits, numbered from 0, without those that could not be fitted. */
export function refitsOf<Result>(count: number, refit: (resample: number) => Result): Result[] {
  const results: Result[] = [];
  for (let resample = 0; resample < count; resample++) {
    try {
      results.push(refit(resample));
    } catch (error) {
      if (!(error instanceof FitError)) throw error;
    }
  }
  return results;
}
