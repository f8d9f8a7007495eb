// True values, over evenly spread paths of the markers and of quality. Death is summed exactly along each path.
import type { TreatmentLength } from "../../../calculators/treatment-length/inputs.ts";
import type { Rule } from "../../../src/estimators/treatment-length/rule-value.ts";
import { haltonPoints } from "../../../src/random/halton.ts";
import { atEntry, kept, saysStart, weeklyRisk } from "./model.ts";

const paths = 8192;

let last: Float64Array | undefined;

/** Three uniforms for each path and period. A search for a size asks for the same ones many times. */
const uniformsFor = (periods: number): Float64Array =>
  last?.length === 3 * periods * paths ? last : (last = haltonPoints(paths, 3 * periods));

/** The mean of min(quality-adjusted lifetime, horizon) if everyone followed the rule. */
export function trueValue(study: TreatmentLength, rule: Rule, horizon: number): number {
  const { periods, periodLength, bestRule, qualityPenalty } = study;
  const uniforms = uniformsFor(periods);
  let total = 0;
  for (let path = 0; path < paths; path++) {
    let at = 3 * periods * path;
    let [z1, z2, quality] = [atEntry(uniforms[at++]), atEntry(uniforms[at++]), atEntry(uniforms[at++])];
    let [isTreated, isOnRule, alive, room] = [false, true, 1, horizon];
    for (let period = 0; period < periods && alive > 1e-9; period++) {
      if (period > 0) {
        z1 *= kept(study.markerDecline, uniforms[at++]);
        z2 *= kept(study.markerDecline, uniforms[at++]);
        if (!isTreated) {
          isTreated = saysStart(rule, z1, z2);
          isOnRule &&= isTreated === saysStart(bestRule, z1, z2);
        }
        quality *= kept(study.qualityDecline, uniforms[at++]) - (isOnRule ? 0 : qualityPenalty);
      }
      // Whoever begins a week is credited with all of it.
      const risk = weeklyRisk(study, period, z1 + z2, isTreated && isOnRule);
      const weeks = Math.min(periodLength, Math.floor(room / quality));
      const dying = -Math.expm1(weeks * Math.log1p(-risk));
      total += (alive * quality * dying) / risk;
      alive *= 1 - dying;
      room = Math.max(0, room - weeks * quality);
      if (weeks === periodLength) continue;
      total += alive * room;
      break;
    }
  }
  return total / paths;
}

/** The share of paths on which a rule starts treatment at the same visit as the best rule, or neither ever does. */
export function agreement(study: TreatmentLength, rule: Rule): number {
  const { periods, bestRule } = study;
  const uniforms = uniformsFor(periods);
  let differing = 0;
  for (let path = 0; path < paths; path++) {
    const at = 3 * periods * path;
    let [z1, z2] = [atEntry(uniforms[at]), atEntry(uniforms[at + 1])];
    for (let period = 1; period < periods; period++) {
      z1 *= kept(study.markerDecline, uniforms[at + 3 * period]);
      z2 *= kept(study.markerDecline, uniforms[at + 3 * period + 1]);
      const [starts, should] = [saysStart(rule, z1, z2), saysStart(bestRule, z1, z2)];
      if (starts !== should) differing++;
      if (starts || should) break;
    }
  }
  return 1 - differing / paths;
}
