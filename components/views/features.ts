// The sections that have been added to a trial, and the list of those that can be.
import { html, nothing } from "lit";
import { repeat } from "lit/directives/repeat.js";
import { conflictOf } from "../../src/trial/combinations.ts";
import { problemsOf, type Control } from "../form/control.ts";
import { featuresOf, pathsOf, type Feature } from "../form/features.ts";
import { fieldList } from "../form/form.ts";
import { lazily } from "../lazily.ts";
import type { Workspace } from "../workspace.ts";
import { loading } from "./notices.ts";
import { safely } from "./safely.ts";

const truthViews = lazily(() => import("./truth.ts"));

const truthSection = (workspace: Workspace, control: Control): unknown =>
  safely(() => truthViews(workspace.host.redraw)?.truthView(workspace, control) ?? loading);

/** `controls` are all of the study's. */
export function featuresView(workspace: Workspace, controls: readonly Control[]): unknown {
  const { design, values, host, changed, worded } = workspace;
  const { input } = values.resolve();
  const membersOf = (feature: Feature): Control[] => controls.filter(({ path }) => pathsOf(feature).includes(path));
  const features = featuresOf(design).filter((feature) => membersOf(feature).length > 0);
  // A section opens by itself to show an error, or a value that the host has fixed.
  const isShown = (feature: Feature): boolean =>
    values.choices.features.includes(feature.id) ||
    membersOf(feature).some((control) => control.isLocked || problemsOf(control).length > 0);

  function toggle({ id }: Feature, isAdded: boolean): void {
    if (isAdded) values.addFeature(id);
    else values.setFeature(id, false);
    changed();
    // The button that had the focus is gone.
    const next = isAdded ? `[data-feature=${id}] :is(input, select)` : ".additions summary";
    requestAnimationFrame(() => host.root.querySelector<HTMLElement>(next)?.focus());
  }

  function section(feature: Feature): unknown {
    const members = membersOf(feature).filter(
      ({ path }) => path in input || !conflictOf(path, input, design.conflicts),
    );
    const remove = (event: Event): unknown => (event as MouseEvent).detail > 1 || toggle(feature, false);
    return html`<fieldset class="group feature" data-feature=${feature.id}>
      <legend>${feature.title}</legend>
      ${members.some(({ isLocked }) => isLocked) ? nothing : html`<button type="button" class="link" name="remove-${feature.id}" aria-label="Remove: ${feature.title}" @click=${remove}>Remove</button>`}
      ${feature.id === "truth" ? truthSection(workspace, members[0]) : fieldList(members)}
    </fieldset>`;
  }

  function offer(feature: Feature): unknown {
    const [{ path }] = membersOf(feature);
    const other = conflictOf(path, input, design.conflicts)?.keys[1];
    const add = (event: Event): unknown => (event as MouseEvent).detail > 1 || toggle(feature, true);
    return html`<button type="button" class="quiet small" name="add-${feature.id}" ?disabled=${!!other} @click=${add}>
      ${feature.title}${other ? worded(`: not with \`${other}\``) : nothing}
    </button>`;
  }

  // What was added, and then ruled out by another choice, must not seem to count.
  const setAside = featuresOf(design).flatMap((feature) => {
    const key = feature.keys.find((other) => values.values[other] !== undefined);
    const only = key && values.fields[key].applies?.only;
    const isLeftOut = only && values.choices.features.includes(feature.id) && membersOf(feature).length === 0;
    return isLeftOut ? html`<p class="help aside">${worded(`Not used now: \`${key}\` applies only ${only}.`)}</p>` : [];
  });
  const offered = features.filter((feature) => !isShown(feature));
  return html`${repeat(features.filter(isShown), ({ id }) => id, section)} ${setAside}
    <details class="more additions" ?hidden=${offered.length === 0}>
      <summary>Add to this trial</summary>
      <div class="actions">${repeat(offered, ({ id }) => id, offer)}</div>
    </details>`;
}
