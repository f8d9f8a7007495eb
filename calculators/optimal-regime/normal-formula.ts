import { fitNormalValue, normalAverage, type NormalValueFit } from "../../src/estimators/regime/value/normal-value.ts";
import { directionOf } from "../../src/estimators/regime/stage-keys.ts";
import { eligibleShare } from "../../src/estimators/regime/value/two-stages.ts";
import { levelOf } from "../../src/estimators/regime/value/value-test-keys.ts";
import { normalCdf, normalQuantile } from "../../src/numerics/distributions.ts";
import { roundUp } from "../../src/numerics/rounding.ts";
import { sum } from "../../src/numerics/sums.ts";
import { refuse } from "../../src/study/errors.ts";
import { formatInput, formatNumber } from "../../src/study/format.ts";
import { ensured } from "../../src/study/validate.ts";
import type { CalculationContext, Formula } from "../core/design.ts";
import { criteriaOf } from "../shared/regime-criteria.ts";
import { scenarioDetails, sizeDetail, type RegimeDetails } from "./details.ts";
import { fields, needsPilot, statedSdOf, type OptimalRegime } from "./inputs.ts";
import { exactSize, fewestEnrolled, normalAnswer, normalChance } from "./normal.ts";
import { otherPilots, readPilot, type Pilot } from "./pilot.ts";
import { settingOf } from "./scenarios.ts";
import { normalWarnings, pilotWarnings } from "./warnings.ts";

/** Other pilots are drawn between keystrokes, so a large pilot gets fewer, and a very large one none. */
const otherPilotCount = (rows: number): number => Math.min(200, Math.floor(100_000 / rows));

/**
 * What resamples of the pilot show: how far the answer moves, and how much choosing the best treatments flatters the
 * estimated value. That bias is what is left of a resample's change after its linear part, and shrinks as 1/n.
 */
function resampledDetails(study: OptimalRegime, pilot: Pilot, fit: NormalValueFit): Partial<RegimeDetails> {
  const { rows } = pilot.data;
  const excesses: number[] = [];
  const others = otherPilots(pilot, otherPilotCount(rows), study.seed, (other, _, drawn) => {
    const { empiricalValue, valueSd } = fitNormalValue(other);
    excesses.push(
      empiricalValue - fit.empiricalValue - drawn.reduce((total, row) => total + fit.influences[row], 0) / rows,
    );
    return normalAnswer(study, valueSd, eligibleShare(other)).value;
  });
  if (!others) return {};
  const analysed = study.n * (1 - study.attrition);
  const biasInErrors = ((sum(excesses) / excesses.length) * rows) / (fit.valueSd * Math.sqrt(analysed));
  return { otherPilots: others, cautiousTypeIError: normalCdf(normalQuantile(levelOf(study)) + biasInErrors) };
}

export function normalFormula(given: OptimalRegime, { data }: CalculationContext): Formula<OptimalRegime> {
  const pilot = data || (needsPilot(given) && statedSdOf(given) === undefined) ? readPilot(given, data) : undefined;
  const fit = pilot && fitNormalValue(pilot);
  const pilotValue = fit ? normalAverage(fit) : NaN;
  const share = pilot ? eligibleShare(pilot) : 1;
  const sdOf = (study: OptimalRegime): number =>
    ensured(statedSdOf(study) ?? fit?.valueSd ?? settingOf(study)?.valueSd);

  const known = new WeakMap<OptimalRegime, Partial<RegimeDetails>>();
  function pilotDetails(study: OptimalRegime): Partial<RegimeDetails> {
    if (!pilot || !fit) return {};
    if (!known.has(study)) {
      const resampled = statedSdOf(study) === undefined && resampledDetails(study, pilot, fit);
      known.set(study, { pilotRows: pilot.data.rows, pilotValue: directionOf(study) * pilotValue, ...resampled });
    }
    return ensured(known.get(study));
  }

  return {
    power: (study) => normalChance(study, sdOf(study), "power"),
    unknown: (study, key) =>
      key === "n"
        ? { kind: "size", least: fewestEnrolled(study, share), most: fields.n.max }
        : { kind: "effect", none: 0, limit: 1e15 },
    solve(study) {
      const key = study.solveFor;
      const answer = normalAnswer(study, sdOf(study), share);
      if (key === "n" && answer.value > fields.n.max) {
        const cause =
          exactSize(study, sdOf(study), "power") > fields.n.max
            ? study.effectSize
              ? "effectSize"
              : "difference"
            : "valueTolerance";
        refuse(
          cause,
          `\`${cause}\` is ${study[cause]}, which needs ${formatNumber(answer.value)} participants, past the limit of ${formatInput(fields.n.max)}. Raise it.`,
        );
      }
      return { study: key === "power" ? study : { ...study, [key]: answer.value }, solved: { key, ...answer } };
    },
    participants: (study) => study.n,
    details(study): RegimeDetails {
      const valueSd = sdOf(study);
      const sizes =
        study.solveFor === "n"
          ? criteriaOf(study).map((it) => [sizeDetail[it], roundUp(exactSize(study, valueSd, it))] as const)
          : [];
      return {
        ...Object.fromEntries(sizes),
        toleranceProbability: study.valueTolerance && normalChance(study, valueSd, "near-optimal"),
        valueSd,
        ...pilotDetails(study),
        ...scenarioDetails(study),
      };
    },
    warnings: (study) => [
      ...(pilot ? pilotWarnings(study, pilot, pilotValue) : []),
      ...normalWarnings(study, pilotDetails(study).cautiousTypeIError, share),
    ],
  };
}
