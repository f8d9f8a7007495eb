import { html, nothing, type TemplateResult } from "lit";

const tableFiles = ".csv,.tsv,.txt,.xlsx";

interface Picker {
  readonly name: string;
  readonly accept?: string;
  /** Its full name for a screen reader, where the text alone would not tell two apart. */
  readonly label?: string;
  readonly describedBy?: string;
  readonly isSmall?: boolean;
}

/** A button that asks for a file, which by default is a table. */
export function fileButton(
  text: string,
  { name, accept = tableFiles, label, describedBy, isSmall }: Picker,
  use: (file: File) => unknown,
): TemplateResult {
  const onChange = ({ target }: Event): void => {
    const input = target as HTMLInputElement;
    if (input.files?.[0]) use(input.files[0]);
    // Otherwise picking the same file again, once mended, would fire no event.
    input.value = "";
  };
  return html`<label class="button quiet ${isSmall ? "small" : ""}" part="button">
    ${text}
    <input
      class="unseen"
      type="file"
      name=${name}
      accept=${accept}
      aria-label=${label ?? nothing}
      aria-describedby=${describedBy ?? nothing}
      @change=${onChange}
    />
  </label>`;
}
