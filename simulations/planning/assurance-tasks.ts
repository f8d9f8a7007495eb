import { formulaFollowsTruth, trueFormula, withTrueChanges } from "../../calculators/core/true-changes.ts";
import { populationOf } from "../../calculators/core/truth.ts";
import type { Design, Formula } from "../../calculators/core/design.ts";
import { evaluate } from "../../calculators/core/evaluate.ts";
import { quickFormula } from "../../calculators/core/quick-formula.ts";
import { readStudy } from "../../calculators/core/read-study.ts";
import { effectKeys } from "../../calculators/core/sizes.ts";
import { smallestSize } from "../../calculators/core/solver.ts";
import { sumOf } from "../../src/numerics/sums.ts";
import { InputError, refuse, show } from "../../src/study/errors.ts";
import type { Draft } from "../../src/study/fields.ts";
import { formatChance } from "../../src/study/format.ts";
import { checkPath, numberFieldAt, valueAtPath } from "../../src/study/paths.ts";
import type { Study } from "../../src/study/results.ts";
import type { StudyRequest } from "../engine/job.ts";
import { readRequest } from "../engine/request.ts";
import { evenPoints, priorOf, quadraturePoints, type FittedPrior, type WeightedInputs } from "./priors.ts";
import { sizeKeyOf } from "./sizing.ts";

type Request = StudyRequest & { readonly uncertainty: Draft };

interface Uncertain {
  readonly design: Design;
  /** With every input, its size included. */
  readonly study: Study;
  readonly priors: ReadonlyMap<string, FittedPrior>;
}

function readUncertain(request: Request): Uncertain {
  const { design, study: given } = readRequest(request);
  const study = given[given.solveFor] === undefined ? evaluate(design, given, request).result.study : given;
  const priors = Object.entries(request.uncertainty).map(([path, prior]) => {
    checkPath(design.fields, path, "uncertainty");
    const value = valueAtPath(study, path);
    if (typeof value !== "number")
      refuse(
        "uncertainty",
        `\`uncertainty\` names ${show(path)}, which is ${show(value)} in this study, but must be one number.`,
      );
    if (path === sizeKeyOf(design, study))
      refuse("uncertainty", `\`uncertainty\` names ${show(path)}, which is the size to be found.`);
    return [path, priorOf(`uncertainty.${path}`, numberFieldAt(design.fields, path), prior)] as const;
  });
  return { design, study, priors: new Map(priors) };
}

/** Prepares each point. A sliver of the uncertainty may lie on studies that cannot exist, but no more. */
function possiblePoints<Made>(
  { design, study }: Uncertain,
  points: readonly WeightedInputs[],
  make: (study: Study) => Made,
): (WeightedInputs & Made)[] {
  let [lost, cause] = [0, ""];
  const kept = points.flatMap((point) => {
    try {
      return [
        {
          ...point,
          ...make(readStudy(design, withTrueChanges(design, { ...study, solveFor: "power" }, point.inputs))),
        },
      ];
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      lost += point.weight;
      cause = error.message;
      return [];
    }
  });
  if (lost > 0.01)
    refuse(
      "uncertainty",
      `${formatChance(lost)} of \`uncertainty\` lies on impossible studies. Narrow it. For example: ${cause}`,
    );
  const total = sumOf(kept, ({ weight }) => weight);
  return kept.map((point) => ({ ...point, weight: point.weight / total }));
}

export interface UncertainStudy {
  readonly study: Study;
  readonly descriptions: Readonly<Record<string, string>>;
  readonly hasQuickFormula: boolean;
  /** For a simulation. */
  readonly points: readonly WeightedInputs[];
}

export function uncertaintyOf(request: Request): UncertainStudy {
  const uncertain = readUncertain(request);
  const { design, study, priors } = uncertain;
  const points = possiblePoints(uncertain, evenPoints(priors, 32), (changed) => ({
    population: populationOf(design, changed),
    isFollowed: formulaFollowsTruth(design, changed),
  }));
  return {
    study,
    descriptions: Object.fromEntries([...priors].map(([path, { description }]) => [path, description])),
    hasQuickFormula: quickFormula(design, study) !== undefined && points.every(({ isFollowed }) => isFollowed),
    points: points.map(({ inputs, weight }) => ({ inputs, weight })),
  };
}

/** Which way the effect points, where the design says what no effect is. */
function directionOf(design: Design, formula: Formula<Study>, study: Study): number {
  const [key] = effectKeys(design, study);
  const unknown = key === undefined ? undefined : formula.unknown(study, key);
  return unknown?.kind === "effect" ? Math.sign(Number(study[key]) - unknown.none) : 1;
}

export interface AssuranceFigures {
  readonly power: number;
  readonly assurance: number;
  readonly assuranceMcse?: number;
  readonly solved?: {
    readonly key: string;
    readonly value: number | null;
    readonly lower?: number;
    readonly upper?: number;
  };
  /** Assurance by size. */
  readonly curve: readonly (readonly [size: number, assurance: number])[];
  /** Where the target is out of reach: the largest size tried, and the assurance there. */
  readonly limit?: readonly [size: number, assurance: number];
}

export function assuranceByFormula(request: Request & { readonly target: number }): AssuranceFigures {
  const uncertain = readUncertain(request);
  const { design, study, priors } = uncertain;
  const assumed = design.formula(study, request);
  if (design.isSlow?.({ ...study, solveFor: "power" }))
    refuse("by", '`by` is "formula", but this formula is too slow to average. Use "simulation".');
  // A formula's power ignores the effect's sign, but a trial that finds harm is no success.
  const direction = directionOf(design, assumed, study);
  const central = trueFormula(design, { ...study, solveFor: "power" }, request);
  const points = possiblePoints(uncertain, quadraturePoints(priors), (changed) =>
    trueFormula(design, changed, request),
  ).filter(({ population, formula }) => directionOf(design, formula, population) * direction > 0);
  const averaged = (change: Draft): number =>
    sumOf(points, ({ weight, population, formula }) => weight * formula.power({ ...population, ...change }));
  const figures = { power: central.formula.power(central.population), assurance: averaged({}) };

  const key = sizeKeyOf(design, study);
  const range = key === undefined ? undefined : assumed.unknown(study, key);
  if (key === undefined || range?.kind !== "size") return { ...figures, curve: [] };
  const at = (size: number): number => averaged({ [key]: size });
  const { least, most, step = 1 } = range;
  const value = smallestSize(at, request.target, { ...range, isJagged: false }) ?? null;
  const last = Math.floor((most - least) / step);
  const shown = Math.min(
    last,
    Math.max(10, Math.ceil((Math.max(2 * Number(study[key]), 1.3 * (value ?? 0)) - least) / step)),
  );
  const sizes = new Set(Array.from({ length: 21 }, (_, index) => least + step * Math.round((shown * index) / 20)));
  return {
    ...figures,
    solved: { key, value },
    curve: [...sizes].map((size) => [size, at(size)]),
    limit: value === null ? [least + last * step, at(least + last * step)] : undefined,
  };
}
