// The grid's cells: clicked, typed in, or painted by dragging.
import { html, nothing, type TemplateResult } from "lit";
import { cellName, type CellWorth } from "../../../calculators/stepped-wedge/information.ts";
import {
  batchStarts,
  writtenBatches,
  type CalendarKeys,
  type Layout,
} from "../../../calculators/stepped-wedge/layout.ts";
import { mostPeriods } from "../../../src/estimators/stepped-wedge/keys.ts";
import { idOf, type Control } from "../../form/control.ts";
import { styled } from "../../views/styled.ts";
import { stateOf, type Place } from "./state.ts";

type Worths = readonly (readonly (CellWorth | undefined)[])[] | undefined;

/** Past this, the batches after the first are not drawn. */
const mostCells = 3000;

/** Every batch is drawn in its place in the calendar, and an edit to any of them is an edit to the one layout. */
class Sheet {
  readonly starts: readonly number[];
  readonly columns: number;
  readonly length: number;
  /** The first row of each batch, if there are several. */
  readonly firsts: readonly number[];

  constructor(
    { form: { draft, problems } }: Control,
    readonly rows: Layout,
  ) {
    const periods = rows[0].length;
    const isValid = !problems.some(({ key = "" }) => key.startsWith("batch")) && Number(draft.batches) <= 50;
    const starts = isValid ? batchStarts(draft as unknown as CalendarKeys, periods) : [0];
    this.starts = starts.length * rows.length * (periods + starts[starts.length - 1]) <= mostCells ? starts : [0];
    this.columns = periods + this.starts[this.starts.length - 1];
    this.length = this.starts.length * rows.length;
    this.firsts = this.starts.length > 1 ? this.starts.map((_, batch) => batch * rows.length) : writtenBatches(rows);
  }

  /** The sequence and the period of the layout. The period may lie outside it. */
  inLayout([row, column]: Place): Place {
    return [row % this.rows.length, column - this.starts[Math.floor(row / this.rows.length)]];
  }

  entryAt(place: Place): number | null | undefined {
    const [sequence, period] = this.inLayout(place);
    return this.rows[sequence][period];
  }

  /** The nearest place that has a cell. */
  within([row, column]: Place): Place {
    const own = Math.max(0, Math.min(this.length - 1, row));
    const start = -this.inLayout([own, 0])[1];
    return [own, start + Math.max(0, Math.min(this.rows[own % this.rows.length].length - 1, column - start))];
  }

  /** The layout with one entry throughout the block between two corners. */
  painted(from: Place, to: Place, entry: number | null): Layout {
    const rows = this.rows.map((row) => [...row]);
    for (let row = Math.min(from[0], to[0]); row <= Math.max(from[0], to[0]); row++) {
      for (let column = Math.min(from[1], to[1]); column <= Math.max(from[1], to[1]); column++) {
        const [sequence, period] = this.inLayout([row, column]);
        if (period in rows[sequence]) rows[sequence][period] = entry;
      }
    }
    return rows;
  }
}

const moves: Record<string, Place> = {
  ArrowUp: [-1, 0],
  ArrowDown: [1, 0],
  ArrowLeft: [0, -1],
  ArrowRight: [0, 1],
  Home: [0, -mostPeriods],
  End: [0, mostPeriods],
};
const typedEntries: Record<string, number | null> = { 0: 0, 1: 1, 5: 0.5, Delete: null, Backspace: null };

function placeOf({ target }: Event): Place | undefined {
  const place = (target as HTMLElement).closest("td")?.dataset.place;
  return place?.split(" ").map(Number) as Place | undefined;
}

type Handlers = Record<"click" | "down" | "over", (event: PointerEvent) => void> & { key(event: KeyboardEvent): void };

/** The table listens for all its cells, of which there may be thousands. */
function handlersOf(control: Control, sheet: Sheet): Handlers {
  const state = stateOf(control);
  const set = (from: Place, to: Place, entry: number | null): void => {
    state.focus = sheet.within(from);
    if (!control.isLocked) control.set(sheet.painted(from, to, entry));
  };
  return {
    click(event) {
      const place = placeOf(event);
      const entry = place && sheet.entryAt(place);
      if (place && entry !== undefined) set(place, place, entry === null ? 0 : entry === 1 ? null : 1);
    },
    key(event) {
      const place = placeOf(event);
      if (!place || event.ctrlKey || event.metaKey || event.altKey) return;
      if (Object.hasOwn(typedEntries, event.key)) set(place, place, typedEntries[event.key]);
      else if (Object.hasOwn(moves, event.key)) {
        state.focus = sheet.within([place[0] + moves[event.key][0], place[1] + moves[event.key][1]]);
        const table = event.currentTarget as HTMLElement;
        table.querySelector<HTMLElement>(`[data-place="${state.focus.join(" ")}"] button`)?.focus();
        control.form.redraw();
      } else return;
      event.preventDefault();
    },
    // A finger scrolls the grid. The layout changes once, when the button is let go, so that one undo takes it back.
    down(event) {
      const from = placeOf(event);
      const entry = from && sheet.entryAt(from);
      if (!from || entry === undefined || control.isLocked || event.button !== 0 || event.pointerType === "touch")
        return;
      state.drag = { from, to: from };
      const listening = new AbortController();
      const finish = ({ type }: Event): void => {
        const { to = from } = state.drag ?? {};
        listening.abort();
        state.drag = undefined;
        if (type === "pointerup" && to.join() !== from.join()) set(from, to, entry);
        else control.form.redraw();
      };
      for (const type of ["pointerup", "pointercancel"]) addEventListener(type, finish, { signal: listening.signal });
    },
    over(event) {
      const to = placeOf(event);
      if (!state.drag || !to) return;
      state.drag = { ...state.drag, to };
      control.form.redraw();
    },
  };
}

function cellView(control: Control, sheet: Sheet, place: Place, isStop: boolean, worth?: CellWorth): TemplateResult {
  const entry = sheet.entryAt(place);
  if (entry === undefined) return html`<td data-place=${place.join(" ")}></td>`;
  const text = entry === null ? "" : String(entry).replace(/^0\./, ".").slice(0, 3);
  return html`<td data-place=${place.join(" ")}>
    <button
      type="button"
      class=${entry === null ? "unmeasured" : entry === 0 ? "control" : entry === 1 ? "treated" : "partial"}
      ${styled({ "--_worth": `${Math.round(55 * (worth?.strength ?? 0))}%` })}
      tabindex=${isStop ? 0 : -1}
      aria-label="Sequence ${place[0] + 1}, period ${place[1] + 1}: ${text} ${cellName(entry)}${worth ? `, information ${worth.text}` : ""}"
      aria-disabled=${control.isLocked}
      title=${worth?.text ?? nothing}
    >
      ${text}
    </button>
  </td>`;
}

export function cellsView(control: Control, rows: Layout, worths: Worths): TemplateResult {
  const { drag, focus } = stateOf(control);
  const stored = new Sheet(control, rows);
  const sheet = drag
    ? new Sheet(control, stored.painted(drag.from, drag.to, stored.entryAt(drag.from) ?? null))
    : stored;
  const [on, stop] = [handlersOf(control, stored), sheet.within(focus)];
  const columns = Array.from({ length: sheet.columns }, (_, column) => column);
  const rowView = (row: number): TemplateResult => {
    const batch = stored.firsts.indexOf(row);
    return html`<tr class=${batch < 0 ? "" : "batch-start"}>
      <th scope="row">${batch < 0 ? nothing : html`<b>Batch ${batch + 1}</b> `}${row + 1}</th>
      ${columns.map((column) =>
        cellView(control, sheet, [row, column], row === stop[0] && column === stop[1], worths?.[row]?.[column]),
      )}
    </tr>`;
  };
  return html`<div class="layout-grid ${worths ? "shaded" : ""}">
    <table
      role="grid"
      aria-label="Sequences by periods"
      aria-describedby="${idOf(control)}-keys"
      @click=${on.click}
      @keydown=${on.key}
      @pointerdown=${on.down}
      @pointerover=${on.over}
    >
      <thead>
        <tr>
          <td></td>
          ${columns.map((column) => html`<th scope="col">${column + 1}</th>`)}
        </tr>
      </thead>
      <tbody>
        ${Array.from({ length: sheet.length }, (_, row) => rowView(row))}
      </tbody>
    </table>
  </div>`;
}
