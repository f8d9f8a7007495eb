import type { CSSResult, TemplateResult } from "lit";
import type { Draft, Field, Fields } from "../../src/study/fields.ts";
import type { Control } from "./control.ts";

/** A field's own control: the default export of `components/editors/<name>.editor.ts`. */
export interface Editor {
  /** What goes between the field's label and its help. */
  render(control: Control): TemplateResult;
  /** The value, refitted after another input has changed the shape that it must have. */
  adapt?(value: unknown, draft: Draft): unknown;
  /** The value, kept in step with other inputs that have just changed. It is called even while the field is hidden. */
  follow?(value: unknown, before: Draft, after: Draft): unknown;
  readonly styles?: CSSResult;
}

const loaders = import.meta.glob<Editor>("../editors/*.editor.ts", { import: "default" });
const loaded = new Map<string, Editor>();

/** The editor that a field names, once `loadEditors` has fetched it. */
export const editorOf = ({ editor }: Field): Editor | undefined =>
  editor === undefined ? undefined : loaded.get(editor);

/** Fetches the editors that some fields name, and adds their styles to a shadow root. */
export async function loadEditors(fields: Fields, root: ShadowRoot): Promise<void> {
  const names = new Set(Object.values(fields).flatMap(({ editor }) => editor ?? []));
  await Promise.all(
    [...names].map(async (name) => {
      const editor = await loaders[`../editors/${name}.editor.ts`]();
      loaded.set(name, editor);
      adoptStyles(root, editor.styles);
    }),
  );
}

function adoptStyles(root: ShadowRoot, styles?: CSSResult): void {
  const sheet = styles?.styleSheet;
  if (sheet && !root.adoptedStyleSheets.includes(sheet)) root.adoptedStyleSheets = [...root.adoptedStyleSheets, sheet];
}
