// A value that changes over time: one row for each stretch, of which the last has no end.
import { css, html, nothing, type TemplateResult } from "lit";
import { isRecord, type Draft, type ListField } from "../../src/study/fields.ts";
import { itemOf, memberOf } from "../form/control.ts";
import type { Editor } from "../form/editor.ts";
import { innerField } from "../form/field.ts";
import { smallButton } from "../views/buttons.ts";

const piecesIn = (value: unknown): Draft[] =>
  Array.isArray(value) && value.length > 0 ? value.map((piece: unknown) => (isRecord(piece) ? piece : {})) : [{}];

const isEmpty = (piece: Draft): boolean => Object.values(piece).every((value) => value === undefined || value === null);

const editor: Editor = {
  render(control) {
    const [{ item, maxLength = Infinity }, pieces] = [control.field as ListField, piecesIn(control.value)];
    const set = (value: unknown): void => {
      const own = value as Draft[];
      control.set(own.length === 1 && isEmpty(own[0]) ? undefined : own);
    };
    const button = (text: string, name: string, changed: Draft[]): TemplateResult =>
      smallButton(text, () => set(changed), control.isLocked, name);
    const rows = pieces.map((_, at) => {
      const [piece, isLast] = [itemOf({ ...control, set }, pieces, at, item), at === pieces.length - 1];
      const boxes = Object.entries(item.kind === "object" ? item.fields : {}).map(([key, field]) =>
        key === "duration" && isLast
          ? html`<span class="help">${at > 0 ? "from then on" : "throughout"}</span>`
          : innerField(memberOf(piece, key, key === "duration" ? { ...field, defaultText: undefined } : field)),
      );
      return html`<div class="piece">
        ${boxes}${pieces.length > 1 ? button("×", `Remove stretch ${at + 1}`, pieces.toSpliced(at, 1)) : nothing}
      </div>`;
    });
    const longer = [...pieces, { ...pieces[pieces.length - 1], duration: undefined }];
    return html`${rows}${pieces.length < maxLength ? button("Add a later stretch", `Add a later stretch: ${control.field.label}`, longer) : nothing}`;
  },
  // A stretch that has become the last keeps the length that was typed, in case another is added again.
  adapt: (value) =>
    Array.isArray(value) && isRecord(value.at(-1))
      ? value.with(-1, { ...(value.at(-1) as Draft), duration: undefined })
      : value,
  styles: css`
    .piece {
      display: grid;
      grid-template-columns: minmax(0, 1fr) minmax(0, 1fr) 34px;
      gap: 8px;
      align-items: end;
      margin-bottom: 6px;
    }
    .piece > .help {
      padding-bottom: 7px;
    }
  `,
};

export default editor;
