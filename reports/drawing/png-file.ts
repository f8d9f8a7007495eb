import { InputError } from "../../src/study/errors.ts";
import { ensured } from "../../src/study/validate.ts";
import type { Picture } from "./svg-file.ts";

/** About 300 dots to the inch, as journals ask. */
const zoom = 3;

async function byCanvas({ svg, width, height }: Picture): Promise<Uint8Array> {
  const canvas = new OffscreenCanvas(zoom * width, zoom * height);
  const context = ensured(canvas.getContext("2d") ?? undefined);
  const image = new Image();
  image.src = `data:image/svg+xml,${encodeURIComponent(svg)}`;
  await image.decode().catch(() => {
    throw new InputError({
      message:
        'This page does not allow pictures to be drawn: its Content-Security-Policy lacks "img-src data:". Save as HTML or SVG instead.',
    });
  });
  context.drawImage(image, 0, 0, canvas.width, canvas.height);
  return new Uint8Array(await (await canvas.convertToBlob()).arrayBuffer());
}

function byResvg({ svg }: Picture): Uint8Array {
  // Required by hand, so that a browser's bundler does not follow it into a native module.
  const require = process.getBuiltinModule("node:module").createRequire(import.meta.url);
  let resvg: typeof import("@resvg/resvg-js");
  try {
    resvg = require("@resvg/resvg-js") as typeof resvg;
  } catch {
    throw new Error(
      "PNG and Word files need the optional package @resvg/resvg-js. Install it, or save as SVG or HTML.",
    );
  }
  return new resvg.Resvg(svg, { fitTo: { mode: "zoom", value: zoom } }).render().asPng();
}

export const pngOf = async (picture: Picture): Promise<Uint8Array> =>
  globalThis.process?.versions?.node ? byResvg(picture) : byCanvas(picture);
