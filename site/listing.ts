// What the front page says of each design. It is worked out when the site is built, so that no design's code loads
// until its calculator is opened.
import type { Design } from "../calculators/core/design.ts";
import { evaluate, narrativeOf } from "../calculators/core/evaluate.ts";
import { readStudy } from "../calculators/core/read-study.ts";
import { designs } from "../calculators/core/registry.ts";
import { featuresOf } from "../components/form/features.ts";
import { NoFormulaError } from "../src/study/errors.ts";
import type { Field } from "../src/study/fields.ts";

export interface Listing extends Pick<Design, "id" | "title" | "summary" | "shelf" | "question"> {
  readonly examples: readonly { readonly title: string; readonly answer?: string }[];
  /** The types of outcome that it sizes, if it has the usual ones. */
  readonly outcomes: readonly string[];
  readonly features: readonly { readonly id: string; readonly title: string }[];
  readonly keys: readonly string[];
  /** Its inputs' labels, for the search. */
  readonly labels: string;
}

function answerTo(design: Design, given: Design["examples"][number]["study"]): string | undefined {
  const study = readStudy(design, { design: design.id, ...given });
  if (design.isSlow?.(study) || design.takesData?.(study)) return undefined;
  try {
    const [{ label, value }] = narrativeOf(design, evaluate(design, study).result).figures;
    return `${label}: ${value}`;
  } catch (error) {
    if (error instanceof NoFormulaError) return undefined;
    throw error;
  }
}

export const listings: readonly Listing[] = [...designs.values()]
  .sort((a, b) => (a.place ?? 99) - (b.place ?? 99))
  .map((design) => {
    const { id, title, summary, shelf, question, examples, fields } = design;
    const outcome = fields.outcome as Field | undefined;
    const fixed = design.shelf === "adaptive" && "effectSize" in fields ? ["continuous"] : [];
    return {
      id,
      title,
      summary,
      shelf,
      question,
      outcomes: outcome?.kind === "choice" ? outcome.choices.map(({ value }) => String(value)) : fixed,
      features: featuresOf(design).flatMap((it) => (it.id === "other" ? [] : { id: it.id, title: it.title })),
      keys: Object.keys(fields),
      labels: Object.values(fields)
        .map(({ label }) => label)
        .join(" "),
      examples: examples.map((it) => ({ title: it.title, answer: answerTo(design, it.study) })),
    };
  });
