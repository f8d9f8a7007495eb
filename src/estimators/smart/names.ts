// For people, a type's first treatments 1 and −1 are A and B, and its second ones C and D. A tree has its own names.
import { comparedResponse, type Question } from "./aims.ts";
import { structureOf, type Regime, type SmartCell } from "./structure.ts";

/** Wraps a treatment's name, where that must be told from the words around it. */
export type Marker = (name: string) => string;

const unmarked: Marker = (name) => name;

export const groupNames = ["non-responders", "responders"];

export function describeRegime({ first, seconds }: Regime, mark = unmarked): string {
  const later = [1, 0].flatMap((response) => {
    const second = seconds[response];
    return second ? `${mark(second.label)} for ${groupNames[response]}` : [];
  });
  if (later.length > 0) return `${mark(first.label)}, then ${later.join(" and ")}`;
  return `${mark(first.label)}${first.isPlain ? "" : " throughout"}`;
}

export function describeCell({ first, response, second }: SmartCell, mark = unmarked): string {
  if (response === undefined) return `those given ${mark(first.label)}`;
  return `${groupNames[response]} to ${mark(first.label)}${second ? ` given ${mark(second.label)}` : ""}`;
}

/** One of the things that `compare` may name under an aim. */
export function describeCandidate(question: Question, name: string, mark = unmarked): string {
  const { arms, regimes } = structureOf(question);
  const response = comparedResponse(question);
  const regime = response === undefined && question.aim !== "first-stage" && regimes.find((it) => it.name === name);
  if (regime) return describeRegime(regime, mark);
  const treatments = response === undefined ? arms : arms.flatMap(({ options }) => options[response]);
  return mark(treatments.find(({ code }) => String(code) === name)?.label ?? name);
}
