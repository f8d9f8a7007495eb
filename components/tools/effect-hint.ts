import { html, nothing } from "lit";
import { effectKeys } from "../../calculators/core/sizes.ts";
import type { Workspace } from "../workspace.ts";

/** Where the effect is given as a list or a table, a tool has no one number to change. */
export function effectHint({ design, answer, values }: Workspace): unknown {
  const study = answer.sizedStudy;
  const canRestate = values.alternatives.some(({ label }) => label === "Give the effect as");
  if (!study || !canRestate || effectKeys(design, study).length > 0) return nothing;
  return html`<p class="help">To try other effects here, first choose a single number under “Give the effect as”.</p>`;
}
