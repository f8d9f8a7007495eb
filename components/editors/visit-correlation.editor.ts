// The pattern of correlation between visits: a named one, or a matrix.
import { html, nothing } from "lit";
import { matrixOf } from "../../src/study/correlations.ts";
import { choices, type Field } from "../../src/study/fields.ts";
import { turn } from "../form/control.ts";
import type { Editor } from "../form/editor.ts";
import { innerField } from "../form/field.ts";
import { selectInput } from "../form/inputs.ts";

const patterns = choices({ exchangeable: "The same for any two visits", ar1: "Fading (AR1)", matrix: "A matrix" });

const editor: Editor = {
  render(control) {
    const { value = "exchangeable", field, form, path } = control;
    const pattern = value === "exchangeable" || value === "ar1" ? value : "matrix";
    const { times, iac = 0.5 } = form.draft;
    const start = matrixOf(Array.isArray(times) ? times.length : 2, (j, k) =>
      Number((Number(iac) ** (pattern === "ar1" ? Math.abs(j - k) : Number(j !== k))).toPrecision(3)),
    );
    const set = (next: unknown): void => turn(control, pattern, String(next), next === "matrix" ? start : next);
    const rows = { ...field, editor: undefined, default: undefined, label: "Rows, parted by |" } as Field;
    return html`${selectInput({ ...control, path: pattern === "matrix" ? `${path}.pattern` : path, value: pattern, set }, patterns, field.label)}
    ${pattern === "matrix" ? innerField({ ...control, field: rows }) : nothing}`;
  },
};

export default editor;
