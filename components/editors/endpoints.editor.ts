// A hierarchy of endpoints, of a study or of an analysis: one card for each, to add, reorder and remove.
import { css, html, nothing, type TemplateResult } from "lit";
import {
  applies,
  isRecord,
  type Draft,
  type Fields,
  type ListField,
  type ObjectField,
} from "../../src/study/fields.ts";
import { itemOf, memberOf, type Control } from "../form/control.ts";
import type { Editor } from "../form/editor.ts";
import { errorsView, innerField } from "../form/field.ts";
import { checkbox } from "../form/inputs.ts";
import { asideKey } from "../form/resolve.ts";
import { smallButton } from "../views/buttons.ts";
import { unmarked } from "../views/notices.ts";
import { matchShares } from "./shares.editor.ts";

/** Starting values with no effect, so that a new endpoint is valid but claims no benefit until the user gives one. */
const starts: Readonly<Record<string, Draft>> = {
  survival: { controlRate: 0.2, hazardRatio: 1 },
  count: { controlRate: 0.5, treatedRate: 0.5 },
  continuous: { difference: 0, sd: 1 },
  binary: { controlRisk: 0.3, treatedRisk: 0.3 },
  ordinal: { controlProbabilities: [0.3, 0.4, 0.3], oddsRatio: 1 },
};

/** An endpoint keeps what was typed for its other types. Only what it still lacks takes a starting value. */
function completed(fields: Fields, endpoint: Draft): Draft {
  const isNeeded = (key: string): boolean => key in fields && (key !== "oddsRatio" || !endpoint.treatedProbabilities);
  const start = Object.entries(starts[String(endpoint.type)] ?? {}).filter(([key]) => isNeeded(key));
  return { ...Object.fromEntries(start), ...endpoint };
}

const withMatchedShares = (endpoint: unknown): unknown =>
  isRecord(endpoint) && endpoint.treatedProbabilities
    ? { ...endpoint, treatedProbabilities: matchShares(endpoint.treatedProbabilities, endpoint) }
    : endpoint;

function members(list: Control, endpoints: readonly Draft[], at: number): TemplateResult {
  const item = (list.field as ListField).item as ObjectField;
  const endpoint = endpoints[at];
  const whole = itemOf(list, endpoints, at, item);
  const own: Control = {
    ...whole,
    // An endpoint's defaults and conditions depend on its own keys.
    form: { ...list.form, draft: endpoint },
    set(value) {
      const next = value as Draft;
      whole.set(next.type === endpoint.type ? next : completed(item.fields, next));
    },
  };
  const hasShares = endpoint.treatedProbabilities !== undefined;
  const unused = endpoint.oddsRatio !== undefined && hasShares ? "" : hasShares ? "oddsRatio" : "treatedProbabilities";
  const shown = Object.entries(item.fields).filter(([key, field]) => applies(field, endpoint) && key !== unused);
  const giveShares = (isOn: boolean): void => {
    const [taken, left] = isOn ? ["treatedProbabilities", "oddsRatio"] : ["oddsRatio", "treatedProbabilities"];
    const start = isOn ? endpoint.controlProbabilities : 1;
    own.set({ ...endpoint, [taken]: endpoint[asideKey] ?? start, [left]: undefined, [asideKey]: endpoint[left] });
  };
  return html`<div class="parts">
      ${shown.map(([key, field]) => {
        const isWide = field.kind === "list" || field.kind === "boolean" || (field.kind === "choice" && key !== "type");
        return html`<div class=${isWide ? "wide" : ""}>${innerField(memberOf(own, key, field))}</div>`;
      })}
    </div>
    ${
      shown.some(([key]) => key === "controlProbabilities")
        ? checkbox("Give the shares under treatment", hasShares, giveShares, { ...own, path: `${own.path}.shares` })
        : nothing
    }
    ${errorsView(whole)}
    <details>
      <summary>What these mean</summary>
      ${shown.slice(2).map(([, { label, help }]) => html`<p class="help"><b>${label}.</b> ${unmarked(help)}</p>`)}
    </details>`;
}

function card(list: Control, endpoints: readonly Draft[], at: number): TemplateResult {
  /** Without a place to go to, the button removes the endpoint. */
  const button = (text: string, label: string, to?: number): TemplateResult => {
    const isOff = list.isLocked || (to === undefined ? endpoints.length === 1 : !(to in endpoints));
    const onClick = (event: Event): void => {
      // The next endpoint's button takes this one's place, and would take the second click of a double click.
      if ((event as MouseEvent).detail > 1) return;
      const cards = (event.currentTarget as HTMLElement).closest(".endpoints")?.children;
      const others = endpoints.toSpliced(at, 1);
      list.set(to === undefined ? others : others.toSpliced(to, 0, endpoints[at]));
      // The cards stay put and swap their contents, so the focus must follow the endpoint.
      (cards?.[to ?? Math.min(at, others.length - 1)] as HTMLElement | undefined)?.focus();
    };
    return smallButton(text, onClick, isOff, label);
  };
  const name = String(endpoints[at].name ?? `endpoint ${at + 1}`);
  return html`<div class="endpoint" role="group" tabindex="-1" aria-label="Endpoint ${at + 1}">
    <div class="endpoint-head">
      <strong>Endpoint ${at + 1}</strong>
      ${button("↑", `Move ${name} up`, at - 1)} ${button("↓", `Move ${name} down`, at + 1)}
      ${button("Remove", `Remove ${name}`)}
    </div>
    ${members(list, endpoints, at)}
  </div>`;
}

const editor: Editor = {
  adapt: (value) => (Array.isArray(value) ? value.map(withMatchedShares) : value),
  render(control) {
    const { item, maxLength } = control.field as ListField;
    const { fields } = item as ObjectField;
    const endpoints = Array.isArray(control.value) ? control.value.filter(isRecord) : [];
    const add = (): void => {
      let number = endpoints.length + 1;
      while (endpoints.some(({ name }) => name === `endpoint${number}`)) number++;
      control.set([...endpoints, completed(fields, { name: `endpoint${number}`, type: "survival" })]);
    };
    return html`<div class="endpoints">
      ${endpoints.map((_, at) => card(control, endpoints, at))}
      ${smallButton("Add an endpoint", add, control.isLocked || endpoints.length >= maxLength)}
      ${
        // An analysis can go back to a single outcome.
        endpoints.length > 0 && control.field.applies
          ? smallButton("Use one outcome", () => control.set(undefined), control.isLocked)
          : nothing
      }
    </div>`;
  },
  styles: css`
    .endpoints,
    .endpoint {
      display: grid;
      grid-template-columns: minmax(0, 1fr);
      gap: 8px;
    }
    .endpoint {
      padding: 8px 10px 10px;
      border: 1px solid var(--_line);
      border-radius: 6px;
    }
    .endpoint-head {
      display: flex;
      gap: 4px;
      align-items: center;
    }
    .endpoint-head strong {
      flex: 1;
      font-size: 13px;
    }
    .endpoint > .parts {
      grid-template-columns: repeat(2, minmax(0, 1fr));
    }
    .endpoint summary {
      font-size: 13px;
      font-weight: 400;
    }
    .endpoint .wide {
      grid-column: 1 / -1;
    }
  `,
};

export default editor;
