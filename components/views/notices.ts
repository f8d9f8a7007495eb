import { html, type TemplateResult } from "lit";

type Tone = "good" | "caution" | "bad" | "plain";

const signs: Record<Tone, string> = { good: "✓", caution: "!", bad: "!", plain: "i" };

/** A message or help text without the backticks that mark its keys. */
export const unmarked = (text: string): string => text.replaceAll("`", "");

export const notice = (tone: Tone, content: unknown): TemplateResult =>
  html`<div class="notice ${tone}" part="notice">
    <span class="sign" aria-hidden="true">${signs[tone]}</span>
    <div>${content}</div>
  </div>`;

export const progressBar = (share: number | undefined, text: string): TemplateResult =>
  html`<label class="progress"><span>${text}</span><progress max="1" value=${share ?? 0}></progress></label>`;
