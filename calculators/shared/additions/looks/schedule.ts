// A study's looks, with their bounds and the chance of stopping at each. A bound is a nominal level, and the design's own
// power at that level, for the data of that look, says where the bound lies for a statistic with no mean.
import { normalCdf, normalQuantile } from "../../../../src/numerics/distributions.ts";
import { sumOf } from "../../../../src/numerics/sums.ts";
import { refuse } from "../../../../src/study/errors.ts";
import { formatNumber } from "../../../../src/study/format.ts";
import type { Study } from "../../../../src/study/results.ts";
import { ensured } from "../../../../src/study/validate.ts";
import { boundsOf, type Bounds } from "../../../../src/trial/looks/bounds.ts";
import { crossingChances } from "../../../../src/trial/looks/crossing.ts";
import { efficacyOf, futilityOf } from "../../../../src/trial/looks/rules.ts";
import type { Formula } from "../../../core/design.ts";
import { remembering } from "../../../core/memory.ts";
import { powerOf, type Comparison } from "../../../core/power.ts";
import { interimValues, timingKeyOf, type LookAt, type LookHooks } from "./keys.ts";

export interface Look extends LookAt {
  readonly information: number;
  readonly comparison: Comparison;
}

export interface Schedule extends Bounds {
  readonly looks: readonly Look[];
  readonly isTwoSided: boolean;
}

const hasFutility = (study: Study): boolean => futilityOf(study.futility).rule !== "none";

/** With futility the test is one-sided, at half of a two-sided level. A margin already makes it so. */
export const asTested = (study: Study): Study =>
  (study.sides ?? 2) === 2 && study.margin === undefined && hasFutility(study)
    ? { ...study, sides: 1, alpha: study.alpha / 2 }
    : study;

export function looksOf(study: Study, formula: Formula<Study>, hooks: LookHooks): Look[] {
  const key = ensured(timingKeyOf(study));
  const comparisonOf = (look: LookAt): Comparison =>
    formula.comparison?.(look.study) ??
    refuse(key, `\`${key}\` needs a test of one effect, which this study does not have. Leave it out.`);
  const looks = [...interimValues(study), undefined]
    .map((value) => ensured(hooks.timings[key])(study, value))
    .map((look) => ({ ...look, comparison: comparisonOf(look) }));
  const final = looks[looks.length - 1].comparison.information;
  let earlier = 0;
  return looks.map((look, at) => {
    // In very large clusters the first look has nearly all the information, but each must still add some.
    const ratio = look.information ?? (look.comparison.information / final || 0);
    const information =
      at === looks.length - 1 ? 1 : Math.min(Math.max(ratio, earlier + 1e-4), 1 - 1e-4 * (looks.length - 1 - at));
    return { ...look, information: (earlier = information) };
  });
}

const rememberedBounds = remembering(boundsOf, 200);

/** `shares` are the plan's, where the study is a population that the plan could not know. */
export function scheduleOf(
  study: Study,
  looks: readonly Look[],
  shares = looks.map(({ information }) => information),
): Schedule {
  const { alpha, sides = 2, power, margin } = study;
  const isTwoSided = sides === 2 && margin === undefined && !hasFutility(study);
  const rules = { efficacy: efficacyOf(study.efficacy), futility: futilityOf(study.futility) };
  return { looks, isTwoSided, ...rememberedBounds({ shares, ...rules, level: alpha / sides, power, isTwoSided }) };
}

export const fewestDf = 2;

export function checkDf(study: Study, looks: readonly Look[]): void {
  const [key, { df }] = [ensured(timingKeyOf(study)), looks[0].comparison];
  if (df < fewestDf)
    refuse(
      key,
      `The first of \`${key}\` leaves ${formatNumber(df)} degrees of freedom, but must leave at least ${fewestDf}. Make it later, or the trial larger.`,
    );
}

/** The bound that a standard normal passes as often as this look's statistic passes `bound`. */
function centred(comparison: Comparison, bound: number): number {
  const { effect, information, testInformation = information, df, side = effect < 0 ? -1 : 1 } = comparison;
  if (!Number.isFinite(bound)) return bound;
  if (df === Infinity)
    return (
      bound * Math.sqrt(information / testInformation || 1) -
      (effect === 0 ? 0 : side * effect * Math.sqrt(information))
    );
  return -normalQuantile(powerOf(comparison, { alpha: Math.min(1 - 1e-15, normalCdf(-bound)), sides: 1 }));
}

export interface Stopping {
  readonly efficacy: number;
  readonly futility: number;
  /** That the trial ends here, for any reason. */
  readonly ends: number;
}

export function stoppingChances({ looks, efficacy, futility, isTwoSided }: Schedule, hasEffect: boolean): Stopping[] {
  const moved = (bounds: readonly number[]): number[] =>
    bounds.map((bound, at) => (hasEffect ? centred(looks[at].comparison, bound) : bound));
  const lower = isTwoSided ? efficacy.map((bound) => -bound) : futility;
  const crossings = crossingChances(
    looks.map(({ information }) => information),
    moved(lower),
    moved(efficacy),
  );
  const early = sumOf(crossings.slice(0, -1), ({ above, below }) => above + below);
  return crossings.map(({ above, below }, at) => ({
    efficacy: above + (isTwoSided && (looks[at].comparison.farTail || !hasEffect) ? below : 0),
    futility: isTwoSided ? 0 : below,
    ends: at === looks.length - 1 ? Math.max(0, 1 - early) : above + below,
  }));
}
