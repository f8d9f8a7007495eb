// A baseline measurement in clusters. It is drawn from its regression on the outcome, which gives the stated
// autocorrelations and leaves the outcome as it was. At baseline both arms are as the control arm is later.
import type { ClusterParallel } from "../../../calculators/cluster-parallel/inputs.ts";
import { outcomeParts } from "../../../calculators/cluster-parallel/variance.ts";
import type { Participants } from "../../../src/trial/participants.ts";
import type { Stage } from "../../../src/trial/stage.ts";
import { hasStrata } from "../../../src/trial/strata.ts";
import { levelsOf } from "../shared/parallel/outcomes.ts";
import { drawRisk } from "../shared/parallel/shared-effects.ts";

/** It must run before anything else is added to the outcomes. */
export function measureBaseline(study: ClusterParallel): Stage {
  const { cac = 0, iac = 0 } = study;
  const levels = levelsOf(study);
  const parts = { effect: outcomeParts(study, levels.effect), null: outcomeParts(study, levels.null) };
  const isBinary = study.outcome === "binary";
  return {
    name: "baseline",
    drawsOutcomes: true,
    needsRows: true,
    run(trial, stream, hypothesis) {
      const { size, y } = trial;
      const [baseline, level, deviation] = [trial.byRow("baseline"), trial.byRow("level"), trial.byUnit("deviation")];
      const [[{ between: B0, within: W0 }], [control]] = [parts[hypothesis], levels[hypothesis]];
      for (let unit = 0, row = 0; unit < size.length; unit++) {
        const { between, within } = parts[hypothesis][Number(trial.arm[unit] > 0)];
        const [expected, left] = [control + cac * Math.sqrt(B0 / between || 0) * deviation[unit], B0 * (1 - cac * cac)];
        const before = isBinary
          ? drawRisk(stream, expected, Math.min(0.99, left / (expected * (1 - expected))))
          : expected + Math.sqrt(left) * stream.normal();
        for (const end = row + size[unit]; row < end; row++) {
          const own = before + iac * Math.sqrt(W0 / within) * (y[row] - level[row]);
          baseline[row] = isBinary
            ? Number(stream.chance(own))
            : own + Math.sqrt(W0 * (1 - iac * iac)) * stream.normal();
        }
      }
    },
  };
}

/** A person who is lost takes their baseline with them. In a cross-section, each row stands in for another person's. */
export function baselineColumns(study: ClusterParallel, trial: Participants): Record<string, Float64Array> {
  const { unit, y } = trial;
  const shared = hasStrata(study) && study.outcome === "continuous" ? trial.byRow("stratum effect") : undefined;
  const baseline = trial.byRow("baseline").map((value, row) => value + (shared?.[row] ?? 0));
  const [totals, counts] = [new Float64Array(trial.units), new Float64Array(trial.units)];
  baseline.forEach((value, row) => {
    if (!trial.isSeen(row)) return;
    totals[unit[row]] += value;
    counts[unit[row]]++;
  });
  const baselineMean = unit.map((own) => totals[own] / counts[own]);
  const isCohort = study.sampling === "closed-cohort";
  const change = y.map((value, row) => value - (isCohort ? baseline : baselineMean)[row]);
  return { ...(isCohort && { baseline }), baselineMean, change };
}
