import { guard } from "lit/directives/guard.js";
import { problemsIn } from "../activity.ts";
import { notice, unmarked } from "./notices.ts";

/** A view, or a notice in its place if it throws. One view's fault must never stop the page from following the form. */
export function safely(view: () => unknown): unknown {
  try {
    return view();
  } catch (error) {
    return notice("bad", `This part could not be shown. ${unmarked(problemsIn(error)[0].message)}`);
  }
}

/** A costly view, made again only when one of `inputs` changes. Lit calls it later, so it needs its own catch. */
export const memoised = (inputs: unknown[], view: () => unknown): unknown => guard(inputs, () => safely(view));
