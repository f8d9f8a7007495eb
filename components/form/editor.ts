import { adopt } from "../styles/adopt.ts";
import type { CSSResult, TemplateResult } from "lit";
import type { Draft, Field } from "../../src/study/fields.ts";
import type { Control } from "./control.ts";

/** A field's own control: the default export of `components/editors/<name>.editor.ts`. */
export interface Editor {
  /** What goes between the field's label and its help. */
  render(control: Control): TemplateResult;
  /** The entry in the shape that the other inputs now call for. The entry itself stays as it was typed. */
  adapt?(value: unknown, draft: Draft, field: Field): unknown;
  /** For a value that describes the items of another input: the same, after those items have moved. */
  follow?(value: unknown, before: Draft, after: Draft): unknown;
  readonly styles?: CSSResult;
}

const loaders = import.meta.glob<Editor>("../editors/*.editor.ts", { import: "default" });
const loaded = new Map<string, Editor>();

/** The editor that a field names, once `loadEditors` has fetched it. */
export const editorOf = ({ editor }: Field): Editor | undefined =>
  editor === undefined ? undefined : loaded.get(editor);

/** Fetches the editors that some fields name. */
export async function loadEditors(fields: readonly Field[]): Promise<void> {
  const names = fields.flatMap(({ editor }) => editor ?? []);
  await Promise.all(names.map(async (name) => loaded.set(name, await loaders[`../editors/${name}.editor.ts`]())));
}

export function adoptEditorStyles(root: ShadowRoot): void {
  for (const { styles } of loaded.values()) adopt(root, styles);
}
