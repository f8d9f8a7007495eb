import type { Problem } from "../../src/study/errors.ts";
import type { Table } from "../../src/table/table.ts";
import type { Control } from "./control.ts";
import { plainProblems } from "./problems.ts";
import { isClosed } from "./resolve.ts";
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
  const { fields, typed, shelved } = values;
  const { draft, keys } = values.resolve();
  const form = { id, draft, typed, shelved, data, redraw, problems: plainProblems(fields, draft, problems) };
  return keys.map((path) => {
    const set = (value: unknown): void => {
      values.set(path, value);
      changed?.(path);
      redraw();
    };
    const [field, entry] = [fields[path], values.entryOf(path, draft)];
    return { form, field, path, value: isClosed(field, entry, draft) ? undefined : entry, isLocked: false, set };
  });
}
