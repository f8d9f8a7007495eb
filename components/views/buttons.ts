import { html, nothing, type TemplateResult } from "lit";

/** A minor action, which looks like a link. */
export const linkButton = (text: string, action: () => void): TemplateResult =>
  html`<button type="button" class="link" @click=${action}>${text}</button>`;

/** An action inside a field. `name` is its full wording, where the text is only a sign. */
export const smallButton = (
  text: string,
  action: (event: Event) => void,
  isOff = false,
  name?: string,
): TemplateResult =>
  html`<button
    type="button"
    class="quiet small"
    aria-label=${name ?? nothing}
    title=${name ?? nothing}
    ?disabled=${isOff}
    @click=${action}
  >
    ${text}
  </button>`;
