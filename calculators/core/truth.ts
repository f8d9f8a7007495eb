// A study's population: its finished plan, with its `truth` laid over it.
import { roundHalfUp } from "../../src/numerics/rounding.ts";
import { InputError, refuse, show, type Problem } from "../../src/study/errors.ts";
import { applies, isRecord, type Draft } from "../../src/study/fields.ts";
import { stepsOf } from "../../src/study/paths.ts";
import type { Study } from "../../src/study/results.ts";
import { readValue } from "../../src/study/validate.ts";
import { departureKeys, type Departures } from "../../src/trial/keys.ts";
import { isAssumption, populationFieldsOf } from "./assumptions.ts";
import type { Design } from "./design.ts";
import { alternativesOf, markersOf, readStudy } from "./read-study.ts";

/** Whether `truth` gives only some keys of each entry of this list. */
const isMergedList = (design: Design, key: string): boolean =>
  design.assumptions.some((path) => path.startsWith(`${key}.`));

function mergedList(design: Design, key: string, planned: unknown, given: unknown): Draft[] {
  if (!Array.isArray(planned)) refuse(key, `\`${key}\` is given, but the plan has none. Leave it out.`);
  if (!Array.isArray(given) || given.length !== planned.length || !given.every(isRecord)) {
    refuse(key, `\`${key}\` is ${show(given)}, but must be a list of ${planned.length} objects, as the plan has.`);
  }
  return planned.map((entry: Draft, at) => {
    for (const [inner, value] of Object.entries(given[at])) {
      const path = `${key}[${at}].${inner}`;
      if (JSON.stringify(value) !== JSON.stringify(entry[inner]) && !isAssumption(design, path))
        refuse(path, `\`${path}\` is ${show(value)}, but is no assumption that nature can change. Leave it out.`);
    }
    // An ordinal endpoint's effect is given in one of these two ways.
    const isReplaced = "oddsRatio" in given[at] || "treatedProbabilities" in given[at];
    return { ...entry, ...(isReplaced && { oddsRatio: undefined, treatedProbabilities: undefined }), ...given[at] };
  });
}

/** The plan's keys that are left: not those that `truth` gives in another way, nor any that depended on them. */
function keptKeys(design: Design, plan: Draft, truth: Draft): Draft {
  const displaced = alternativesOf(design, { ...plan, ...truth })
    .map(markersOf)
    .flatMap((markers) => (markers.some((key) => key in truth) ? markers : []));
  if ("dropoutRate" in truth || "dropout" in truth) displaced.push("dropoutRate", "dropout");
  if ("effectDelay" in truth || "effectCurve" in truth)
    displaced.push(...(plan.outcome === "survival" ? ["effectDelay", "effectCurve"] : []));
  const kept = Object.fromEntries(Object.entries(plan).filter(([key]) => !displaced.includes(key)));
  for (const [key, field] of Object.entries(populationFieldsOf(design))) {
    if (!applies(field, { ...kept, ...truth })) kept[key] = undefined;
  }
  return kept;
}

/** Standardised figures are in the plan's standard deviations, so a larger true one leaves the raw effect alone. */
function inTrueUnits(population: Study, plan: Study, truth: Draft): Draft {
  if (typeof population.sd !== "number") return {};
  const plannedSd = Number(plan.sd ?? population.sd);
  const scale = plannedSd / population.sd;
  const { effectSize, effectSd, regimeGaps } = population as Draft as Record<string, number | undefined>;
  // `effectSd` is in the units of the effect, and `truth` may give that in the other way.
  const wasStandardised = ("effectSd" in truth ? population : plan).effectSize !== undefined;
  const spreadUnit = (wasStandardised ? plannedSd : 1) / (effectSize === undefined ? 1 : population.sd);
  return {
    ...(effectSize && { effectSize: effectSize * scale }),
    ...(effectSd && { effectSd: effectSd * spreadUnit }),
    ...(Array.isArray(regimeGaps) && { regimeGaps: regimeGaps.map((gap: number) => gap * scale) }),
  };
}

function recruited({ n, clusterSize, subclusterSize, accrualRate, accrualTime }: Draft, given: unknown): Draft {
  if (given === undefined) return {};
  const share = readValue(departureKeys.recruitedShare, given, "recruitedShare") as number;
  // A fixed length of recruitment stays, and its rate gives way.
  if (typeof n === "number")
    return { n: roundHalfUp(n * share), ...(Boolean(accrualRate && accrualTime) && { accrualRate: undefined }) };
  if (typeof subclusterSize === "number") return { subclusterSize: subclusterSize * share };
  if (typeof clusterSize === "number") return { clusterSize: clusterSize * share };
  if (typeof subclusterSize === "number") return { subclusterSize: subclusterSize * share };
  return refuse("recruitedShare", `\`recruitedShare\` is ${share}, but applies only with \`n\` or \`clusterSize\`.`);
}

function checkDepartures({
  nonAdherence = 0,
  contamination = 0,
  lossOddsRatio,
  attrition,
  retention,
}: Departures & Draft): void {
  if (nonAdherence + contamination >= 1) {
    refuse("contamination", `\`contamination\` is ${contamination}, but with \`nonAdherence\` must sum to under 1.`);
  }
  if (lossOddsRatio !== undefined && !attrition && !retention) {
    refuse(
      "lossOddsRatio",
      `\`lossOddsRatio\` is ${lossOddsRatio}, but nobody is lost. Give an \`attrition\` above 0.`,
    );
  }
}

/** A problem of the population, in the terms of the `truth` that caused it. */
function underTruth(truth: Draft, { key = "", message }: Problem): Problem {
  const isTrue = (path: string): boolean => Object.hasOwn(truth, stepsOf(path)[0] ?? "");
  const worded = message.replace(/`([^`]+)`/g, (quoted, path: string) => (isTrue(path) ? `\`truth.${path}\`` : quoted));
  if (isTrue(key)) return { key: `truth.${key}`, message: worded };
  const [only, ...others] = Object.keys(truth);
  const isOfSize = "recruitedShare" in truth && (key === "n" || key === "clusterSize");
  const cause = isOfSize ? "truth.recruitedShare" : others.length === 0 ? `truth.${only}` : "truth";
  return { key: cause, message: `Under \`${cause}\`, ${worded}` };
}

/** The study that trials are generated from. The plan must be complete, its defaults included, or they would adapt. */
export function populationOf(design: Design, study: Study): Study {
  const { truth, ...plan } = study;
  if (!truth) return study;
  try {
    const given = Object.entries(truth).map(([key, value]) => [
      key,
      isMergedList(design, key) ? mergedList(design, key, plan[key], value) : value,
    ]);
    const population = readStudy(
      { ...design, fields: populationFieldsOf(design) },
      {
        ...keptKeys(design, plan, truth),
        ...Object.fromEntries(given),
        ...recruited(plan, truth.recruitedShare),
        solveFor: plan[plan.solveFor] === undefined ? plan.solveFor : "power",
      },
    );
    checkDepartures(population as Departures & Draft);
    return { ...population, ...inTrueUnits(population, study, truth) };
  } catch (error) {
    if (error instanceof InputError) throw new InputError(error.problems.map((problem) => underTruth(truth, problem)));
    throw error;
  }
}
