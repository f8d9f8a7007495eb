// A trial of equivalence is that of its nearer margin, whose analysis must reject at the other margin too.
import type { Analysis, Study } from "../../../../src/study/results.ts";
import type { Generator } from "../../generator.ts";

export const withEquivalence = (single: Generator): Generator => ({
  ...single,
  model(study, context) {
    const model = single.model(study, context);
    const margins = study.margins as readonly number[] | undefined;
    if (!margins) return model;
    const nearer = margins.indexOf(Number(study.margin));
    const models = margins.map((margin, at) =>
      at === nearer ? model : single.model({ ...study, margin } as Study, context),
    );
    const atNearer = (analysis: Analysis): Analysis =>
      Array.isArray(analysis.margin) ? { ...analysis, margin: analysis.margin[nearer] } : analysis;
    return {
      ...model,
      inherited(method) {
        const pair = models.map((each) => each.inherited(method).margin);
        return { ...model.inherited(method), margin: pair.includes(undefined) ? undefined : pair };
      },
      target: (analysis, prefix) => model.target(atNearer(analysis), prefix),
    };
  },
});
