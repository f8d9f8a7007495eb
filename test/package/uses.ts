// Compiled against the packed types, and never run. Each @ts-expect-error must find its error.
import { calculate, report, simulate, stress } from "trialwright";
import type { Calculation, ClusterSmartStudy, Simulation, Study, StudyInput } from "trialwright";
import "trialwright/elements";

// Results are typed by design.
const result = calculate({ design: "two-arm", effectSize: 0.5, truth: { sd: 1.2, skewness: 2 } });
export const n: number = result.study.n;
export const treated: number = result.details.treated;
export const clusters: Promise<number> = simulate({ design: "cluster-parallel" }).then(({ study }) => study.clusters);
export const again: number = calculate({ ...result.study, solveFor: "power" }).study.n;

// @ts-expect-error A misspelt key.
calculate({ design: "two-arm", efectSize: 0.5 });
// @ts-expect-error A misspelt design.
calculate({ design: "two-arn", effectSize: 0.5 });
// @ts-expect-error A key of another design.
void simulate({ design: "two-arm", icc: 0.05 });
// @ts-expect-error A misspelt key of the truth.
void stress({ design: "two-arm", truth: { skewnes: 2 } });
// @ts-expect-error A misspelt choice.
calculate({ design: "two-arm", outcome: "binry" });
// @ts-expect-error Text for a number.
calculate({ design: "two-arm", sd: "10" });
// @ts-expect-error A misspelt choice, in a design's own type.
export const wrong: ClusterSmartStudy = { design: "cluster-smart", smartType: "other" };

// Code that was written against the loose types still compiles.
declare const [loose, text, anything]: [StudyInput, string, unknown];
const widened = { design: "two-arm", outcome: "binary" };
const typed: ClusterSmartStudy = { design: "cluster-smart", smartType: "adept" };
export const results: Calculation[] = [
  calculate(loose),
  calculate(widened),
  calculate(typed),
  calculate(JSON.parse(text)),
];
export const fromEach = [loose].map((study) => calculate(study));
export const generic = <Given extends StudyInput>(study: Given): Calculation => calculate(study);
export const asFunction: (study: StudyInput) => Promise<Simulation> = simulate;
export const either = (design: "two-arm" | "cluster-parallel") => calculate({ design, effectSize: 0.5, icc: 0.1 });
calculate({ design: "two-arm", outcome: text, n: result.solved.value, sd: anything, $schema: text });
calculate({ ...loose, design: "two-arm" });
export const whole: Study = result.study;
export const byName: unknown[] = [result.study[text], result.details.anything];
export const word: Promise<Uint8Array> = report(loose, { format: "docx" });
export const page: Promise<string> = report({ design: "two-arm", effectSize: 0.5 });
export const shown: number | null | undefined = document.querySelector("trialwright-calculator")?.result?.power;
