// Against a margin, the null trials are those of a study whose effect is the margin.
import {
  atMargin,
  distanceFromMargin,
  onTestScale,
  type WithMargin,
} from "../../../calculators/win-statistics/margin.ts";
import { termOf, type MeasureTerm } from "../../../src/estimators/win-statistics/measures.ts";
import { refuse } from "../../../src/study/errors.ts";
import type { Study } from "../../../src/study/results.ts";
import { ensured } from "../../../src/study/validate.ts";
import type { Hypothesis } from "../../../src/trial/stage.ts";
import type { Generator, TrialModel } from "../generator.ts";

const noNull = {
  code: "no-null-trials",
  message: "No one trial of this outcome has its effect at the margin, so the type I error was not simulated.",
  key: "margin",
};

export const withMargin = (plain: Generator): Generator => ({
  ...plain,
  model(given, context) {
    const model = plain.model(given, context);
    if (given.margin === undefined) return model;
    const study = given as unknown as WithMargin;
    const [term, atNull, stages] = [termOf[study.measure], atMargin(study), ensured(model.stages)];
    const models: Record<Hypothesis, TrialModel<unknown>> = {
      effect: model,
      null: atNull ? plain.model(atNull as unknown as Study, context) : model,
    };
    let last = model;
    return {
      ...model,
      inherited: (method) => ({ ...model.inherited(method), margin: study.margin }),
      target(analysis, prefix) {
        if (analysis.margin === undefined)
          refuse(
            `${prefix}method`,
            `\`${prefix}method\` is "${analysis.method}", which cannot test against the study's \`margin\`. Use "pairwise-comparisons".`,
          );
        if (analysis.term !== term && analysis.margin === study.margin)
          refuse(
            `${prefix}margin`,
            `\`${prefix}margin\` is needed, as this analysis is of another measure than the study's \`margin\`.`,
          );
        const own = model.target(analysis, prefix);
        const nullValue = onTestScale(analysis.term as MeasureTerm, Number(analysis.margin));
        const distance = typeof own.truth === "number" ? own.truth - nullValue : distanceFromMargin(study);
        const hasNull = atNull !== undefined && analysis.margin === study.margin;
        return { ...own, nullValue, hasNull, side: distance < -1e-12 ? -1 : 1, isOneSided: true };
      },
      stages: {
        ...stages,
        respond: {
          ...stages.respond,
          run: (trial, stream, hypothesis) => ensured(models[hypothesis].stages).respond.run(trial, stream, "effect"),
        },
      },
      draw: (stream, hypothesis) => (last = models[hypothesis]).draw(stream, "effect"),
      table: (trial, stream) => last.table(trial, stream),
      warnings: [...(model.warnings ?? []), ...(atNull ? [] : [noNull])],
    };
  },
});
