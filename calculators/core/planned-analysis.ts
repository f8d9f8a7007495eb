// One plan: whether the analysis that a study names is the one that its formula is for.
import type { Analysis, Study, StudyCore, Warning } from "../../src/study/results.ts";
import type { Design } from "./design.ts";

/** Options that change a test's power whenever an analysis sets them for itself. */
const alwaysMatter = ["alpha", "df", "margin"];

/** Options without which an analysis is another one, if the formula's has them. */
const neverImplied = ["strata", "subgroup", "outcome", "continuity"];

export const namedAnalysis = ({ analyses }: Pick<StudyCore, "analyses">): Analysis | undefined =>
  analyses && Object.values(analyses)[0];

/** An option that either leaves unsaid is taken to agree. */
export function describesAnalysis(design: Design, study: Study): boolean {
  const named = namedAnalysis(study);
  if (!named) return true;
  const [recommended = named] = Object.values(design.analysesToCompare?.(study) ?? {});
  const assumed: Analysis = {
    ...(design.assumedAnalysis?.(study) ?? recommended),
    ...(study.test !== "auto" && { test: study.test }),
  };
  // Where t is usual, an analysis that does not ask for z has t.
  if (study.test === "z" && design.fields.test?.default === "t" && named.test !== "z") return false;
  if (neverImplied.some((key) => assumed[key] !== undefined && named[key] === undefined)) return false;
  return Object.entries(design.completeAnalysis?.(named) ?? named).every(([key, value]) => {
    const wanted = assumed[key] ?? (alwaysMatter.includes(key) ? (study[key] ?? null) : value);
    return JSON.stringify(wanted) === JSON.stringify(value);
  });
}

export const otherAnalysis: Warning = {
  code: "other-analysis",
  message:
    "The formula is for this design's recommended analysis, and does not describe the first of `analyses`. Only a simulation gives that one's power and size.",
  key: "analyses",
};
