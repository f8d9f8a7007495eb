// The layout's grid and its tools, which are fetched when the grid is first opened.
import { html, nothing, type TemplateResult } from "lit";
import { ref } from "lit/directives/ref.js";
import { layoutFromGrid, pastedGrid } from "../../../calculators/stepped-wedge/layout-file.ts";
import { mostSequences, type Layout } from "../../../calculators/stepped-wedge/layout.ts";
import { calculateWorths } from "../../../calculators/stepped-wedge/preview.ts";
import { mostPeriods } from "../../../src/estimators/stepped-wedge/keys.ts";
import { problemsIn } from "../../activity.ts";
import { idOf, type Control } from "../../form/control.ts";
import { faultIn } from "../../form/data-file.ts";
import { fileButton } from "../../form/file-input.ts";
import { checkbox } from "../../form/inputs.ts";
import { adopt } from "../../styles/adopt.ts";
import { smallButton } from "../../views/buttons.ts";
import { cellsView } from "./cells.ts";
import { stateOf } from "./state.ts";
import { gridStyles } from "./styles.ts";

function take(control: Control, source: string, layout: Layout): void {
  const message = `${source}: ${layout.length} sequences and ${layout[0].length} periods.`;
  stateOf(control).read = { message, isError: false, layout };
  control.set(layout);
}

function complain(control: Control, message: string): void {
  stateOf(control).read = { message, isError: true, layout: control.value };
  control.form.redraw();
}

async function load(control: Control, file: File): Promise<void> {
  try {
    const { checkFileSize, readGrid } = await import("../../../src/table/read.ts");
    checkFileSize(file.size);
    take(control, file.name, layoutFromGrid((await readGrid(await file.arrayBuffer())).grid));
  } catch (fault) {
    complain(control, faultIn(file, fault));
  }
}

function paste(control: Control, event: ClipboardEvent): void {
  event.preventDefault();
  if (control.isLocked) return;
  try {
    take(control, "Pasted", layoutFromGrid(pastedGrid(event.clipboardData?.getData("text/plain") ?? "")));
  } catch (fault) {
    complain(control, `Nothing was pasted. ${problemsIn(fault)[0].message}`);
  }
}

function toolsView(control: Control, rows: Layout): TemplateResult {
  const { read } = stateOf(control);
  const periods = rows[0]?.length ?? 0;
  const tool = (text: string, name: string, isOpen: boolean, changed: () => Layout): TemplateResult =>
    smallButton(text, () => control.set(changed()), !isOpen, name);
  const note =
    read && read.layout === control.value && html`<p class=${read.isError ? "error" : "help"}>${read.message}</p>`;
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
      <input
        type="text"
        class="layout-paste"
        aria-label="Paste a layout from a spreadsheet"
        placeholder="Paste from a spreadsheet"
        @beforeinput=${(event: Event) => event.preventDefault()}
      />
    </div>
    <div role="status">${note || nothing}</div>`;
}

function gridView(control: Control, rows: Layout): TemplateResult {
  const state = stateOf(control);
  const { isShaded = false } = state;
  const worths = isShaded ? calculateWorths(control.form.draft) : undefined;
  const shade = (isOn: boolean): void => {
    state.isShaded = isOn;
    control.form.redraw();
  };
  const shadeNote = worths
    ? "The stronger a cell's colour, the more is lost without it."
    : "No information can be shown for these inputs.";
  const editing =
    "Click a cell to change it, drag from one to copy it over a block, or use the arrows with 0, 1, 5 (half effect) and Delete.";
  return html`${cellsView(control, rows, worths)}
    <p class="help" id="${idOf(control)}-keys">
      0 is control, 1 treated, and blank not measured. ${control.isLocked ? nothing : editing}
      ${Number(control.form.draft.batches) > 1 ? "Every batch has the same layout." : nothing}
    </p>
    ${checkbox("Shade by information", isShaded, shade)} ${isShaded ? html`<p class="help">${shadeNote}</p>` : nothing}`;
}

/** A reference is given its element before that is in the page. */
const whenPlaced = (use: (element: Element) => void) => (element?: Element) =>
  queueMicrotask(() => element?.isConnected && use(element));

const withStyles = whenPlaced((element) => adopt(element.getRootNode() as ShadowRoot, gridStyles));
const asModal = whenPlaced((element) => element.matches("[open]") || (element as HTMLDialogElement).showModal());

export function layoutGrid(control: Control, rows: Layout): TemplateResult {
  const state = stateOf(control);
  const enlarge = (isLarge: boolean) => (): void => {
    state.isLarge = isLarge;
    control.form.redraw();
  };
  const close = ({ target }: Event): void => (target as HTMLElement).closest("dialog")?.close();
  const body = html`${rows.length > 0 ? gridView(control, rows) : nothing}
  ${control.isLocked ? nothing : toolsView(control, rows)}`;
  const large = html`<dialog class="layout-large" aria-label="The layout" ${ref(asModal)} @close=${enlarge(false)}>
    <button type="button" @click=${close}>Done</button> ${body}
  </dialog>`;
  return html`<div class="layout-editor" ${ref(withStyles)} @paste=${(event: ClipboardEvent) => paste(control, event)}>
    ${state.isLarge ? large : body}
    <div class="layout-tools">${smallButton("Enlarge the grid", enlarge(true))}</div>
  </div>`;
}
