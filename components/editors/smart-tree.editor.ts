// The diagram of a SMART, in which its branches are added, removed and renamed, and those compared are picked.
import { css, html, nothing, type TemplateResult } from "lit";
import { comparedResponse } from "../../src/estimators/smart/aims.ts";
import { describeRegime, groupNames } from "../../src/estimators/smart/names.ts";
import { groupKeys, structureOf } from "../../src/estimators/smart/structure.ts";
import { branchFields, treeField, treeLimits } from "../../src/estimators/smart/tree.ts";
import { sumOf } from "../../src/numerics/sums.ts";
import { isRecord, type Draft, type NumberField } from "../../src/study/fields.ts";
import { capitalised, formatShare } from "../../src/study/format.ts";
import { idOf, itemOf, memberOf, type Control } from "../form/control.ts";
import { loadEditors, type Editor } from "../form/editor.ts";
import { errorsView } from "../form/field.ts";
import { numberInput, textInput, written, type Spelling } from "../form/inputs.ts";
import { isEmpty } from "../form/resolve.ts";
import { smallButton } from "../views/buttons.ts";
import { itemsIn, recordsIn, shapeOf, treeOfType } from "./smart/branches.ts";
import { pairIn, withChoice } from "./smart/pair.ts";

const nameSpelling: Spelling = { read: (text) => text.trim() || undefined, write: written };

/** What each empty box gets: an equal share of what the others leave. */
function restOf(chances: readonly unknown[]): number {
  const given = chances.filter((chance) => typeof chance === "number");
  return Math.max(0, 1 - sumOf(given, (chance) => chance)) / Math.max(1, chances.length - given.length);
}

/** A group's chances, as the library takes them: all of them, or none. */
function adapt(value: unknown): unknown {
  if (!Array.isArray(value)) return value;
  return value.map((branch: unknown) => {
    if (!isRecord(branch)) return branch;
    const filled = groupKeys.map(([, key]) => {
      const chances = branch[key];
      if (!Array.isArray(chances)) return [key, chances] as const;
      return [
        key,
        chances.every(isEmpty) ? undefined : chances.map((chance: unknown) => chance ?? restOf(chances)),
      ] as const;
    });
    return { ...branch, ...Object.fromEntries(filled) };
  });
}

/** Moves the focus, once the form has been drawn again, to a box or button that is then there. */
function focusOn(event: Event, { form }: Control, path: string): void {
  const root = (event.target as HTMLElement).getRootNode() as ShadowRoot;
  requestAnimationFrame(() => {
    const target = root.getElementById(idOf({ form, path }));
    target?.focus();
    if (target instanceof HTMLInputElement) target.select();
  });
}

const unused = (taken: readonly unknown[], ...wanted: string[]): string =>
  [...wanted, ...[1, 2, 3, 4, 5].map((count) => `${wanted.at(-1)} ${count + 1}`)].find(
    (name) => !taken.includes(name),
  ) ?? "";

/** The buttons that make a branch the first or the second of the two compared. */
function picker(control: Control, name: unknown, title: string): unknown {
  const compare = control.beside?.("compare");
  if (!compare) return nothing;
  const pair = pairIn(compare.value, control.form.draft);
  // Until the tree is first edited, the study still calls its branches by the codes of its type.
  const code = control.form.draft.tree ? name : String(name).replace(/[AC]/g, "1").replace(/[BD]/g, "-1");
  return html`<span class="picks">
    ${["1st", "2nd"].map(
      (text, side) =>
        html`<button
          type="button"
          class="quiet small pick-${side}"
          aria-pressed=${pair[side] === code}
          aria-label="Compare ${text}: ${title}"
          ?disabled=${compare.isLocked}
          @click=${() => compare.set(withChoice(pair, side, code))}
        >
          ${text}
        </button>`,
    )}
  </span>`;
}

function chanceBox(control: Control<NumberField>, others: readonly unknown[], name: string): TemplateResult {
  const field = { ...control.field, defaultText: formatShare(Number(restOf(others).toFixed(3))) };
  return html`<span class="chance">${numberInput({ ...control, field }, name)}</span>`;
}

function groupView(arm: Control, response: number, branches: readonly Draft[]): TemplateResult {
  const [branch, [namesKey, chancesKey]] = [arm.value as Draft, groupKeys[response]];
  const [names, group] = [itemsIn(branch[namesKey]), `${groupNames[response]} to ${written(branch.name ?? "")}`];
  const chances = names.map((_, at) => itemsIn(branch[chancesKey])[at]);
  const [ofNames, ofChances] = [
    memberOf(arm, namesKey, branchFields[namesKey]),
    memberOf(arm, chancesKey, branchFields[chancesKey]),
  ];
  const isCompared = comparedResponse(arm.form.draft) === response && names.length > 1;

  function add(event: Event): void {
    const elsewhere = branches.flatMap((other) => itemsIn(other[namesKey]).map(String));
    const one = unused(names, ...elsewhere, "New option");
    const added = names.length > 0 ? [one] : [one, unused([one], ...elsewhere, "New option")];
    const responseRate = branch.responseRate ?? branches.find((other) => !isEmpty(other.responseRate))?.responseRate;
    arm.set({ ...branch, responseRate, [namesKey]: [...names, ...added], [chancesKey]: undefined });
    focusOn(event, arm, `${ofNames.path}[${names.length}]`);
  }
  const remove =
    (at: number) =>
    (event: Event): void => {
      arm.set({
        ...branch,
        [namesKey]: names.length > 1 ? names.toSpliced(at, 1) : undefined,
        [chancesKey]: undefined,
      });
      focusOn(event, arm, `${arm.path}.name`);
    };
  const optionView = (name: unknown, at: number): TemplateResult =>
    html`<li>
      <div class="node">
        ${textInput(itemOf(ofNames, names, at, branchFields[namesKey].item), nameSpelling, `Option ${at + 1} for ${group}`)}
        ${names.length > 1 ? chanceBox(itemOf(ofChances, chances, at, branchFields[chancesKey].item), chances, `Chance of option ${at + 1} for ${group}`) : nothing}
        ${isCompared ? picker(arm, name, `${written(name)}, among ${group}`) : nothing}
        ${smallButton("×", remove(at), arm.isLocked, `Remove option ${at + 1} for ${group}`)}
      </div>
    </li>`;
  return html`<li>
    <div class="node status">
      <span
        >${capitalised(groupNames[response])}
        ${names.length > 1 ? html`<span class="draw" aria-hidden="true">R</span>` : nothing}</span
      >
      ${
        names.length < treeLimits.options
          ? smallButton(
              names.length > 0 ? "+ Option" : "+ Randomise again",
              add,
              arm.isLocked,
              `${names.length > 0 ? "Add an option for" : "Randomise again the"} ${group}`,
            )
          : nothing
      }
    </div>
    ${
      names.length > 0
        ? html`<ul>
            ${names.map(optionView)}
          </ul>`
        : nothing
    }
  </li>`;
}

function armView(control: Control, branches: readonly Draft[], at: number): TemplateResult {
  const [arm, { draft }] = [itemOf(control, branches, at, treeField.item), control.form];
  const { arms, regimes } = structureOf(shapeOf({ tree: branches }));
  const { label, isPlain } = arms[at];
  const rate = memberOf(arm, "responseRate", branchFields.responseRate);
  const remove = (event: Event): void => {
    control.set(branches.toSpliced(at, 1));
    focusOn(event, control, `${control.path}[0].name`);
  };
  const listsRegimes = draft.aim === "regimes" && control.beside?.("compare");
  return html`<li>
    <div class="node first">
      ${textInput(memberOf(arm, "name", branchFields.name), nameSpelling, `First treatment ${at + 1}`)}
      ${chanceBox(
        memberOf(arm, "allocation", branchFields.allocation),
        branches.map(({ allocation }) => allocation),
        `Chance of first treatment ${at + 1}`,
      )}
      ${draft.aim === "first-stage" ? picker(control, label, label) : nothing}
      ${smallButton("×", remove, control.isLocked || branches.length <= 2, `Remove first treatment ${at + 1}`)}
    </div>
    ${
      isPlain || draft.design === undefined
        ? nothing
        : html`<label class="node rate"
            >Response rate <span class="chance">${numberInput(rate, `Response rate to ${label}`)}</span></label
          >`
    }
    <ul>
      ${[1, 0].map((response) => groupView(arm, response, branches))}
    </ul>
    ${(listsRegimes ? regimes.filter((regime) => regime.arm === at) : []).map(
      (regime) =>
        html`<div class="node regime">
          <span>${describeRegime(regime)}</span>${picker(control, regime.name, describeRegime(regime))}
        </div>`,
    )}
    ${errorsView(arm)}
  </li>`;
}

/** Their entries hold the tree's names, and can follow a renaming only once their editors are here. */
const dependents = ["smart-compare", "smart-cells", "smart-aims"];
loadEditors(dependents.map((name) => ({ ...treeField, editor: name }))).catch(() => undefined);

const editor: Editor = {
  adapt,
  render(control) {
    const given = recordsIn(control.value ?? control.form.draft.tree).slice(0, 8);
    const branches = given.length > 0 ? given : (treeOfType(control.form.draft) as unknown as Draft[]);
    const add = (event: Event): void => {
      const name = unused(
        branches.map((branch) => branch.name),
        "Usual care",
        "New treatment",
      );
      control.set([...branches, { name }]);
      focusOn(event, control, `${control.path}[${branches.length}].name`);
    };
    return html`<div class="tree">
      <div class="node status">
        <span>Everyone <span class="draw" aria-hidden="true">R</span></span>
        ${smallButton("+ First treatment", add, control.isLocked || branches.length >= treeLimits.arms, "Add a first treatment")}
      </div>
      <ul>
        ${branches.map((_, at) => armView(control, branches, at))}
      </ul>
      <p class="help">
        R marks a randomisation. Each branch has a name and a chance; empty chances share the rest equally.
      </p>
    </div>`;
  },
  styles: css`
    .tree ul {
      margin: 0 0 0 6px;
      padding: 0;
      list-style: none;
    }
    .tree li {
      position: relative;
      padding: 4px 0 0 12px;
      border-left: 1px solid var(--_muted);
    }
    .tree > ul > li {
      padding-top: 12px;
    }
    .tree li:last-child {
      border-left-color: transparent;
    }
    .tree li::before {
      content: "";
      position: absolute;
      top: 0;
      left: -1px;
      width: 10px;
      height: 20px;
      border: solid var(--_muted);
      border-width: 0 0 1px 1px;
    }
    .tree > ul > li::before {
      height: 28px;
    }
    .tree .node {
      display: flex;
      align-items: center;
      justify-content: space-between;
      gap: 4px;
      min-height: 30px;
      font-size: 13px;
      font-weight: 400;
    }
    .tree .node > input {
      flex: 1;
      min-width: 0;
    }
    .tree .first > input {
      font-weight: 600;
    }
    .tree :is(.chance, .picks, button) {
      flex: none;
    }
    .tree .chance {
      width: 62px;
    }
    .tree .rate {
      justify-content: flex-start;
      gap: 8px;
      margin: 0 0 0 6px;
      padding: 4px 0 0 12px;
      border-left: 1px solid var(--_muted);
    }
    .tree .regime {
      margin-top: 4px;
      padding: 2px 2px 2px 8px;
      border-radius: 6px;
      background: var(--_tint);
      overflow-wrap: anywhere;
    }
    .tree .draw {
      display: inline-block;
      width: 18px;
      border-radius: 50%;
      color: var(--_paper);
      background: var(--_ink);
      font-size: 12px;
      font-weight: 700;
      line-height: 18px;
      text-align: center;
    }
    .tree .picks {
      display: flex;
      gap: 2px;
    }
    .tree .picks button {
      padding: 3px 6px;
    }
    .tree .picks [aria-pressed="true"] {
      border-color: var(--_accent);
      color: var(--_ink);
      background: var(--_accentTint);
      box-shadow: inset 0 0 0 1px var(--_accent);
      font-weight: 700;
    }
    .tree .picks .pick-1[aria-pressed="true"] {
      border-color: var(--_second);
      background: var(--_secondTint);
      box-shadow: inset 0 0 0 1px var(--_second);
    }
  `,
};

export default editor;
