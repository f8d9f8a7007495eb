import { html, type TemplateResult } from "lit";
import { quietButton } from "./buttons.ts";

/** A button that copies text, and says beside itself whether that worked. */
export function copyButton(label: string, text: () => string): TemplateResult {
  async function copy({ currentTarget }: Event): Promise<void> {
    const status = (currentTarget as HTMLElement).nextElementSibling as HTMLElement;
    try {
      await navigator.clipboard.writeText(text());
      status.textContent = "Copied.";
    } catch {
      status.textContent = "This page may not use the clipboard. Select the text and copy it.";
    }
    setTimeout(() => (status.textContent = ""), 5000);
  }
  return html`${quietButton(label, copy)}<span class="help" role="status"></span>`;
}
