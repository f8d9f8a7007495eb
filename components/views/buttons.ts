import { html, nothing, type TemplateResult } from "lit";

/**
 * A card has at most one button that is not quiet: the next thing to do. The second click of a double click does
 * nothing, since Cancel has often taken the button's place by then.
 */
export const button = (text: string, action: (event: Event) => void, isQuiet = false, isOff = false): TemplateResult =>
  html`<button
    type="button"
    part="button"
    class=${isQuiet ? "quiet" : ""}
    ?disabled=${isOff}
    @click=${(event: MouseEvent) => event.detail > 1 || action(event)}
  >
    ${text}
  </button>`;

export const quietButton = (text: string, action: (event: Event) => void): TemplateResult => button(text, action, true);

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
    part="button"
    class="quiet small"
    aria-label=${name ?? nothing}
    title=${name ?? nothing}
    ?disabled=${isOff}
    @click=${action}
  >
    ${text}
  </button>`;
