import { nothing } from "lit";
import { directive, Directive, type ElementPart } from "lit/directive.js";

type Properties = Readonly<Record<string, string>>;

class Styled extends Directive {
  render(_: Properties): unknown {
    return nothing;
  }

  override update({ element }: ElementPart, [properties]: [Properties]): unknown {
    for (const [name, value] of Object.entries(properties)) (element as HTMLElement).style.setProperty(name, value);
    return nothing;
  }
}

/** Sets an element's CSS properties. Lit's `styleMap` starts with a style attribute, which a page's policy may forbid. */
export const styled = directive(Styled);
