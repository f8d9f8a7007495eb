import { treatedShare } from "../../../calculators/shared/arms.ts";
import { constantLoss } from "../../../calculators/shared/landmark/censoring.ts";
import { complierShare, hasCovariate, type Noncompliance } from "../../../calculators/noncompliance-survival/inputs.ts";
import { complierEffect, groupsOf } from "../../../calculators/noncompliance-survival/moments.ts";
import { estimatorOf } from "../../../src/estimators/registry.ts";
import { normalMean } from "../../../src/numerics/quadrature.ts";
import { ensured } from "../../../src/study/validate.ts";
import { columnsFor, drawShare } from "../shared/landmark/rows.ts";
import { coreColumns, type Population } from "./population.ts";

export function plannedTrial(study: Noncompliance): Population {
  const { n, landmark, shape = 1, neverTakers = 0, covariateHazardRatio = 1, covariateLossRatio = 1 } = study;
  const isAdjusted = hasCovariate(study);
  const { x, ...columns } = columnsFor(n, [...coreColumns, "x"]);
  const { assigned, treatment, time, status } = columns;
  const [allocation, compliance] = [treatedShare(study.allocation ?? 0.5), complierShare(study)];
  const loss = constantLoss(study.attrition ?? 0);
  const [effect, none] = [study, { ...study, hazardRatio: 1 }].map((hypothesis) => [
    ...groupsOf(hypothesis, 0),
    ...groupsOf(hypothesis, 1),
  ]);
  return {
    columns: isAdjusted ? { ...columns, x } : columns,
    options: isAdjusted ? { covariates: ["x"], ...(covariateLossRatio !== 1 && { censoringModel: "cox" }) } : {},
    draw(stream, hypothesis) {
      const groups = hypothesis === "effect" ? effect : none;
      for (let row = 0; row < n; row++) {
        const place = stream.uniform();
        const arm = Number(stream.chance(allocation));
        // Compliers, never-takers and always-takers, counted without a branch that could not be predicted.
        const kind = Number(place >= compliance) + Number(place >= compliance + neverTakers);
        const { received, hazard } = groups[3 * arm + kind];
        if (isAdjusted) x[row] = stream.normal();
        const death = drawShare(stream, isAdjusted ? hazard * covariateHazardRatio ** x[row] : hazard, shape);
        const lost = drawShare(stream, isAdjusted ? loss.total * covariateLossRatio ** x[row] : loss.total, loss.shape);
        assigned[row] = arm;
        treatment[row] = received;
        time[row] = landmark * Math.min(death, lost, 1);
        status[row] = Number(death < Math.min(lost, 1));
      }
    },
    // An analysis as treated is also held to the complier effect, which is what the planner gave.
    truth({ method }, at) {
      const estimand = estimatorOf(method).estimand === "complier-restricted-mean" ? "rmst" : "survival";
      const effectAt = (z: number): number =>
        complierEffect(
          {
            ...study,
            controlSurvival: Math.max(1e-300, ensured(study.controlSurvival) ** (covariateHazardRatio ** z)),
          },
          estimand,
          at / landmark,
        );
      return { itt: compliance * (isAdjusted ? normalMean(effectAt, 40) : effectAt(0)), compliance };
    },
  };
}
