import { fitNormalValue, normalAverage } from "../../src/estimators/regime/normal-value.ts";
import { directionOf } from "../../src/estimators/regime/stage-keys.ts";
import { refuse } from "../../src/study/errors.ts";
import { formatInput, formatNumber } from "../../src/study/format.ts";
import { ensured } from "../../src/study/validate.ts";
import type { CalculationContext, Formula } from "../design.ts";
import { criteriaOf } from "../regime-criteria.ts";
import { scenarioDetails, sizeDetail, type RegimeDetails } from "./details.ts";
import { fields, needsPilot, statedSdOf, type OptimalRegime } from "./inputs.ts";
import { exactSize, normalAnswer, normalChance, wholeSize } from "./normal.ts";
import { otherPilots, readPilot } from "./pilot.ts";
import { settingOf } from "./scenarios.ts";
import { normalWarnings, pilotWarnings } from "./warnings.ts";

/** Other pilots are drawn between keystrokes, so a large pilot gets fewer, and a very large one none. */
const otherPilotCount = (rows: number): number => Math.min(200, Math.floor(100_000 / rows));

export function normalFormula(given: OptimalRegime, { data }: CalculationContext): Formula<OptimalRegime> {
  const pilot = data || (needsPilot(given) && statedSdOf(given) === undefined) ? readPilot(given, data) : undefined;
  const fit = pilot && fitNormalValue(pilot);
  const pilotValue = fit ? normalAverage(fit) : NaN;
  const sdOf = (study: OptimalRegime): number => ensured(statedSdOf(study) ?? fit?.valueSd ?? settingOf(study)?.valueSd);

  function pilotDetails(study: OptimalRegime): Partial<RegimeDetails> {
    if (!pilot) return {};
    const { rows } = pilot.data;
    const count = statedSdOf(study) === undefined ? otherPilotCount(rows) : 0;
    const others = otherPilots(pilot, count, study.seed, (other) => normalAnswer(study, fitNormalValue(other).valueSd).value);
    return { pilotRows: rows, pilotValue: directionOf(study) * pilotValue, otherPilots: others };
  }

  return {
    power: (study) => normalChance(study, sdOf(study), "power"),
    unknown: (_, key) => (key === "n" ? { kind: "size", least: 20, most: fields.n.max } : { kind: "effect", none: 0, limit: 1e15 }),
    solve(study) {
      const key = study.solveFor;
      const answer = normalAnswer(study, sdOf(study));
      if (key === "n" && answer.value > fields.n.max) {
        const cause = exactSize(study, sdOf(study), "power") > fields.n.max ? (study.effectSize ? "effectSize" : "difference") : "valueTolerance";
        refuse(cause, `\`${cause}\` is ${study[cause]}, which needs ${formatNumber(answer.value)} participants, past the limit of ${formatInput(fields.n.max)}. Raise it.`);
      }
      return { study: key === "power" ? study : { ...study, [key]: answer.value }, solved: { key, ...answer } };
    },
    participants: (study) => study.n,
    details(study): RegimeDetails {
      const valueSd = sdOf(study);
      const sizes = study.solveFor === "n" ? criteriaOf(study).map((it) => [sizeDetail[it], wholeSize(exactSize(study, valueSd, it))] as const) : [];
      return {
        ...Object.fromEntries(sizes),
        toleranceProbability: study.valueTolerance && normalChance(study, valueSd, "near-optimal"),
        valueSd,
        ...pilotDetails(study),
        ...scenarioDetails(study),
      };
    },
    warnings: (study) => [...(pilot ? pilotWarnings(study, pilot, pilotValue) : []), ...normalWarnings(study)],
  };
}
