import type { CSSResult } from "lit";

/** Adds the styles of code that was fetched on demand. */
export function adopt(root: ShadowRoot, styles?: CSSResult): void {
  const sheet = styles?.styleSheet;
  if (sheet && !root.adoptedStyleSheets.includes(sheet)) root.adoptedStyleSheets = [...root.adoptedStyleSheets, sheet];
}
