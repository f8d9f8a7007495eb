import { directionOf } from "../../src/estimators/regime/stage-keys.ts";
import { coefficientCount } from "../../src/estimators/regime/value/two-stages.ts";
import { NoFormulaError, refuse } from "../../src/study/errors.ts";
import { formatInput } from "../../src/study/format.ts";
import type { Warning } from "../../src/study/results.ts";
import { ensured } from "../../src/study/validate.ts";
import type { CalculationContext, Formula } from "../core/design.ts";
import { criteriaOf, type Criterion } from "../shared/regime-criteria.ts";
import { chanceCurve } from "./curves.ts";
import { scenarioDetails, sizeDetail, type RegimeDetails } from "./details.ts";
import { fields, gainOf, signedStandardOf, type OptimalRegime } from "./inputs.ts";
import { analysedOf, enrolledFor, Oversampler, searchOf } from "./oversampling.ts";
import { otherPilots, readPilot, type OtherPilots, type Pilot } from "./pilot.ts";
import { looseBound, marginWarnings, pilotWarnings } from "./warnings.ts";

const others = { pilots: 30, resamples: 19 };
/** About this many sizes are tried for each criterion. */
const usualSizes = 13;
/** Multiplications at one size: some minutes' work. */
const mostWork = 2e11;

function checkWork(study: OptimalRegime, { data, first, second }: Pilot): void {
  const { searchPoints, searchStarts } = searchOf(study);
  const [p1, p2] = [first, second].map(coefficientCount);
  const largest = study.solveFor === "n" ? ensured(study.maxN) : study.n;
  const each = data.rows * ((searchPoints + 20 * searchStarts + 1) * (p1 * p1 + p2 + 20) + 3 * p2 * p2) + 10 * largest;
  const most = Math.floor(mostWork / each / (study.solveFor === "n" ? usualSizes : 1));
  if (ensured(study.resamples) <= most) return;
  refuse(
    "resamples",
    `\`resamples\` is ${study.resamples}, but with this pilot, search and size it may be at most ${formatInput(most)}. Lower it or \`searchPoints\`, or use fewer rows or terms.`,
  );
}

function curveOf({ chances }: Oversampler, study: OptimalRegime): NonNullable<RegimeDetails["curve"]> {
  const sizes = [...new Set([...chances.power.keys(), ...chances["near-optimal"].keys()])].sort((a, b) => a - b);
  return sizes.map((size) => ({
    n: study.n !== undefined && size === analysedOf(study) ? study.n : enrolledFor(size, study),
    power: chances.power.get(size),
    toleranceProbability: chances["near-optimal"].get(size),
  }));
}

export function projectionFormula(
  given: OptimalRegime,
  { data, onProgress }: CalculationContext,
): Formula<OptimalRegime> {
  if (given.scenario && !data) {
    const message =
      "The projection `procedure` is sized on pilot data, and this study has none. Simulate it with `n` or `pilotSize`, or size it by simulation with `calibrate`.";
    throw new NoFormulaError({ key: "procedure", message });
  }
  const pilot = readPilot(given, data);
  checkWork(given, pilot);
  const sampler = new Oversampler(pilot, given);
  const criteria = criteriaOf(given);
  const isSizing = given.solveFor === "n";
  const sizes = new Map<Criterion, number>();

  const perCriterion = ensured(given.resamples) * (isSizing ? usualSizes : 5) + 2 * others.pilots * others.resamples;
  let done = 0;
  const report = (criterion: Criterion): void => {
    if (++done % 50 !== 0) return;
    const curve = chanceCurve(given, curveOf(sampler, given), criterion);
    onProgress?.({ share: Math.min(0.99, done / (perCriterion * criteria.length)), curve });
  };
  if (onProgress) sampler.onResample = report;

  /** Rough answers: each is the start of the same calculation, with few resamples. */
  function movement(study: OptimalRegime): OtherPilots | undefined {
    return otherPilots(pilot, others.pilots, study.seed, (other, index) => {
      const rough = new Oversampler(other, { ...study, resamples: others.resamples, seed: study.seed + index + 1 });
      if (onProgress) rough.onResample = () => report(criteria[0]);
      if (!isSizing) return rough.chance(analysedOf(study), "power");
      const startOf = (criterion: Criterion): number => Math.min(2000, sizes.get(criterion) ?? Infinity);
      const size = Math.max(...criteria.map((criterion) => rough.roughSize(criterion, startOf(criterion))));
      return size === Infinity ? size : Number(enrolledFor(size, study).toPrecision(2));
    });
  }

  let atMargin: Oversampler | undefined;
  function powerAtMargin(study: OptimalRegime): number | undefined {
    if (study.n === undefined || sampler.pilotValue - signedStandardOf(study) <= gainOf(study)) return undefined;
    atMargin ??= new Oversampler(pilot, {
      ...study,
      standardCareMean: directionOf(study) * (sampler.pilotValue - gainOf(study)),
    });
    return atMargin.chance(analysedOf(study), "power");
  }

  const power = (study: OptimalRegime): number => sampler.chance(analysedOf(study), "power");

  function limitWarnings(study: OptimalRegime): Warning[] {
    const isPast = criteria.some((criterion) => sizes.get(criterion) === Infinity && sampler.headroom(criterion) > 0);
    const message = `No size up to ${formatInput(ensured(study.maxN))} is enough on this pilot. Raise \`maxN\`, use the normality-based \`procedure\`, or run a larger pilot.`;
    return isPast ? [{ code: "unbounded", message, key: "maxN" }] : [];
  }

  return {
    power,
    unknown: () => ({ kind: "size", least: Math.max(20, sampler.least), most: fields.maxN.max }),
    solve(study) {
      if (!isSizing) return undefined;
      for (const criterion of criteria) sizes.set(criterion, sampler.size(criterion, true));
      const size = Math.max(...sizes.values());
      const n = size < Infinity ? enrolledFor(size, study) : undefined;
      return { study: { ...study, n } as OptimalRegime, solved: { key: "n", value: n ?? null } };
    },
    participants: (study) => study.n,
    details(study): RegimeDetails {
      const isSized = study.n !== undefined;
      const toleranceProbability = isSized
        ? study.valueTolerance && sampler.chance(analysedOf(study), "near-optimal")
        : undefined;
      // The curve reaches to both sides of the size.
      if (isSized) for (const factor of [0.5, 1.5]) sampler.chance(Math.round(factor * analysedOf(study)), "power");
      return {
        ...Object.fromEntries(
          [...sizes].flatMap(([criterion, size]) =>
            size < Infinity ? [[sizeDetail[criterion], enrolledFor(size, study)]] : [],
          ),
        ),
        toleranceProbability,
        valueSd: sampler.pilotSd,
        pilotRows: pilot.data.rows,
        pilotValue: directionOf(study) * sampler.pilotValue,
        powerAtMargin: powerAtMargin(study),
        unbounded: Number(!isSized),
        curve: curveOf(sampler, study),
        otherPilots: movement(study),
        ...scenarioDetails(study),
      };
    },
    warnings: (study) => [
      ...pilotWarnings(study, pilot, sampler.pilotValue),
      ...((sizes.get("near-optimal") ?? 0) > (sizes.get("power") ?? 0) ? [looseBound] : []),
      ...(study.n === undefined
        ? limitWarnings(study)
        : marginWarnings(study, sampler.pilotValue, power(study), powerAtMargin(study))),
    ],
  };
}
