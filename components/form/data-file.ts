import { html, nothing, type TemplateResult } from "lit";
import { counted } from "../../src/study/format.ts";
import type { ReadTableOptions } from "../../src/table/read.ts";
import { rowCount } from "../../src/table/outline.ts";
import type { Table } from "../../src/table/table.ts";
import { faultIn, fileButton } from "./file-input.ts";

/** A table that the user drops in or picks. It is read in the browser, and goes nowhere. */
export class DataFile {
  table: Table | undefined;
  name = "";
  private file: File | undefined;
  private options: ReadTableOptions = {};
  private error = "";

  constructor(
    private readonly id: string,
    private readonly onChange: () => void,
  ) {}

  /** Takes a table that came from no file, such as an example's. */
  use(table: Table | undefined, name = ""): void {
    [this.table, this.name, this.file, this.error] = [table, name, undefined, ""];
  }

  snapshot(): unknown {
    const { table, name } = this;
    return { name, table, hadTable: table !== undefined };
  }

  restore(state: unknown): void {
    const { table, name, hadTable } = state as { table?: Table; name: string; hadTable: boolean };
    if (table !== this.table) this.use(table, name);
    if (hadTable && !table) this.error = `${name} could not be kept in this browser. Choose it again.`;
  }

  view(label: string): TemplateResult {
    const { id, table } = this;
    const action = table ? "Choose another file" : "Choose a file";
    const onDrop = (event: DragEvent): void => {
      event.preventDefault();
      void this.read(event.dataTransfer?.files[0], {});
    };
    return html`<div
      class="field drop"
      part="field"
      @dragover=${(event: Event) => event.preventDefault()}
      @drop=${onDrop}
    >
      <strong>${label}</strong>
      ${fileButton(action, { name: id, label: `${label}: ${action}`, describedBy: `${id}-notes` }, (file) => this.read(file, {}))}
      <div id="${id}-notes" role="status">
        ${table ? html`<p>${this.name}: ${counted(rowCount(table), "row")}, ${counted(Object.keys(table.columns).length, "column")}.</p>` : nothing}
        ${this.error ? html`<p class="error">${this.error}</p>` : nothing}
        <p class="help">Or drop a CSV, TSV or xlsx file here. The data never leave your browser.</p>
      </div>
      ${this.file ? this.optionsView() : nothing}
    </div>`;
  }

  private optionsView(): TemplateResult {
    const change = (key: keyof ReadTableOptions) => (event: Event) =>
      this.read(this.file, { ...this.options, [key]: (event.target as HTMLInputElement).value.trim() || undefined });
    const { sheet = "", encoding = "", decimal = "", missing = "" } = this.options;
    return html`<details ?open=${this.error !== ""}>
      <summary>How the file is read</summary>
      <div class="parts">
        <label
          >Missing codes<input
            part="input"
            type="text"
            name="${this.id}-missing"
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

  private async read(file: File | undefined, options: ReadTableOptions): Promise<void> {
    if (!file) return;
    [this.file, this.options] = [file, options];
    let table: Table | undefined;
    let error = "";
    try {
      const { checkFileSize, readTable } = await import("../../src/table/read.ts");
      checkFileSize(file.size);
      table = await readTable(await file.arrayBuffer(), options);
    } catch (fault) {
      error = faultIn(file, fault);
    }
    if (this.file !== file || this.options !== options) return;
    [this.table, this.name, this.error] = [table, file.name, error];
    this.onChange();
  }
}
