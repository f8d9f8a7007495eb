// The arms or the outcomes of a trial: a card for each, with its name and its effect in a way of the user's choice.
import { css, html, nothing, type TemplateResult } from "lit";
import type { CardsField } from "../../calculators/shared/additions/arms/arms.ts";
import { applies, isRecord, type Draft, type Field, type ObjectField } from "../../src/study/fields.ts";
import { itemOf, memberOf, type Control } from "../form/control.ts";
import type { Editor } from "../form/editor.ts";
import { errorsView, innerField } from "../form/field.ts";
import { asideKey } from "../form/resolve.ts";
import { smallButton } from "../views/buttons.ts";

/** An entry keeps what was typed for its other ways, and notes which is in use. */
function wayOf({ ways }: CardsField, draft: Draft, entry: Draft): string {
  const open = ways(draft, entry);
  return open.find((key) => key === entry[asideKey]) ?? open.find((key) => entry[key] !== undefined) ?? open[0];
}

function members(list: Control<CardsField>, entries: readonly Draft[], at: number): TemplateResult {
  const [{ field, form }, entry] = [list, entries[at]];
  const { fields } = field.item as ObjectField;
  const whole = itemOf(list, entries, at, field.item);
  const [way, open, draft] = [
    wayOf(field, form.draft, entry),
    field.ways(form.draft, entry),
    { outcome: "continuous", ...entry },
  ];
  // A list of shares is matched to the study's own, so an arm sees the study's keys too.
  const own = { ...whole, form: { ...form, draft: { ...form.draft, ...entry } } };
  const choices = open.map((key) => ({ value: key, label: fields[key].label }));
  const selector = { kind: "choice", choices, default: way, label: "Give the effect as", help: "" } as const;
  const boxes = Object.entries(fields).flatMap(([key, member]) => {
    if (field.allWays.includes(key) ? key !== way : !applies(member, draft)) return [];
    const shown = { ...member, ...(key === "name" && { defaultText: `${field.stem}${at + 1}` }) } as Field;
    const box = html`<div class=${member.kind === "list" ? "wide" : ""}>${innerField(memberOf(own, key, shown))}</div>`;
    return key === way && open.length > 1
      ? [
          html`<div>${innerField({ ...memberOf(own, asideKey, selector), path: `${own.path}.way`, value: way })}</div>`,
          box,
        ]
      : [box];
  });
  return html`<div class="parts">${boxes}</div>
    ${errorsView(whole)}`;
}

function card(list: Control<CardsField>, entries: readonly Draft[], at: number): TemplateResult {
  const { item, minLength = 0 } = list.field;
  const title = `${item.label} ${at + 1}`;
  // The next card's button takes this one's place, and would take the second click of a double click.
  const remove = (event: Event): unknown => (event as MouseEvent).detail > 1 || list.set(entries.toSpliced(at, 1));
  const raise = (): void => list.set(entries.toSpliced(at - 1, 2, entries[at], entries[at - 1]));
  return html`<div class="entry-card" role="group" aria-label=${title}>
    <div class="entry-head">
      <strong>${title}</strong>
      ${at > 0 ? smallButton("↑", raise, list.isLocked, `Move ${title} up`) : nothing}
      ${smallButton("Remove", remove, list.isLocked || entries.length <= minLength, `Remove ${title}`)}
    </div>
    ${members(list, entries, at)}
  </div>`;
}

const editor: Editor = {
  adapt(value, draft, given) {
    const field = given as CardsField;
    const inUse = (entry: Draft): Draft => {
      const open = field.ways(draft, entry);
      // A file that gives two ways at once is left as it is, to be refused.
      const kept = open.includes(String(entry[asideKey])) ? [entry[asideKey]] : open;
      return Object.fromEntries(
        Object.entries(entry).filter(([key]) => !field.allWays.includes(key) || kept.includes(key)),
      );
    };
    return Array.isArray(value) ? value.map((entry: unknown) => (isRecord(entry) ? inUse(entry) : entry)) : value;
  },
  render(given) {
    const control = given as Control<CardsField>;
    const { item, maxLength } = control.field;
    const entries = Array.isArray(control.value) ? control.value.filter(isRecord) : [];
    const add = (): void => control.set([...entries, { ...entries.at(-1), name: undefined }]);
    return html`<div class="entry-cards">
      ${entries.map((_, at) => card(control, entries, at))}
      ${smallButton(`Add an ${item.label.toLowerCase()}`, add, control.isLocked || entries.length >= maxLength)}
    </div>`;
  },
  styles: css`
    .entry-cards,
    .entry-card {
      display: grid;
      grid-template-columns: minmax(0, 1fr);
      gap: 8px;
    }
    .entry-card {
      padding: 8px 10px 10px;
      border: 1px solid var(--_line);
      border-radius: 6px;
    }
    .entry-head {
      display: flex;
      gap: 4px;
      align-items: center;
    }
    .entry-head strong {
      flex: 1;
      font-size: 13px;
    }
    .entry-card > .parts {
      grid-template-columns: repeat(2, minmax(0, 1fr));
    }
    .entry-card .wide {
      grid-column: 1 / -1;
    }
  `,
};

export default editor;
