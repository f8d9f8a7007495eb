// First values for inputs that a choice has just called for. They fill only what has never been typed.
import type { Design } from "../../calculators/core/design.ts";
import { unlessRefused } from "../../src/study/errors.ts";
import { isRequired, type Draft } from "../../src/study/fields.ts";
import type { Study } from "../../src/study/results.ts";
import type { Derived } from "./derive.ts";

/** The last study that was valid, with its answer filled in, and the formula's figures for it. */
export interface LastValid {
  readonly study: Study;
  readonly details?: Draft;
}

/** A detectable effect is rounded away from no effect, so that it asks for no larger a trial than it came from. */
export function formerAnswer(design: Design, { study }: LastValid, key: string): unknown {
  const answer = study[key];
  if (typeof answer !== "number" || Number.isInteger(answer)) return answer;
  const search = design.isSlow?.(study)
    ? undefined
    : unlessRefused(() => design.formula(study, {}).unknown(study, key));
  const outward = Math.sign(answer - (search?.kind === "effect" ? search.none : 0));
  const step = 10 ** (Math.floor(Math.log10(Math.abs(answer))) - 3);
  return Number((outward * Math.ceil((outward * answer) / step) * step).toPrecision(4));
}

/** For a way that has just been turned to: the same trial, said in that way. */
export function restated(before: Derived, after: Derived, last: LastValid): Draft {
  const turned = [...after.ways].filter(([alternatives, way]) => (before.ways.get(alternatives) ?? way) !== way);
  const starts = turned.map(([, way]) => unlessRefused(() => way.start?.(last.study, last.details)));
  return Object.assign({}, ...starts) as Draft;
}

/** What an example has for the inputs that are newly needed. */
export function borrowed(design: Design, example: Draft, before: Derived, after: Derived): Draft {
  const ofWays = [...after.ways].flatMap(([alternatives, { keys }]) => (before.ways.has(alternatives) ? [] : keys));
  const isNeeded = (key: string): boolean =>
    ofWays.includes(key) ||
    (key in design.fields &&
      isRequired(design.fields[key], after.draft) &&
      !(before.keys.includes(key) && isRequired(design.fields[key], before.draft)));
  return Object.fromEntries(after.keys.filter(isNeeded).map((key) => [key, example[key]]));
}
