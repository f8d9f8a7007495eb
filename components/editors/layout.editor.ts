import { css, html, nothing } from "lit";
import { ref } from "lit/directives/ref.js";
import { layoutNames, layoutOf, mostSequences } from "../../calculators/stepped-wedge/layout.ts";
import type { Layout, LayoutKeys } from "../../calculators/stepped-wedge/layout.ts";
import { mostPeriods } from "../../src/estimators/stepped-wedge/keys.ts";
import { InputError } from "../../src/study/errors.ts";
import type { Control } from "../form/control.ts";
import type { Editor } from "../form/editor.ts";
import { selectInput } from "../form/inputs.ts";
import { lazily } from "../lazily.ts";

const gridModule = lazily(() => import("./layout/grid.ts"));

/** The forms whose grid has been opened, by their typed text, which lasts as long as their values do. */
const opened = new WeakSet<object>();

/** The rows to show; none while the keys that shape a named layout are invalid. */
function rowsOf({ value, form: { draft, problems } }: Control): Layout {
  if (Array.isArray(value))
    return value.every(Array.isArray) ? value.slice(0, mostSequences).map((row) => row.slice(0, mostPeriods)) : [];
  if (problems.some(({ key = "" }) => /^(sequences|periods\w*|\w+Periods)$/.test(key))) return [];
  try {
    return Object.hasOwn(layoutNames, String(draft.layout)) ? layoutOf(draft as unknown as LayoutKeys) : [];
  } catch (error) {
    if (error instanceof InputError || error instanceof RangeError) return [];
    throw error;
  }
}

const choices = Object.entries({ ...layoutNames, own: "My own" }).map(([value, label]) => ({ value, label }));

const editor: Editor = {
  render(control) {
    const [rows, { form }] = [rowsOf(control), control];
    const choose = (name: unknown): void => {
      if (Array.isArray(control.value)) form.shelved?.set(`${control.path} own`, control.value);
      const own = (): unknown =>
        form.shelved?.get(`${control.path} own`) ?? (rows.length > 0 ? rows : layoutOf({ layout: "standard" }));
      control.set(name === "own" ? own() : name);
    };
    const kind = { ...control, value: Array.isArray(control.value) ? "own" : control.value, set: choose };
    const reveal = (details?: Element): unknown => kind.value === "own" && details?.setAttribute("open", "");
    const onToggle = (): void => {
      opened.add(form.typed);
      form.redraw();
    };
    const isWanted = opened.has(form.typed) || kind.value === "own";
    return html`${selectInput(kind, choices, "Kind of layout")}
      <details class="layout-fold" ${ref(reveal)} @toggle=${onToggle}>
        <summary>${control.isLocked ? "Show" : "Edit"} the grid</summary>
        ${isWanted ? gridModule(form.redraw)?.layoutGrid(control, rows) : nothing}
      </details>`;
  },
  styles: css`
    .layout-fold > summary {
      padding: 0;
      font-size: 13px;
      font-weight: 400;
    }
  `,
};

export default editor;
