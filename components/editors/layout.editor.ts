import { css, html, nothing, type TemplateResult } from "lit";
import { ref } from "lit/directives/ref.js";
import { calculateWorths } from "../../calculators/stepped-wedge/preview.ts";
import { cellName, type CellWorth } from "../../calculators/stepped-wedge/information.ts";
import {
  layoutNames,
  layoutOf,
  mostSequences,
  type Layout,
  type LayoutKeys,
} from "../../calculators/stepped-wedge/layout.ts";
import { mostPeriods } from "../../src/estimators/stepped-wedge/keys.ts";
import { InputError } from "../../src/study/errors.ts";
import { idOf, type Control } from "../form/control.ts";
import type { Editor } from "../form/editor.ts";
import { faultIn, fileButton } from "../form/file-input.ts";
import { checkbox, selectInput } from "../form/inputs.ts";
import { smallButton } from "../views/buttons.ts";
import { styled } from "../views/styled.ts";

interface State {
  /** The one cell that the Tab key stops at. */
  focus: readonly [sequence: number, period: number];
  isShaded: boolean;
  file?: { readonly message: string; readonly isError: boolean };
}

/** By the form's typed text, which lasts as long as its values do. */
const states = new WeakMap<object, State>();

function stateOf({ form: { typed } }: Control): State {
  const state = states.get(typed) ?? { focus: [0, 0], isShaded: false };
  states.set(typed, state);
  return state;
}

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

const moves: Record<string, readonly [down: number, across: number]> = {
  ArrowUp: [-1, 0],
  ArrowDown: [1, 0],
  ArrowLeft: [0, -1],
  ArrowRight: [0, 1],
  Home: [0, -mostPeriods],
  End: [0, mostPeriods],
};
const typedEntries: Record<string, number | null> = { 0: 0, 1: 1, 5: 0.5, Delete: null, Backspace: null };

function cellView(control: Control, rows: Layout, sequence: number, period: number, worth?: CellWorth): TemplateResult {
  const state = stateOf(control);
  const entry = rows[sequence][period];
  const text = entry === null ? "" : String(entry).replace(/^0\./, ".").slice(0, 3);
  const within = (index: number, length: number): number => Math.max(0, Math.min(length - 1, index));
  const isStop =
    sequence === within(state.focus[0], rows.length) && period === within(state.focus[1], rows[sequence].length);
  const set = (next: number | null): void => {
    [state.focus, state.file] = [[sequence, period], undefined];
    if (!control.isLocked) control.set(rows.with(sequence, rows[sequence].with(period, next)));
  };
  const onKey = (event: KeyboardEvent): void => {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    if (Object.hasOwn(typedEntries, event.key)) set(typedEntries[event.key]);
    else if (Object.hasOwn(moves, event.key)) {
      const row = within(sequence + moves[event.key][0], rows.length);
      state.focus = [row, within(period + moves[event.key][1], rows[row].length)];
      (event.target as HTMLElement).closest("tbody")?.rows[row].querySelectorAll("button")[state.focus[1]]?.focus();
      control.form.redraw();
    } else return;
    event.preventDefault();
  };
  return html`<td>
    <button
      type="button"
      class=${entry === null ? "unmeasured" : entry === 0 ? "control" : entry === 1 ? "treated" : "partial"}
      ${styled({ "--_worth": `${Math.round(55 * (worth?.strength ?? 0))}%` })}
      tabindex=${isStop ? 0 : -1}
      aria-label="Sequence ${sequence + 1}, period ${period + 1}: ${text} ${cellName(entry)}${worth ? `, information ${worth.text}` : ""}"
      aria-disabled=${control.isLocked}
      title=${worth?.text ?? nothing}
      @click=${() => set(entry === null ? 0 : entry === 1 ? null : 1)}
      @keydown=${onKey}
    >
      ${text}
    </button>
  </td>`;
}

function gridView(control: Control, rows: Layout): TemplateResult {
  const { isShaded } = stateOf(control);
  const worths = isShaded ? calculateWorths(control.form.draft) : undefined;
  const shade = (isOn: boolean): void => {
    stateOf(control).isShaded = isOn;
    control.form.redraw();
  };
  const shadeNote = worths
    ? "The stronger a cell's colour, the more is lost without it."
    : "No information can be shown for these inputs.";
  return html`<div class="layout-grid ${worths ? "shaded" : ""}">
      <table role="grid" aria-label="Sequences by periods" aria-describedby="${idOf(control)}-keys">
        <thead>
          <tr>
            <td></td>
            ${rows[0].map((_, period) => html`<th scope="col">${period + 1}</th>`)}
          </tr>
        </thead>
        <tbody>
          ${rows.map(
            (row, sequence) =>
              html`<tr>
                <th scope="row">${sequence + 1}</th>
                ${row.map((_, period) => cellView(control, rows, sequence, period, worths?.[sequence]?.[period]))}
              </tr>`,
          )}
        </tbody>
      </table>
    </div>
    <p class="help" id="${idOf(control)}-keys">
      0 is control, 1 treated, and blank not measured.
      ${control.isLocked ? nothing : "Click a cell to change it, or use the arrows with 0, 1, 5 (half effect) and Delete."}
    </p>
    ${checkbox("Shade by information", isShaded, shade)} ${isShaded ? html`<p class="help">${shadeNote}</p>` : nothing}`;
}

async function load(control: Control, file: File): Promise<void> {
  const state = stateOf(control);
  try {
    const [{ checkFileSize, readGrid }, { layoutFromGrid }] = await Promise.all([
      import("../../src/table/read.ts"),
      import("../../calculators/stepped-wedge/layout-file.ts"),
    ]);
    checkFileSize(file.size);
    const layout = layoutFromGrid((await readGrid(await file.arrayBuffer())).grid);
    state.file = {
      message: `${file.name}: ${layout.length} sequences and ${layout[0].length} periods.`,
      isError: false,
    };
    control.set(layout);
  } catch (fault) {
    state.file = { message: faultIn(file, fault), isError: true };
    control.form.redraw();
  }
}

function toolsView(control: Control, rows: Layout): TemplateResult {
  const { file } = stateOf(control);
  const periods = rows[0]?.length ?? 0;
  const tool = (text: string, name: string, isOpen: boolean, changed: () => Layout): TemplateResult =>
    smallButton(text, () => control.set(changed()), !isOpen, name);
  return html`<div class="layout-tools">
      ${
        Array.isArray(control.value) && rows.length > 0
          ? [
              tool("+ Sequence", "Add a sequence", rows.length < mostSequences, () => [...rows, rows[rows.length - 1]]),
              tool("− Sequence", "Remove the last sequence", rows.length > 2, () => rows.slice(0, -1)),
              tool("+ Period", "Add a period", periods < mostPeriods, () =>
                rows.map((row) => [...row, row.at(-1) ?? null]),
              ),
              tool("− Period", "Remove the last period", periods > 1, () =>
                rows.map((row) => row.slice(0, periods - 1)),
              ),
            ]
          : nothing
      }
      ${fileButton("Load from CSV", { name: "layout-file", isSmall: true }, (picked) => load(control, picked))}
    </div>
    <div role="status">${file ? html`<p class=${file.isError ? "error" : "help"}>${file.message}</p>` : nothing}</div>`;
}

const choices = Object.entries({ ...layoutNames, own: "My own" }).map(([value, label]) => ({ value, label }));

const editor: Editor = {
  render(control) {
    const rows = rowsOf(control);
    const choose = (name: unknown): void => {
      stateOf(control).file = undefined;
      if (Array.isArray(control.value)) control.form.shelved?.set(`${control.path} own`, control.value);
      const own = (): unknown =>
        control.form.shelved?.get(`${control.path} own`) ?? (rows.length > 0 ? rows : layoutOf({ layout: "standard" }));
      control.set(name === "own" ? own() : name);
    };
    const kind = { ...control, value: Array.isArray(control.value) ? "own" : control.value, set: choose };
    const reveal = (details?: Element): unknown => kind.value === "own" && details?.setAttribute("open", "");
    return html`${selectInput(kind, choices, "Kind of layout")}
      <details class="layout-fold" ${ref(reveal)}>
        <summary>${control.isLocked ? "Show" : "Edit"} the grid</summary>
        ${rows.length > 0 ? gridView(control, rows) : nothing} ${control.isLocked ? nothing : toolsView(control, rows)}
      </details>`;
  },
  styles: css`
    .layout-fold > summary {
      padding: 0;
      font-size: 13px;
      font-weight: 400;
    }
    .layout-grid {
      overflow: auto;
      max-height: 420px;
      padding: 2px;
    }
    .layout-grid table {
      width: auto;
      border-collapse: separate;
      border-spacing: 2px;
    }
    .layout-grid :is(td, th) {
      padding: 0;
      border: 0;
      color: var(--_muted);
      font-size: 12px;
      font-weight: 400;
      text-align: center;
    }
    .layout-grid tbody th {
      padding-right: 4px;
    }
    .layout-grid button {
      display: block;
      width: 30px;
      min-height: 28px;
      padding: 0;
      border-radius: 4px;
      font-size: 12px;
    }
    .layout-grid .control {
      border-color: var(--_line);
      color: var(--_ink);
      background: var(--_tint);
    }
    .layout-grid .partial {
      color: var(--_ink);
      background: var(--_accentTint);
    }
    .layout-grid .unmeasured {
      border: 1px dashed var(--_muted);
      background: none;
    }
    .layout-grid.shaded button:not(.unmeasured) {
      color: var(--_ink);
      background: color-mix(in srgb, var(--_second) var(--_worth), var(--_paper));
    }
    .layout-grid.shaded .treated {
      border-width: 2px;
    }
    .layout-tools {
      display: flex;
      flex-wrap: wrap;
      gap: 6px;
    }
  `,
};

export default editor;
