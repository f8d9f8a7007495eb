// A trial of several arms as its comparisons with control, or as a factorial's two main effects.
import { dunnettLevel, type SharedControl } from "../../../../src/estimators/multiplicity/shared-control.ts";
import { roundHalfUp } from "../../../../src/numerics/rounding.ts";
import { sum } from "../../../../src/numerics/sums.ts";
import type { Condition, Draft } from "../../../../src/study/fields.ts";
import type { Study } from "../../../../src/study/results.ts";
import { ensured } from "../../../../src/study/validate.ts";
import type { Randomisation } from "../../../../src/trial/keys.ts";
import type { RecruitmentKeys } from "../../../../src/trial/recruitment.ts";
import type { Design, Formula } from "../../../core/design.ts";
import { remembering } from "../../../core/memory.ts";
import { criticalValue, type Comparison } from "../../../core/power.ts";
import { rawEffect } from "../../effect.ts";
import { unitKeyOf } from "../adding.ts";
import {
  hasEffect,
  inPlannedUnits,
  matchedBounds,
  namesOf,
  resolvedBy,
  stepLevels,
  type FamilyStudy,
  type PartsOf,
  type Tests,
} from "../family/family.ts";
import { setsWithSharedControl, type Bounds } from "../family/joint.ts";

/** What a design says of its comparisons. Each function takes a resolved study of two arms. */
export interface ArmHooks {
  /** The ways in which an arm may give its effect, and any others that a study of two arms has. */
  readonly effectKeys: readonly string[];
  readonly otherEffectKeys?: readonly string[];
  readonly where?: Condition;
  /** Where the design has factorials. */
  readonly factorial?: Condition;
  readonly partsOf: PartsOf;
  /** Such as "the mean of {outcome}". */
  compared(study: Study): string;
  effectPhrase(study: Study): string;
  estimatePhrase(study: Study, estimate: number): string;
}

export type ArmsStudy = FamilyStudy &
  Randomisation & {
    readonly arms: readonly Draft[];
    readonly allocationRatio: readonly number[];
    readonly factorial?: boolean;
  };

/** Control first. Each treated arm has its share of a whole total, rounded. The solver also tries totals in between. */
export function armCounts({ allocationRatio: ratio }: ArmsStudy, total: number): number[] {
  const exact = ratio.slice(1).map((part) => (total * part) / sum(ratio));
  const treated = Number.isInteger(total) ? exact.map(roundHalfUp) : exact;
  return [total - sum(treated), ...treated];
}

/** Each treated arm as a trial of two equal arms, and of the whole size. */
export function cellsOf(study: ArmsStudy, plan?: Study): Study[] {
  const { arms, allocationRatio, factorial, multiplicity, success, ...shared } = study;
  return arms.map(({ name, ...effect }) =>
    inPlannedUnits({ ...shared, ...effect, allocation: 0.5 } as Study, plan?.sd),
  );
}

/** Each is the mean of the two cells with its factor, against that of the two without. */
function mainEffects(single: Design, cells: readonly Study[]): Study[] {
  const [both, ...alone] = [2, 0, 1].map((at) => resolvedBy(single, cells[at]));
  const none = {
    effectSize: undefined,
    difference: undefined,
    riskRatio: undefined,
    oddsRatio: undefined,
    relativeReduction: undefined,
  };
  return alone.map((own, at) => {
    const other = alone[1 - at];
    if (own.outcome === "binary") {
      const mean = (a: unknown, b: unknown): number => (Number(a) + Number(b)) / 2;
      return {
        ...own,
        ...none,
        controlRisk: mean(own.controlRisk, other.treatedRisk),
        treatedRisk: mean(own.treatedRisk, both.treatedRisk),
      };
    }
    const difference = (rawEffect(own) + rawEffect(both) - rawEffect(other)) / 2;
    return {
      ...own,
      ...none,
      ...(own.effectSize === undefined ? { difference } : { effectSize: difference / Number(own.sd) }),
    };
  });
}

export const wholeTests = (single: Design, study: ArmsStudy, plan?: Study): Study[] =>
  study.factorial ? mainEffects(single, cellsOf(study, plan)) : cellsOf(study, plan);

/** A cell with only its own two arms. They have their share of each stratum, and of those who enter. */
export function inPair(cell: Study, control: number, treated: number): Study {
  const [key, { accrualRate, accrual, stratumSize }] = [unitKeyOf(cell), cell as RecruitmentKeys & Randomisation];
  const share = (control + treated) / Number(cell[key]);
  return {
    ...cell,
    [key]: control + treated,
    allocation: treated / (control + treated),
    ...(stratumSize && { stratumSize: stratumSize * share }),
    ...(accrualRate && { accrualRate: accrualRate * share }),
    ...(accrual && { accrual: accrual.map((piece) => ({ ...piece, rate: piece.rate * share })) }),
  };
}

/** Whether the recommended analysis fits all arms at once. */
export const isPooled = ({ outcome, times, treatedSd, meanCv }: Draft): boolean =>
  outcome === "continuous" && (times ?? treatedSd ?? meanCv) === undefined;

const knownLevel = remembering(([alpha, family]: [number, SharedControl]) => dunnettLevel(alpha, family), 200);

function pooledBounds(
  { effect, information, side }: Comparison,
  study: ArmsStudy,
  critical: readonly number[],
  isNull: boolean,
): Bounds {
  const hasBothTails = study.sides === 2 && study.margin === undefined;
  const toward = (way: number): number[] => critical.map((c) => way * (hasBothTails || way === side ? c : Infinity));
  return { shift: isNull ? 0 : effect * Math.sqrt(information), upper: toward(1), lower: toward(-1) };
}

/** `plan` is the study's own, where the study is what nature does. */
export function armTests(
  single: Design,
  hooks: ArmHooks,
  one: Formula<Study>,
  study: ArmsStudy,
  plan?: ArmsStudy,
): Tests {
  const comparisonOf = (each: Study): Comparison => ensured(one.comparison?.(each));
  const [whole, sizes] = [wholeTests(single, study, plan), armCounts(study, Number(study[unitKeyOf(study)]))];
  const pools = isPooled(study);
  const df = pools ? Number(study.df ?? Math.max(1, comparisonOf(whole[0]).df - (study.arms.length - 1))) : Infinity;
  const studies = whole.map((each, j) => ({
    ...(study.factorial ? each : inPair(each, sizes[0], sizes[j + 1])),
    ...(df < Infinity && { df }),
  }));
  const own = studies.map(comparisonOf);
  // An arm with no effect is tested on the side of those that have one.
  const sideOf = (all: readonly Comparison[], j: number): 1 | -1 =>
    (hasEffect(all[j]) ? all[j].effect : (all.find(hasEffect)?.effect ?? 0)) < 0 ? -1 : 1;
  const isOneSided = study.sides === 1 || study.margin !== undefined;
  const planned = plan && isOneSided ? wholeTests(single, plan).map(comparisonOf) : own;
  const comparisons = own.map((each, j) => ({ ...each, side: sideOf(planned, j) }));
  const levels =
    study.multiplicity === "dunnett"
      ? [
          knownLevel([
            study.alpha,
            { sizes: sizes.map((size) => size / sizes[0]), df, sides: study.sides, hasBothTails: !isOneSided },
          ]),
        ]
      : stepLevels(study, studies.length);
  const critical = levels.map((alpha) => criticalValue({ alpha, sides: study.sides, df }));

  /** The root of the control arm's share of a comparison's variance. */
  function gOf(j: number, isNull: boolean): number {
    if (study.factorial) return 0;
    const isAlike = isNull || pools || study.outcome === "survival" || study.times !== undefined;
    const [u0, u1] = isAlike
      ? [1, 1]
      : hooks.partsOf(resolvedBy(single, studies[j])).map(({ between, within }) => between + within);
    return Math.sqrt(Math.min(0.9999, u0 / sizes[0] / (u0 / sizes[0] + u1 / sizes[j + 1]) || 0));
  }
  return {
    ...{ names: namesOf(study.arms, "arm").slice(0, studies.length), studies, comparisons, levels, df },
    sets: (isNull = false) =>
      setsWithSharedControl(
        comparisons.map((each) =>
          pools ? pooledBounds(each, study, critical, isNull) : matchedBounds(each, study, levels, 1, isNull),
        ),
        comparisons.map((_, j) => gOf(j, isNull)),
        study.multiplicity,
        df,
      ),
  };
}
