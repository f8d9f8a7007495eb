// The place to drop or pick a data file, and how it is read.
import { html, nothing, type TemplateResult } from "lit";
import { counted } from "../../src/study/format.ts";
import type { ReadTableOptions } from "../../src/table/read.ts";
import { rowCount } from "../../src/table/outline.ts";
import type { DataFile } from "../form/data-file.ts";
import { fileButton } from "../form/file-input.ts";

export function dataFileView(source: DataFile, label: string): TemplateResult {
  const { id, table } = source;
  const action = table ? "Choose another file" : "Choose a file";
  const onDrop = (event: DragEvent): void => {
    event.preventDefault();
    void source.read(event.dataTransfer?.files[0], {});
  };
  return html`<div
    class="field drop"
    part="field"
    @dragover=${(event: Event) => event.preventDefault()}
    @drop=${onDrop}
  >
    <strong>${label}</strong>
    ${fileButton(action, { name: id, label: `${label}: ${action}`, describedBy: `${id}-notes` }, (file) => source.read(file, {}))}
    <div id="${id}-notes" role="status">
      ${table ? html`<p>${source.name}: ${counted(rowCount(table), "row")}, ${counted(Object.keys(table.columns).length, "column")}.</p>` : nothing}
      ${source.error ? html`<p class="error">${source.error}</p>` : nothing}
      <p class="help">Or drop a CSV, TSV or xlsx file here. The data never leave your browser.</p>
    </div>
    ${source.file ? optionsView(source) : nothing}
  </div>`;
}

function optionsView(source: DataFile): TemplateResult {
  const change = (key: keyof ReadTableOptions) => (event: Event) =>
    source.read(source.file, {
      ...source.options,
      [key]: (event.target as HTMLInputElement).value.trim() || undefined,
    });
  const { sheet = "", encoding = "", decimal = "", missing = "" } = source.options;
  return html`<details ?open=${source.error !== ""}>
    <summary>How the file is read</summary>
    <div class="parts">
      <label
        >Missing codes<input
          part="input"
          type="text"
          name="${source.id}-missing"
          .value=${String(missing)}
          placeholder="such as -99"
          @change=${change("missing")}
      /></label>
      <label>Sheet<input part="input" type="text" .value=${sheet} @change=${change("sheet")} /></label>
      <label
        >Encoding<input
          part="input"
          type="text"
          .value=${encoding}
          placeholder="automatic"
          @change=${change("encoding")}
      /></label>
      <label
        >Decimal mark<select part="input" @change=${change("decimal")}>
          ${["", "point", "comma"].map((mark) => html`<option value=${mark} .selected=${mark === decimal}>${mark || "automatic"}</option>`)}
        </select></label
      >
    </div>
  </details>`;
}
