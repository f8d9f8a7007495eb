// The two things that an aim compares, as a pair of lists.
import { html, type TemplateResult } from "lit";
import { candidatesOf, comparedNames, type Question } from "../../../src/estimators/smart/aims.ts";
import { describeCandidate } from "../../../src/estimators/smart/names.ts";
import type { Draft } from "../../../src/study/fields.ts";
import { itemOf, type Control } from "../../form/control.ts";
import { innerField } from "../../form/field.ts";
import { isLeftOver, shapeOf } from "./branches.ts";

export const questionIn = (draft: Draft): Question => ({ ...shapeOf(draft), aim: draft.aim as string | undefined });

/** The entry, or else the default pair. */
export function pairIn(value: unknown, draft: Draft): readonly unknown[] {
  const usual = comparedNames(questionIn(draft));
  return Array.isArray(value) && !isLeftOver(value, draft)
    ? usual.map((name, side) => (value[side] as unknown) ?? name)
    : usual;
}

/** Choosing what the other side holds swaps the two. */
export const withChoice = (pair: readonly unknown[], side: number, name: unknown): unknown[] =>
  pair[1 - side] === name ? pair.toReversed() : pair.with(side, name);

export function pairView(control: Control, draft: Draft): TemplateResult {
  const [question, pair] = [questionIn(draft), pairIn(control.value, draft)];
  const choices = candidatesOf(question).map((value) => ({ value, label: describeCandidate(question, value) }));
  return html`<div class="parts stacked">
    ${["First", "Second"].map((label, side) =>
      innerField({
        ...itemOf(control, pair, side, { kind: "choice", choices, required: true, label, help: "" }),
        set: (name) => control.set(withChoice(pair, side, name)),
      }),
    )}
  </div>`;
}
