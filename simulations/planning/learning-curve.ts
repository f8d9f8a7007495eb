// How good a regime each method learns, against the size of the study.
import { comparedAnalyses } from "../../calculators/core/compared.ts";
import type { Design } from "../../calculators/core/design.ts";
import { refuse, show } from "../../src/study/errors.ts";
import type { Fields, Values } from "../../src/study/fields.ts";
import { keys } from "../../src/study/keys.ts";
import type { Analysis, Study } from "../../src/study/results.ts";
import { suggestion } from "../../src/study/suggest.ts";
import type { WorkerPool } from "../engine/worker-pool.ts";
import type { RunOptions } from "../engine/options.ts";
import type { Sensitivity } from "./grid.ts";
import { runSensitivity } from "./sensitivity.ts";

export const learningFields = {
  sizes: {
    kind: "list",
    item: { ...keys.n, min: 20 },
    minLength: 2,
    maxLength: 25,
    required: true,
    label: "Sizes",
    help: "The numbers of participants to try.",
  },
  replicates: {
    kind: "number",
    whole: true,
    min: 10,
    max: 100_000,
    default: 200,
    label: "Trials at each size",
    help: "200 show the shape. More give a smoother curve.",
  },
  analyses: {
    kind: "list",
    item: { kind: "text", label: "Method", help: "" },
    minLength: 1,
    maxLength: 12,
    label: "Methods",
    help: "",
  },
} as const satisfies Fields;

export type LearningPlan = Values<typeof learningFields>;

/** The analyses that a curve can show, by label. */
export const learnersOf = (design: Design, study: Study): Readonly<Record<string, Analysis>> =>
  comparedAnalyses(design, study) ?? study.analyses ?? {};

function curveAnalyses(design: Design, study: Study, { analyses }: LearningPlan): Study["analyses"] {
  if (!design.hasLearningCurve)
    refuse("learningCurve", `The design ${show(design.id)} has no learning curve. Leave out \`learningCurve\`.`);
  const offered = learnersOf(design, study);
  const known = Object.keys(offered);
  const labels = analyses ?? known.slice(0, learningFields.analyses.maxLength);
  const stray = labels.find((label) => !known.includes(label));
  if (stray !== undefined)
    refuse("learningCurve.analyses", `No analysis is labelled ${show(stray)}. ${suggestion(stray, known)}`);
  return labels.length > 0 ? Object.fromEntries(labels.map((label) => [label, offered[label]])) : undefined;
}

export function runLearningCurve(
  pool: WorkerPool,
  design: Design,
  study: Study,
  plan: LearningPlan,
  options: RunOptions,
): Promise<Sensitivity> {
  const sizes = [...new Set(plan.sizes)].sort((a, b) => a - b);
  return runSensitivity(
    pool,
    { ...study, n: sizes[0], solveFor: "power", analyses: curveAnalyses(design, study, plan) },
    { ...options, replicates: plan.replicates, vary: { n: sizes }, by: "simulation", fixedSize: false },
  );
}
