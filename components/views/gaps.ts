import { html } from "lit";
import type { Piece } from "../../src/study/gaps.ts";
import type { Workspace } from "../workspace.ts";

/** A gap is filled where it stands. What is typed there joins the study once the gap is left. */
export function piecesView(pieces: readonly Piece[], workspace: Workspace): unknown {
  const isLocked = workspace.host.locked().includes("about");
  return pieces.map(({ text, path, prompt, isGap }) => {
    if (!path || isLocked) return text;
    const shown = isGap ? "" : text;
    const leave = ({ target }: Event): void => {
      const typed = (target as HTMLElement).textContent.replace(/\s+/g, " ").trim();
      (target as HTMLElement).textContent = shown;
      if (typed !== shown) workspace.setAbout(path, typed);
    };
    const onKey = (event: KeyboardEvent): void => {
      if (event.key !== "Enter" || event.isComposing) return;
      event.preventDefault();
      leave(event);
    };
    // prettier-ignore
    return html`<span class="gap" role="textbox" contenteditable="true" aria-label=${prompt ?? path} .textContent=${shown} @blur=${leave} @keydown=${onKey}></span>`;
  });
}
