// A user's own model: its formulas, and a few people drawn from them. The parser is fetched only when this is shown.
import { css, html, nothing } from "lit";
import { live } from "lit/directives/live.js";
import { until } from "lit/directives/until.js";
import { exampleModel } from "../../calculators/shared/own-model.ts";
import { problemsIn } from "../activity.ts";
import { idOf, problemsOf, type Control } from "../form/control.ts";
import type { Editor } from "../form/editor.ts";
import { linkButton } from "../views/buttons.ts";
import { unmarked } from "../views/notices.ts";

/** Milliseconds of stillness before people are drawn. */
const settling = 250;

interface Preview {
  readonly key: string;
  readonly view: Promise<unknown>;
  /** Stays in view until the next is ready. */
  shown: unknown;
}

/** By each form's own record of typed text. */
const previews = new WeakMap<object, Preview>();

function previewOf({ form }: Control, text: string): unknown {
  const tailoring = form.problems.some(({ key }) => key?.startsWith("tailoring"))
    ? undefined
    : (form.draft.tailoring as string[] | undefined);
  const key = JSON.stringify([text, tailoring]);
  let preview = previews.get(form.typed);
  if (preview?.key !== key) {
    const draw = async (): Promise<unknown> => {
      await new Promise((resolve) => setTimeout(resolve, settling));
      const current = previews.get(form.typed);
      if (current?.key !== key) return nothing;
      try {
        const { modelPreview } = await import("../views/model-preview.ts");
        return (current.shown = modelPreview(text, tailoring));
      } catch (error) {
        return (current.shown = problemsIn(error).map(
          ({ message }) => html`<p class="error">${unmarked(message.replace(" of `model`", ""))}</p>`,
        ));
      }
    };
    previews.set(form.typed, (preview = { key, view: draw(), shown: preview?.shown ?? nothing }));
  }
  return until(preview.view, preview.shown);
}

const editor: Editor = {
  styles: css`
    .model textarea {
      field-sizing: content;
      min-height: 128px;
    }
    .model table {
      font-size: 13px;
    }
    .model :is(th, td) {
      padding: 2px 6px;
    }
  `,
  render(control) {
    const { form, path, value, field } = control;
    const text = [value ?? (form.typed.get(path) === "" ? "" : form.draft[path]) ?? ""].flat().map(String).join("\n");
    const isRefused = problemsOf(control).length > 0;
    const onInput = ({ target }: Event): void => {
      const entered = (target as HTMLTextAreaElement).value;
      form.typed.set(path, entered);
      control.set(entered === "" ? undefined : entered);
    };
    return html`<div class="model">
      <textarea
        id=${idOf(control)}
        name=${path}
        part="input"
        aria-label=${field.label}
        aria-invalid=${isRefused}
        rows="9"
        spellcheck="false"
        autocapitalize="off"
        ?readonly=${control.isLocked}
        .value=${live(text)}
        @input=${onInput}
      ></textarea>
      ${text.trim() === "" && !control.isLocked ? linkButton("Start from an example", () => control.set(exampleModel)) : nothing}
      <div class="preview" aria-live="polite">${isRefused ? nothing : previewOf(control, text)}</div>
      <details>
        <summary>What a formula can hold</summary>
        <p class="help">
          Draws: normal(mean, sd), uniform(min, max), bernoulli(chance), exponential(rate), poisson(mean).
        </p>
        <p class="help">
          Arithmetic: + - * / ^, comparisons, and, or, not, ifelse(test, yes, no), expit, logit, exp, log, sqrt, abs,
          min, max, round, floor, sin, cos.
        </p>
        <p class="help">
          treatment(0.5, r) randomises only those with r = 1. A name that starts with _ is hidden from the analysis. #
          starts a comment.
        </p>
      </details>
    </div>`;
  },
};

export default editor;
