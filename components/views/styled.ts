import { ref } from "lit/directives/ref.js";

/** Sets an element's CSS properties. Lit's `styleMap` starts with a style attribute, which a page's policy may forbid. */
export const styled = (properties: Readonly<Record<string, string>>): ReturnType<typeof ref> =>
  ref((element) => {
    for (const [name, value] of Object.entries(properties))
      (element as HTMLElement | undefined)?.style.setProperty(name, value);
  });
