import { refuse } from "../../src/study/errors.ts";
import type { Analysis, Study } from "../../src/study/results.ts";
import type { Design } from "./design.ts";

/** The study's own analyses if it has several, else the design's. */
export function comparedAnalyses(design: Design, study: Study): Readonly<Record<string, Analysis>> | undefined {
  const analyses = Object.keys(study.analyses ?? {}).length > 1 ? study.analyses : design.analysesToCompare?.(study);
  return analyses && Object.keys(analyses).length > 1 ? analyses : undefined;
}

export function toCompare(design: Design, study: Study): Study {
  const analyses =
    comparedAnalyses(design, study) ??
    refuse("compare", "This study has only one sensible analysis. To compare others, list them in its `analyses`.");
  return { ...study, analyses };
}
