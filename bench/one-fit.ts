import { analyze, generate, type Analysis, type StudyInput } from "../index.ts";
import type { BenchCase } from "./case.ts";

/** Times a method that is too slow to repeat. */
export const oneFit = (name: string, study: StudyInput, analysis: Analysis): BenchCase => ({
  name,
  measure() {
    const table = generate(study);
    const start = performance.now();
    analyze(analysis, table);
    return [`${((performance.now() - start) / 1000).toFixed(2)} s for one fit`];
  },
});
