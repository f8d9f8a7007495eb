import { html, type TemplateResult } from "lit";
import type { Problem } from "../../src/study/errors.ts";

type Tone = "good" | "caution" | "bad" | "plain";

const signs: Record<Tone, string> = { good: "✓", caution: "!", bad: "!", plain: "i" };

/** A message or help text without the backticks that mark its keys. */
export const unmarked = (text: string): string => text.replaceAll("`", "");

export const notice = (tone: Tone, content: unknown): TemplateResult =>
  html`<div class="notice ${tone}" part="notice">
    <span class="sign" aria-hidden="true">${signs[tone]}</span>
    <div>${content}</div>
  </div>`;

/** Stands for a part of a form whose code is on its way. */
export const loading = html`<p class="help loading">Loading…</p>`;

/** Turns a message's keys into labels. */
export type Wording = (message: string) => string;

export const cautions = (warnings: readonly Problem[], worded: Wording): TemplateResult[] =>
  warnings.map(({ message }) => notice("caution", worded(message)));

export const complaints = (problems: readonly Problem[], worded: Wording): TemplateResult[] =>
  problems.slice(0, 5).map(({ message }) => notice("bad", worded(message)));

export const progressBar = (share: number | undefined, text: string): TemplateResult =>
  html`<label class="progress"><span>${text}</span><progress max="1" value=${share ?? 0}></progress></label>`;
