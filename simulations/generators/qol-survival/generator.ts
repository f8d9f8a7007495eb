import { analysesOf, covariatesOf } from "../../../calculators/qol-survival/analyses.ts";
import type { QolSurvival } from "../../../calculators/qol-survival/inputs.ts";
import { modelOf, valueOf, type QolModel } from "../../../calculators/qol-survival/model.ts";
import { trueLevels, type Levels } from "../../../calculators/qol-survival/moments.ts";
import { estimatorOf } from "../../../src/estimators/registry.ts";
import { expit } from "../../../src/models/glm/links.ts";
import { exp } from "../../../src/numerics/exp.ts";
import { refuse, show } from "../../../src/study/errors.ts";
import type { Analysis } from "../../../src/study/results.ts";
import type { Table } from "../../../src/table/table.ts";
import type { Generator, Target } from "../generator.ts";
import { columnsFor, drawShare } from "../shared/landmark/rows.ts";

const estimands = ["alive-above-threshold", "survivors-score"];

function targetOf(model: QolModel, analysis: Analysis, prefix: string): Target<Table> {
  // Another method, such as a Cox model, has its own estimand. It is still tested under both hypotheses.
  if (!estimands.includes(estimatorOf(analysis.method).estimand)) return { hasNull: true };
  if (analysis.landmark !== model.landmark) {
    const key = `${prefix}landmark`;
    refuse(key, `\`${key}\` is ${show(analysis.landmark)}, but must be ${model.landmark}, when the score is measured.`);
  }
  const term = String(analysis.term);
  if (term === "both") return { hasNull: true };
  const [control, treated] = trueLevels({ ...model, threshold: Number(analysis.threshold ?? model.threshold) });
  const figure = term.replace(/Control|Treated/, "") as keyof Levels;
  if (figure !== term) return { truth: (term.endsWith("Control") ? control : treated)[figure], hasNull: false };
  const truth = treated[figure] - control[figure];
  const margin = Number(analysis[`${figure}Margin`] ?? 0);
  return margin === 0
    ? { truth, hasNull: true }
    : { truth, hasNull: false, nullValue: margin, side: 1, isOneSided: true };
}

const generator: Generator<QolSurvival, Table> = {
  model(study) {
    const model = modelOf(study);
    const { landmark, threshold, strata, arms, treatment: assignment } = model;
    const covariates = covariatesOf(study);
    const columns = columnsFor(study.n, ["treatment", ...covariates, "time", "status", "y"]);
    const { treatment, baseline, x2, time, status, y } = columns;
    return {
      recommended: Object.values(analysesOf(study))[0],
      inherited: (method) => ({
        covariates: study.adjusted ? covariates : [],
        landmark,
        threshold,
        ...(estimatorOf(method).estimand === "alive-above-threshold" && { term: study.estimand }),
      }),
      target: (analysis, prefix) => targetOf(model, analysis, prefix),
      draw(stream, hypothesis) {
        for (let row = 0; row < study.n; row++) {
          const stratum = strata.length > 1 && stream.chance(strata[1].share) ? 1 : 0;
          const { mean, sd, second } = strata[stratum];
          const first = mean + sd * stream.normal();
          const chance = typeof assignment === "number" ? assignment : expit(valueOf(assignment, first, second));
          const arm = Number(stream.chance(chance));
          const { logHazard, score, residualSd } = arms[hypothesis === "effect" ? arm : 0];
          const death = drawShare(stream, exp(valueOf(logHazard, first, second)), model.shape);
          const loss = drawShare(stream, arms[arm].censoring.total, arms[arm].censoring.shape);
          const isScored = Math.min(death, loss) > 1 && !(model.missing > 0 && stream.chance(model.missing));
          treatment[row] = arm;
          baseline[row] = model.baselineCentre + first;
          if (strata.length > 1) x2[row] = stratum;
          time[row] = landmark * Math.min(death, loss, 1);
          status[row] = Number(death < Math.min(loss, 1));
          y[row] = isScored ? valueOf(score, first, second) + residualSd * stream.normal() : NaN;
        }
        return { columns };
      },
      table: (trial) => trial,
    };
  },
};

export default generator;
