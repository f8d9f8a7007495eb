// A study with some of its inputs replaced.
import { refuse, show } from "../../src/study/errors.ts";
import { isRecord, type Draft } from "../../src/study/fields.ts";
import { stepsOf } from "../../src/study/paths.ts";
import type { Design } from "./design.ts";
import { alternativesOf, readStudy } from "./read-study.ts";

/** One study over another. Where the upper gives a thing one way, the lower's other way of giving it goes. */
export function overlaid(design: Design, lower: Draft, upper: Draft): Draft {
  const isGiven = (key: string): boolean => upper[key] !== undefined || upper.solveFor === key;
  const displaced = alternativesOf(design, { ...lower, ...upper }).flatMap(({ ways }) => {
    const chosen = ways.find(({ keys }) => isGiven(keys[0]));
    return chosen ? ways.flatMap(({ keys }) => keys.filter((key) => !chosen.keys.includes(key))) : [];
  });
  if (typeof lower.solveFor === "string" && (isGiven(lower.solveFor) || displaced.includes(lower.solveFor)))
    displaced.push("solveFor");
  return { ...Object.fromEntries(Object.entries(lower).filter(([key]) => !displaced.includes(key))), ...upper };
}

export function replaced(whole: unknown, [step, ...rest]: readonly string[], value: unknown, path: string): unknown {
  if (step === undefined) return value;
  if (isRecord(whole)) return { ...whole, [step]: replaced(whole[step], rest, value, path) };
  if (Array.isArray(whole) && /^\d+$/.test(step) && Number(step) < whole.length) {
    return whole.with(Number(step), replaced(whole[Number(step)], rest, value, path));
  }
  return refuse(path, `\`${path}\` is not in the study: ${show(whole)} has no part ${show(step)}.`);
}

/** `changes` are by key, or by a path inside a key. A key that was solved for becomes an input. */
export function withChanges(design: Design, study: Draft, changes: Draft): Draft {
  let upper: Draft = {};
  for (const [path, value] of Object.entries(changes)) {
    const [key, ...inner] = stepsOf(path);
    const whole = inner.length === 0 ? undefined : (upper[key] ?? study[key] ?? readStudy(design, study)[key] ?? {});
    upper = { ...upper, [key]: replaced(whole, inner, value, path) };
  }
  return overlaid(design, study, upper);
}
