// What the front page says of each design. It is worked out when the site is built, so that no design's code loads
// until its calculator is opened.
import type { Design } from "../calculators/core/design.ts";
import { evaluate, narrativeOf } from "../calculators/core/evaluate.ts";
import { readStudy } from "../calculators/core/read-study.ts";
import { designs } from "../calculators/core/registry.ts";
import { NoFormulaError } from "../src/study/errors.ts";

export interface Listing extends Pick<Design, "id" | "title" | "summary" | "shelf" | "question"> {
  readonly examples: readonly { readonly title: string; readonly answer?: string }[];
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
    const { id, title, summary, shelf, question, examples } = design;
    return {
      id,
      title,
      summary,
      shelf,
      question,
      examples: examples.map((it) => ({ title: it.title, answer: answerTo(design, it.study) })),
    };
  });
