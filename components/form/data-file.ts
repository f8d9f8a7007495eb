import { InputError } from "../../src/study/errors.ts";
import type { ReadTableOptions } from "../../src/table/read.ts";
import type { Table } from "../../src/table/table.ts";
import { unmarked } from "../views/notices.ts";

export const faultIn = ({ name }: File, fault: unknown): string =>
  `${name}: ${fault instanceof InputError ? unmarked(fault.message) : `it could not be read (${String(fault)}).`}`;

/** A table that the user drops in or picks. It is read in the browser, and goes nowhere. */
export class DataFile {
  table: Table | undefined;
  name = "";
  file: File | undefined;
  options: ReadTableOptions = {};
  error = "";

  constructor(
    readonly id: string,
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

  async read(file: File | undefined, options: ReadTableOptions): Promise<void> {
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
