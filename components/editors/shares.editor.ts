// The shares of ordered categories: a stacked bar whose boundaries can be dragged, over a box for each share.
import { css, html, nothing, type TemplateResult } from "lit";
import type { Draft, ListField, NumberField } from "../../src/study/fields.ts";
import { formatShare } from "../../src/study/format.ts";
import { itemOf, type Control } from "../form/control.ts";
import type { Editor } from "../form/editor.ts";
import { innerField } from "../form/field.ts";
import { smallButton } from "../views/buttons.ts";
import { styled } from "../views/styled.ts";

const tidy = (share: number): number => Number(share.toFixed(10));
const sumOf = (shares: readonly unknown[]): number =>
  tidy(shares.reduce<number>((total, share) => total + (Number(share) || 0), 0));
const isShare = (share: unknown): share is number => typeof share === "number" && share >= 0;

/** A new last category takes half of the one before it, and a removed one hands its share back. */
function resized(shares: readonly unknown[], length: number): unknown[] {
  if (shares.length >= length)
    return shares.length === length ? [...shares] : [...shares.slice(0, length - 1), sumOf(shares.slice(length - 1))];
  const half = tidy(sumOf(shares.slice(-1)) / 2);
  return resized([...shares.slice(0, -1), half, half], length);
}

/** Keeps the treated arm's categories as many as the control arm's. */
export const matchShares = (value: unknown, { controlProbabilities: control }: Draft): unknown =>
  Array.isArray(value) && Array.isArray(control) && control.length > 1 ? resized(value, control.length) : value;

function boundary(control: Control, shares: readonly number[], at: number): TemplateResult {
  const [total, least, now, most] = [shares.length, at, at + 1, at + 2].map((count) => sumOf(shares.slice(0, count)));
  const moveTo = (place: number): void => {
    const held = Math.max(least, Math.min(most, Math.round(100 * place) / 100));
    if (held === now) return;
    // A drag is one step to undo, as typing is.
    control.form.typed.set(`${control.path} boundary ${at}`, String(held));
    control.set(shares.toSpliced(at, 2, tidy(held - least), tidy(most - held)));
  };
  const onMove = ({ currentTarget, pointerId, clientX }: PointerEvent): void => {
    const handle = currentTarget as HTMLElement;
    const bar = handle.parentElement?.getBoundingClientRect();
    if (bar && handle.hasPointerCapture(pointerId)) moveTo((total * (clientX - bar.left)) / bar.width);
  };
  const onKey = (event: KeyboardEvent): void => {
    const [less, more] = [now - 0.01, now + 0.01];
    const place = { ArrowLeft: less, ArrowDown: less, ArrowRight: more, ArrowUp: more, Home: least, End: most }[
      event.key
    ];
    if (place === undefined) return;
    event.preventDefault();
    moveTo(place);
  };
  return html`<span
    role="slider"
    tabindex="0"
    aria-label="${control.field.label}: category ${at + 1} or better"
    aria-valuemin=${least}
    aria-valuemax=${most}
    aria-valuenow=${now}
    aria-valuetext=${formatShare(now)}
    ${styled({ left: `${(100 * now) / total}%` })}
    @pointerdown=${(event: PointerEvent) => (event.currentTarget as HTMLElement).setPointerCapture(event.pointerId)}
    @pointermove=${onMove}
    @keydown=${onKey}
  ></span>`;
}

function bar(control: Control, shares: readonly number[]): TemplateResult {
  const segment = (share: number, at: number): TemplateResult => {
    const style = { width: `${(100 * share) / sumOf(shares)}%`, "--_worse": `${(100 * at) / (shares.length - 1)}%` };
    return html`<b aria-hidden="true" ${styled(style)}>${share >= 0.095 ? `${Math.round(100 * share)}%` : ""}</b>`;
  };
  return html`<div class="shares">
    ${shares.map(segment)} ${control.isLocked ? nothing : shares.slice(1).map((_, at) => boundary(control, shares, at))}
  </div>`;
}

const editor: Editor = {
  adapt: matchShares,
  render(control) {
    const { item, maxLength } = control.field as ListField;
    const isControl = control.path.endsWith("controlProbabilities");
    const value = isControl ? control.value : matchShares(control.value, control.form.draft);
    const shares: unknown[] = Array.isArray(value) ? value : [undefined, undefined];
    const total = sumOf(shares);
    const labelOf = (at: number): string =>
      `${at + 1}${at === 0 ? ", best" : at === shares.length - 1 ? ", worst" : ""}`;
    const button = (text: string, value: () => unknown, isOff = false): TemplateResult =>
      smallButton(text, () => control.set(value()), isOff || control.isLocked);
    const isDrawn = shares.every(isShare) && total > 0;
    return html`${isDrawn ? bar(control, shares) : nothing}
      <div class="parts share-boxes">
        ${shares.map((_, at) => innerField(itemOf(control, shares, at, { ...(item as NumberField), label: labelOf(at) })))}
      </div>
      <div class="share-buttons">
        ${
          isControl
            ? [
                button("Add a category", () => resized(shares, shares.length + 1), shares.length >= maxLength),
                button("Merge the last two", () => resized(shares, shares.length - 1), shares.length <= 2),
              ]
            : nothing
        }
        ${isDrawn && Math.abs(total - 1) > 1e-6 ? button("Scale to sum to 1", () => shares.map((share) => tidy(share / total))) : nothing}
      </div> `;
  },
  styles: css`
    .shares {
      position: relative;
      display: flex;
      height: 32px;
      margin-bottom: 4px;
      user-select: none;
    }
    .shares b {
      overflow: hidden;
      background: color-mix(
        in srgb,
        color-mix(in srgb, var(--_second) var(--_worse), var(--_accent)) 40%,
        var(--_paper)
      );
      font-size: 12px;
      line-height: 32px;
      text-align: center;
    }
    .shares span {
      position: absolute;
      width: 24px;
      height: 100%;
      margin-left: -12px;
      background: linear-gradient(var(--_ink), var(--_ink)) center / 3px 100% no-repeat;
      cursor: ew-resize;
      touch-action: none;
    }
    .parts.share-boxes {
      grid-template-columns: repeat(auto-fit, minmax(52px, 1fr));
      gap: 4px;
    }
    .share-boxes input[type="text"] {
      padding-inline: 6px;
    }
    .share-buttons {
      display: flex;
      flex-wrap: wrap;
      gap: 6px;
    }
  `,
};

export default editor;
