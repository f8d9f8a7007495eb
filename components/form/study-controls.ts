import type { Alternatives } from "../../calculators/core/design.ts";
import { markersOf } from "../../calculators/core/read-study.ts";
import { choicesOf, type Field } from "../../src/study/fields.ts";
import type { Control, FormContext } from "./control.ts";
import type { StudyValues } from "./study-values.ts";

/** Keys that pass through the form without a control. */
export const unshownKeys = ["version", "design", "analyses"];

/** A study's controls in order, each set of alternatives led by its selector. `changed` is called after any edit. */
export function studyControls(
  values: StudyValues,
  form: FormContext,
  locked: readonly string[],
  changed: () => void,
): Control[] {
  const { keys } = values.resolve();
  const isLocked = (key: string): boolean => locked.includes(key);
  const isPinned = (alternatives: Alternatives): boolean => markersOf(alternatives).some(isLocked);
  const pinned = values.alternatives.filter(isPinned).flatMap(markersOf);

  function selector(alternatives: Alternatives, { group, advanced }: Field): Control {
    const choices = alternatives.ways.map(({ label }, value) => ({ value, label }));
    return {
      form,
      field: { kind: "choice", choices, required: true, label: alternatives.label, help: "", group, advanced },
      path: `way-of-${markersOf(alternatives)[0]}`,
      value: values.wayOf(alternatives),
      isLocked: isPinned(alternatives),
      set(index) {
        values.setWay(alternatives, Number(index));
        changed();
      },
    };
  }

  function controlOf(key: string): Control[] {
    let field = values.fields[key];
    if (key === "solveFor" && field.kind === "choice") {
      // Solving for a locked key would free it.
      const isFree = (value: unknown): boolean =>
        value === "power" || value === values.solveFor || ![...locked, ...pinned].includes(String(value));
      const choices = choicesOf(field, form.draft).filter(({ value }) => isFree(value));
      if (choices.length < 2) return [];
      field = { ...field, choices, open: undefined };
    }
    const set = (value: unknown): void => {
      values.set(key, value);
      changed();
    };
    return [{ form, field, path: key, value: values.values[key], isLocked: isLocked(key), set }];
  }

  const order = Object.keys(values.fields);
  return order.flatMap((key) => {
    const leading = values.alternatives.filter(
      ({ ways }) => order.find((other) => ways.some((way) => way.keys.includes(other))) === key,
    );
    const own = keys.includes(key) && !unshownKeys.includes(key) ? controlOf(key) : [];
    return [
      ...leading.map((alternatives) => selector(alternatives, values.fields[markersOf(alternatives)[0]])),
      ...own,
    ];
  });
}
