import type { Editor } from "../form/editor.ts";
import { followedPair, isLeftOver } from "./smart/branches.ts";
import { pairIn, pairView } from "./smart/pair.ts";

const editor: Editor = {
  adapt: (value, draft) => (isLeftOver(value, draft) ? pairIn(undefined, draft) : value),
  follow: (value, before, after) => followedPair(value, before.aim, before, after),
  render: (control) => pairView(control, control.form.draft),
};

export default editor;
