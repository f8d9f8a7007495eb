import { InputError } from "../../src/study/errors.ts";
import { unmarked } from "../views/notices.ts";

export const tableFiles = ".csv,.tsv,.txt,.xlsx";

/** A file input's listener. */
export const whenPicked =
  (use: (file: File) => unknown) =>
  ({ target }: Event): void => {
    const input = target as HTMLInputElement;
    if (input.files?.[0]) use(input.files[0]);
    // Otherwise picking the same file again, once mended, would fire no event.
    input.value = "";
  };

export const faultIn = ({ name }: File, fault: unknown): string =>
  `${name}: ${fault instanceof InputError ? unmarked(fault.message) : `it could not be read (${String(fault)}).`}`;
