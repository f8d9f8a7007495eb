// What a report can be asked for.
import type { RunOptions } from "../../simulations/engine/options.ts";
import { assuranceFields } from "../../simulations/planning/assurance.ts";
import { confirmationFields } from "../../simulations/planning/confirmation.ts";
import { gridFields } from "../../simulations/planning/grid.ts";
import { learningFields } from "../../simulations/planning/learning-curve.ts";
import { stressFields } from "../../simulations/stress/stress.ts";
import { refuse, show } from "../../src/study/errors.ts";
import { choices, isRecord, type Draft, type Fields, type Values } from "../../src/study/fields.ts";

const part = { kind: "boolean", default: false, help: "" } as const;

const mostScenarios = 20;
const validScenarios = `an object of 1 to ${mostScenarios} labelled changes to the study, such as { "A weaker effect": { "effectSize": 0.25 } }`;

function readScenarios(value: unknown): Readonly<Record<string, Draft>> {
  const all = isRecord(value) ? Object.values(value) : [];
  if (all.length > 0 && all.length <= mostScenarios && all.every(isRecord)) return value as Record<string, Draft>;
  return refuse("scenarios", `\`scenarios\` is ${show(value)}, but must be ${validScenarios}.`);
}

export const reportFields = {
  format: {
    kind: "choice",
    choices: choices({
      docx: "Word",
      html: "HTML",
      markdown: "Markdown",
      latex: "LaTeX",
      quarto: "Quarto",
      bibtex: "BibTeX",
      ris: "RIS",
    }),
    default: "html",
    label: "Format",
    help: "",
  },
  length: {
    kind: "choice",
    choices: choices({
      paragraph: "A paragraph for a grant",
      section: "A section for a protocol",
      appendix: "A technical appendix",
    }),
    default: "appendix",
    label: "Length",
    help: "",
  },
  confirm: { ...part, default: true, label: "Confirm the size by simulation" },
  keepAnalysis: confirmationFields.keepAnalysis,
  calibrate: { ...part, label: "Size by simulation" },
  sensitivity: {
    ...part,
    default: ({ length, vary }: Draft): boolean => length !== "paragraph" || vary !== undefined,
    label: "Sensitivity to the least certain inputs",
  },
  compare: { ...part, label: "Compare analyses" },
  stress: { ...part, label: "Stress test" },
  departures: stressFields.departures,
  scenarios: { kind: "custom", valid: validScenarios, read: readScenarios, label: "Compared scenarios", help: "" },
  vary: { ...gridFields.vary, required: false },
  by: gridFields.by,
  fixedSize: gridFields.fixedSize,
  uncertainty: { ...assuranceFields.uncertainty, required: false },
  target: assuranceFields.target,
  learningCurve: { kind: "object", fields: learningFields, label: "Learning curve", help: "" },
} as const satisfies Fields;

export type ReportPlan = RunOptions & Values<typeof reportFields>;

export type ReportFormat = ReportPlan["format"];

export const extensions = {
  html: "html",
  markdown: "md",
  docx: "docx",
  latex: "tex",
  quarto: "qmd",
  bibtex: "bib",
  ris: "ris",
} as const;
