import { labelled } from "../../reports/worded.ts";
import type { Problem } from "../../src/study/errors.ts";
import type { Table } from "../../src/table/table.ts";
import type { Control } from "./control.ts";
import type { FormValues } from "./values.ts";

interface FormOptions {
  readonly id: string;
  readonly problems?: readonly Problem[];
  readonly data?: Table;
  readonly redraw: () => void;
  /** Called with the key that has changed. */
  readonly changed?: (key: string) => void;
}

/** A control for each field of a form that applies. */
export function controlsOf(values: FormValues, { id, problems = [], data, redraw, changed }: FormOptions): Control[] {
  const { fields, typed } = values;
  const { draft, keys } = values.resolve();
  const form = {
    id,
    draft,
    typed,
    data,
    redraw,
    problems: problems.map(({ key, message }) => ({ key, message: labelled(fields, message) })),
  };
  return keys.map((path) => {
    const set = (value: unknown): void => {
      values.set(path, value);
      changed?.(path);
      redraw();
    };
    return { form, field: fields[path], path, value: values.values[path], isLocked: false, set };
  });
}
